import re

import pandas as pd
import pytest

from tests.support import FAULTS, POSITIONS

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_today_stands_beside_the_proposal_and_not_selling_only_buys(dashboard):
    dashboard.go("Data")
    dashboard.upload(FAULTS / "prices.csv", FAULTS / "cash_row.csv")
    dashboard.go("Portfolio")
    assert len(dashboard.pies()) == 2
    assert all(dashboard.traces(f"membership-{k}")[1]["name"].startswith("today") for k in (0, 1))
    dashboard.unfold("What must stay")
    dashboard.toggle("Don't sell, only invest the cash")
    dashboard.go("Trade-offs")
    assert dashboard.traces("front")[-1]["name"] == "Today"
    dashboard.go("Export")
    dashboard.unfold("Fees, cash and prices")
    dashboard.type("Fee per order", 1.5)
    placed = pd.read_csv(dashboard.download("Download orders"))
    assert set(placed["action"]) == {"buy"} and set(placed["fee"]) == {1.5}
    left = 10_000 - placed["amount"].sum() - placed["fee"].sum()
    assert left >= 0 and f"{left:,.2f} USD left" in dashboard.text


def test_the_files_outlast_a_reload_and_a_new_list_replaces_only_its_account(dashboard):
    dashboard.go("Data")
    dashboard.upload(FAULTS / "prices.csv", FAULTS / "cash_row.csv")
    dashboard.reload()
    assert "cash_row.csv: 3 positions" in dashboard.text and "20,000.00 USD" in dashboard.text
    dashboard.upload(FAULTS / "block_per_account.csv")
    assert "there are now 3 accounts" in dashboard.text and "30,350.00 USD" in dashboard.text
    dashboard.click("Remove", nth=1)
    # It has the number of one of the two accounts that are left.
    dashboard.upload(POSITIONS)
    assert "has been replaced" in dashboard.text and "259,401.83 USD" in dashboard.text
    dashboard.toggle(re.search(r"Estimate \d+ positions with no price history", dashboard.text)[0])
    dashboard.choose("What to do with VTI", "ALFA is its proxy")
    assert "34,250.00 USD" in dashboard.text


def test_pointing_at_a_column_and_typing_a_position(dashboard, tmp_path):
    (path := tmp_path / "odd.csv").write_text(
        "Ainm,Líon,A,B,C,D\nKO,50,90.5,4525,60.5,3025\nPG,60,40.5,2430,150.5,9030\n", "utf-8"
    )
    dashboard.go("Data")
    dashboard.upload(path)
    assert "which column holds the value today" in dashboard.text
    dashboard.choose("Today's values are in", "6: D")
    assert "12,055.00 USD" in dashboard.text
    dashboard.type("Cash (USD)", 45)
    dashboard.reload()
    assert "odd.csv: 2 positions" in dashboard.text and "12,100.00 USD" in dashboard.text
