"""The adviser's meeting, and the review a year later."""

import os
import re
from decimal import Decimal

import pandas as pd
import pytest

from fuzzyport_core import Problem, load_universe, project, solve
from fuzzyport_core._text import satisfied
from tests.browser.dashboard import Dashboard, rows_of, serving
from tests.support import POSITIONS, SHARED_DATA, meeting_files

pytestmark = pytest.mark.browser
MONEY = 240_151.83
HELD = {"MSFT": 100, "NVDA": 250, "KO": 300, "BRK.B": 50, "XOM": 120.5}
#: The cap counts what funds hold. These are the issuers' figures, to three decimals.
TECHNOLOGY_IN_FUNDS = {"SPY": 0.349, "QQQ": 0.544, "IWM": 0.149, "EFA": 0.083, "EEM": 0.253}


def figure(cell):
    return float(re.search(r"[\d,.]+", cell)[0].replace(",", ""))


def test_the_meeting_and_its_review_in_twenty_actions(browser, tmp_path):
    prices, assets = meeting_files(tmp_path)
    with serving(tmp_path) as address:
        meeting = Dashboard(browser, address)
        meeting.click("Guided start")
        meeting.type("Who is it for?", "Example <b>& Co")
        meeting.upload(POSITIONS, *prices, assets)
        assert "254,151.83 USD" in meeting.text and "Z00000001" not in meeting.text
        meeting.click("AAPL", exact=True)
        meeting.type("To at most (% of the money)", 35)
        meeting.type("Added a year", 12_000)
        meeting.type("Years", 15)
        meeting.type("I hope for (% a year)", 9)
        meeting.type("I could live with (% a year)", 6)
        meeting.type("I could bear a loss of (%)", 20)
        assert "You could live with that, but hope for more" in meeting.text
        meeting.click("Show my portfolio")
        meeting.reload()
        score, (today, proposed) = meeting.score, meeting.pies()
        meeting.go("Plan")
        outcomes = meeting.table("What the money may come to")
        meeting.go("Export")
        meeting.type("Prepared by", "The adviser")
        meeting.click("Accept as final")
        on_screen = rows_of(meeting.page.get_by_role("group", name="The orders"), by=1)
        export = meeting.text
        html = meeting.download("Printable report").read_text("utf-8")
        placed = pd.read_csv(meeting.download("Download orders"), index_col=0, dtype=str)
        actions = meeting.actions
        meeting.click("Other files", role="tab")
        asked = Problem.from_json(meeting.download("Problem file").read_bytes())
        meeting.go("Plan")
        meeting.click("The bad times", role="tab")
        stretches = meeting.table("The worst stretches")
        meeting.go("Portfolio")
        meeting.unfold("Your limits")
        limits = meeting.table("The limits")

        # The screen, against the library by itself
        universe = load_universe(prices=prices, assets=assets, holdings=POSITIONS)
        solution = solve(universe, asked)
        gain, risk = solution.goals
        assert (gain.aspiration, gain.limit, risk.limit) == (0.09, 0.06, 0.2)
        assert gain.value > 0.06 and risk.value < 0.2 and score == satisfied(solution.score)
        if SHARED_DATA.is_dir():
            # No more than the cap on technology forces
            in_funds = MONEY * (solution.weights * pd.Series(TECHNOLOGY_IN_FUNDS)).sum()
            forced = 62_412 + 45_024 + 52_785 + in_funds - 0.35 * MONEY
            assert solution.change.sold == pytest.approx(forced, abs=1 + 0.003 * in_funds)
        assert (today["AAPL"], proposed["AAPL"]) == pytest.approx((62_412 / MONEY,) * 2)
        assert today["Cash"] == pytest.approx(15_000 / MONEY)
        assert figure(limits["Sector: Information Technology"][-1]) <= 35
        plan = {"amount": MONEY, "years": 15, "yearly_saving": 12_000, "inflation": 0.02}
        ends = project(universe, asked, solution, **plan).percentiles.loc[15, [5, 50, 75]]
        assert [figure(row[-1]) for row in outcomes.values()] == pytest.approx(
            [MONEY + 15 * 12_000, *ends], rel=0.006
        )

        # The orders, against the account and the weights
        figures = placed[["shares", "price", "amount"]].map(Decimal)
        sold = placed["action"] == "sell"
        assert (figures["shares"] * figures["price"] - figures["amount"]).abs().max() <= Decimal(
            "0.005"
        )
        assert "AAPL" not in placed.index
        assert all(count <= HELD[name] for name, count in figures["shares"][sold].items())
        left = 15_000 + figures["amount"][sold].sum() - figures["amount"][~sold].sum()
        assert left >= 0 and f"{left:,} USD left" in export and "14,000.00 USD" in export
        for name, row in figures.astype(float).iterrows():
            shares = HELD.get(name, 0) + row["shares"] * (-1 if sold[name] else 1)
            # An order has the broker's symbol, and a weight the data's.
            target = MONEY * solution.weights[name.replace(".", "-")]
            assert abs(shares * row["price"] - target) < 2 * row["price"]
            assert list(map(figure, on_screen[name][1:4])) == row.tolist()

        # The report, against both
        printed = meeting.page.context.new_page()
        printed.set_content(html)
        first = printed.inner_text(".first") + printed.inner_text("#asked")
        for words in (
            "Example <b>& Co",
            "The adviser",
            "9.00%",
            "6.00%",
            "20.0%",
            "Keep AAPL",
            "12,000",
        ):
            assert words in first
        assert "Z00000001" not in html and "positions.csv" not in html
        assert rows_of(printed.locator("#outcomes")) == outcomes
        assert rows_of(printed.locator("#stretches")) == stretches
        assert limits.items() <= rows_of(printed.locator("#limits")).items()
        assert rows_of(printed.locator("#glance"))["Overall satisfaction"][-1] == score
        assert rows_of(printed.locator("#trades-1"), by=1) == on_screen
        assert set(on_screen) == set(placed.index)
        for name, row in rows_of(printed.locator("#allocation")).items():
            if name in proposed:
                assert figure(row[-2]) == pytest.approx(100 * proposed[name], abs=0.0051)
        # Letter is the shorter page, and 14 and 16 mm of it are margins.
        assert printed.locator(".first").bounding_box()["height"] < 96 * (11 - 30 / 25.4)
        assert printed.evaluate("document.body.scrollWidth") <= 680
        meeting.page.context.close()

        # A year later
        for folder in (tmp_path / "sessions").iterdir():
            os.utime(folder, (0, 0))
        later = tmp_path / "later.csv"
        later.write_text(
            "Account Number,Symbol,Quantity,Last Price,Value\n"
            "Z00000001,AAPL,200,400,80000\nZ00000001,KO,2000,80,160000\n"
        )
        review = Dashboard(browser, address)
        review.click("Example <")
        review.click("Review it", role="link")
        review.upload(later)
        accepted, now = (dict(zip(t["y"], t["x"], strict=True)) for t in review.traces("drift"))
        assert (accepted["AAPL"], now["AAPL"]) == pytest.approx((62_412 / MONEY, 1 / 3))
        assert "from 240,151.83 USD to 240,000.00" in review.text and "plan expected" in review.text
        assert actions + review.actions <= 20
        assert meeting.strays == review.strays == []
        review.page.context.close()
