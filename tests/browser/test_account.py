from decimal import Decimal

import pandas as pd
import pytest

from tests.support import FAULTS, POSITIONS, meeting_files

pytestmark = pytest.mark.browser


def reload(dashboard):
    dashboard.page.reload()
    dashboard.settle()


def test_from_the_meetings_files_to_orders_that_add_up(dashboard, tmp_path):
    prices, assets = meeting_files(tmp_path)
    dashboard.go("Data")
    dashboard.upload(POSITIONS, *prices, assets)
    assert "254,151.83 USD" in dashboard.text and "Z00000001" not in dashboard.text

    dashboard.go("Portfolio")
    assert "As held today" in dashboard.text and "over the cap for AAPL" in dashboard.text
    dashboard.click("AAPL", exact=True)
    reload(dashboard)
    today, proposed = (dict(zip(t["y"], t["x"], strict=True)) for t in dashboard.traces("pie"))
    assert (today["AAPL"], proposed["AAPL"]) == pytest.approx((62_412 / 240_151.83,) * 2)
    assert today["Cash"] == pytest.approx(15_000 / 240_151.83)
    assert "Today" in [trace.get("name") for trace in dashboard.traces("memberships")]
    dashboard.go("Trade-offs")
    assert dashboard.traces("front")[-1]["name"] == "Today"

    dashboard.go("Export")
    dashboard.type("Fee per order", 1.5)
    assert "VTI (14,000.00 USD)" in dashboard.text
    placed = pd.read_csv(dashboard.download("Download orders"), index_col=0, dtype=str)
    figures = placed[["shares", "price", "amount", "fee"]].map(Decimal)
    assert (
        (figures["shares"] * figures["price"] - figures["amount"]).abs() <= Decimal("0.005")
    ).all()
    sold = placed["action"] == "sell"
    held = {"MSFT": 100, "NVDA": 250, "KO": 300, "BRK-B": 50, "XOM": 120.5}
    assert all(count <= held[name] for name, count in figures["shares"][sold].items())
    left = (
        15_000
        + figures["amount"][sold].sum()
        - figures["amount"][~sold].sum()
        - figures["fee"].sum()
    )
    assert "AAPL" not in placed.index and left >= 0 and f"{left:,} USD left" in dashboard.text

    dashboard.go("Portfolio")
    dashboard.toggle("Don't sell, only invest the cash")
    dashboard.go("Export")
    assert set(pd.read_csv(dashboard.download("Download orders"))["action"]) == {"buy"}


def test_the_list_of_files_outlasts_a_reload_and_a_new_list_replaces_the_account(dashboard):
    dashboard.go("Data")
    dashboard.upload(FAULTS / "prices.csv", FAULTS / "cash_row.csv")
    reload(dashboard)
    assert "cash_row.csv: 3 positions" in dashboard.text and "20,000.00 USD" in dashboard.text
    dashboard.upload(FAULTS / "block_per_account.csv")
    assert "cash_row.csv" not in dashboard.text and "10,350.00 USD" in dashboard.text
    dashboard.toggle("Add the next list of positions as another account")
    dashboard.upload(POSITIONS)
    assert "264,501.83 USD" in dashboard.text
    dashboard.choose("What to do with VTI", "ALFA stands in")
    assert "39,350.00 USD" in dashboard.text


def test_pointing_at_a_column_and_typing_a_position(dashboard, tmp_path):
    (path := tmp_path / "odd.csv").write_text(
        "Ainm,Líon,A,B,C,D\nKO,50,90.5,4525,60.5,3025\nPG,60,40.5,2430,150.5,9030\n", "utf-8"
    )
    dashboard.go("Data")
    dashboard.upload(path)
    assert "which column holds the value today" in dashboard.text
    dashboard.choose("Today's values are in", "6: D")
    assert "12,055.00 USD" in dashboard.text
    dashboard.unfold("Correct the positions")
    dashboard.page.get_by_label("Cash", exact=True).fill("45")
    dashboard.click("Use these positions")
    reload(dashboard)
    assert "Typed in: 2 positions" in dashboard.text and "12,100.00 USD" in dashboard.text
