"""The household's meeting, from the first screen to each account's orders, and a year later."""

import datetime

import pandas as pd
import pytest

from fuzzyport_core import Problem, orders, project, replay, solve, sustainable_spending
from fuzzyport_core._text import satisfied
from tests.browser.dashboard import rows_of
from tests.browser.test_meeting import figure
from tests.households import LISTS, the_household
from tests.support import meeting_files

pytestmark = [pytest.mark.browser, pytest.mark.slow, pytest.mark.shared_data]
MONEY = 963_388.90
SAVING = {
    "Cash to keep in reserve": 25_000,
    "Your age": 61,
    "Added a year": 20_000,
    "Yearly fee (%)": 0.8,
}
WISHES = {
    "Spend from age": 65,
    "Hope to spend a year": 65_000,
    "Could live on": 50_000,
    "Pension a year": 36_000,
    "Pension from age": 67,
    "I could bear a loss of (%)": 15,
    "To at most (% of the money)": 20,
    "Tax on gains (%)": 15,
    "If short-term (%)": 24,
    "Most tax to pay": 10_000,
    "Cash pays (%)": 3.7,
    "Ten-year bonds pay (%)": 4.4,
}


def a_year_later(folder, universe, placed, **changes):
    """The accounts after the orders, with these factors on the prices."""
    rows = [
        (account.name, symbol, shares, price, round(shares * price, 2), round(shares * price, 2))
        for account in placed.accounts
        for symbol, shares in shares_after(universe, account).items()
        if (price := round(placed.table["price"][symbol] * changes.get(symbol, 1), 2)) and shares
    ]
    rows += [(each.name, "Cash", "", "", round(each.cash_left, 2), "") for each in placed.accounts]
    columns = ["Account Name", "Symbol", "Quantity", "Last Price", "Current Value", "Cost Basis"]
    day = max(datetime.date(2027, 5, 28), datetime.date.today() + datetime.timedelta(61))
    path = folder / f"later {len(changes)}.csv"
    path.write_text(
        f"Positions as of {day}\n{pd.DataFrame(rows, columns=columns).to_csv(index=False)}"
    )
    return path


def shares_after(universe, account):
    (own,) = (each for each in universe.ledger.accounts if each.name == account.name)
    held = pd.Series({each.entry.asset: each.position.shares for each in own.holdings})
    return held.add(account.table["shares"], fill_value=0)


def test_the_meeting_in_thirty_actions_and_its_review(dashboard, tmp_path):
    prices, assets = meeting_files(tmp_path)
    meeting = dashboard
    meeting.click("Guided start")
    meeting.upload(*LISTS, *prices, assets)
    for label, value in SAVING.items():
        meeting.type(label, value)
    meeting.toggle("Spend from it, as in retirement")
    for label, value in WISHES.items():
        meeting.type(label, value)
        if label.startswith("To at most"):
            # They mean the shares that they hold themselves. With funds, their tax would not do.
            meeting.toggle("Count what funds hold")
    assert "Your wishes can all be met" in meeting.text
    assert "This limits the 30% that you hold directly" in meeting.text
    meeting.click("Show my portfolio")
    assert "With funds counted, Information Technology is" in meeting.text
    assert "Every limit is kept" not in meeting.text
    headline, changes, pies = meeting.figures, meeting.table("What changes"), meeting.pies()
    table = meeting.page.get_by_role("group", name="What changes").bounding_box()
    assert table["y"] + table["height"] < 900
    meeting.go("Plan")
    plan, outcomes = meeting.figures, meeting.table("What the money may come to")
    meeting.go("Export")
    meeting.click("Accept as final")
    export, html = meeting.figures, meeting.download("Printable report").read_text("utf-8")
    files = [
        pd.read_csv(meeting.download(f"Its orders (CSV) {name}"), index_col=0)
        for name in ("Joint", "Rollover", "Roth")
    ]
    assert meeting.actions <= 30
    meeting.click("Other files", role="tab")
    asked = Problem.from_json(meeting.download("Problem file").read_bytes())

    assert [each.max for each in asked.constraints.bounds] == [10_000]

    # The proposal, from the library by itself
    universe = the_household()
    solution = solve(universe, asked)
    placed, sold = orders(universe, asked, solution), solution.change.sold
    bought = placed.table.index[placed.table["shares"] > 0]
    assert all(each.held for each in (*solution.limits, *placed.limits))
    assert solution.goals[1].value <= 0.15 and sold <= MONEY / 4 and placed.count <= 12
    assert "stock" not in set(universe.asset_classes[bought]) and placed.tax <= 10_000
    for account, file in zip(placed.accounts, files, strict=True):
        signs = file["action"].map({"buy": 1, "sell": -1})
        assert (signs * file["shares"]).to_dict() == account.table["shares"].to_dict()
    flows = [{"amount": 20_000, "last": 4}, {"amount": 36_000, "first": 7}]
    life = {"amount": MONEY - solution.change.tax, "years": 34, "fee": 0.008}
    spent = [*flows, {"amount": -65_000, "first": 5}]
    case = (universe, asked, solution)
    lasts = project(*case, flows=spent, inflation=0.02, **life).chance
    most = sustainable_spending(*case, first=5, flows=flows, inflation=0.02, **life)

    # The screen
    assert headline["Overall satisfaction"] == satisfied(solution.score)
    assert headline["Lasts to age 95"] == plan["Lasts to age 95"] == f"{lasts:.0%}"
    assert figure(headline["To sell"]) == pytest.approx(sold, rel=0.005)
    assert figure(headline["Tax"]) == pytest.approx(8138.65, abs=5)
    assert 0 <= most - figure(plan["You can spend"]) < 100
    assert figure(export["Tax bill"]) == placed.tax and export["Orders"] == str(placed.count)
    assert pies[1]["SPY"] == pytest.approx(solution.weights["SPY"], abs=1e-6)

    # The report
    printed = meeting.page.context.new_page()
    printed.set_content(html)
    first = printed.locator(".first")
    assert f"lasts to age 95 in {lasts:.0%}" in first.inner_text()
    assert f"The tax bill is {export['Tax bill']}" in first.inner_text()
    assert plan["Fees in all"] in first.inner_text()
    assert first.locator(".trace").count() == 2
    assert first.bounding_box()["height"] < 96 * (11 - 30 / 25.4)
    assert rows_of(printed.locator("#outcomes")) == outcomes
    assert rows_of(printed.locator("#changes")) == changes
    replayed = replay(universe, solution, flows=spent, **life)
    assert replayed.chance == 1 and f"lasted all {len(replayed.ends)} times" in html
    printed.close()

    # A year later
    meeting.go("Data")
    meeting.upload(a_year_later(tmp_path, universe, placed, NVDA=0.8, SPY=0.95))
    assert "Nothing needs selling: today's portfolio is good enough" in meeting.text
    assert "from age 62, to age 95" in meeting.text and "no longer apply" not in meeting.text
    meeting.upload(a_year_later(tmp_path, universe, placed, NVDA=1.5))
    # Two lists of one day and one name, with no number, might be a couple's two accounts.
    meeting.click("It replaces Joint Brokerage")
    assert "Something needs doing" in meeting.text and "Information Technology" in meeting.text
