"""One account that is given twice counts once, and two accounts add up."""

import pytest

from fuzzyport_core import Session, load_universe
from fuzzyport_core.session.edits.data import on
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources.read import File
from fuzzyport_core.sources.reading.options import Doubt
from tests.pages import labelled, opened, shown, words_of
from tests.sources.positions.test_list_shapes import (
    COSTS,
    SILENT,
    TABLE,
    THREE,
    loaded,
    run,
    shares,
)

DAYS = [SILENT / "positions_first_day.csv", SILENT / "positions_next_day.csv"]
LATER = TABLE.replace("50,5000", "51,5100")
TRADED = "Symbol,Quantity,Price,Value\nALFA,10,50,500\nBRAV,3,120,360\nCHAR,7,20,140\n"


def held(universe):
    return {each.symbol: each.position.shares for each in universe.ledger.entries}


def under(header, cell, table):
    first, *rows = table.splitlines()
    return "\n".join([f"{header},{first}", *(f"{cell},{row}" for row in rows)])


def test_two_downloads_are_a_question_on_the_command_line(command):
    data = ("--prices", SILENT / "prices.csv", "--holdings")
    for start in (("inspect",), ("orders", SILENT / "calm.json", *data)):
        code, _, error = command(*start, *DAYS)
        assert code == 2 and "--repeated-list replace" in error and "X1001" not in error
    assert run(command, "inspect", *DAYS, "--repeated-list", "replace")["account"]["cash"] == 250


@pytest.mark.parametrize(
    ("answer", "total"), [("replace", 10_277), ("ignore", 10_250), ("add", 20_527)]
)
def test_each_answer(answer, total):
    universe = load_universe(prices=SILENT / "prices.csv", holdings=DAYS, repeated_list=answer)
    assert universe.ledger.total == total
    assert any("left out" in note for note in universe.notes) == (answer != "add")
    assert "_day" not in " ".join(universe.notes)


TWICE = {
    "no number": (TABLE, LATER),
    "no number, and a trade": (TABLE, LATER.replace("70,20,1400", "80,20,1600")),
    "no number, and reinvested dividends": (
        TABLE,
        "Symbol,Quantity,Price,Value\nALFA,102,50,5100\nBRAV,31,120,3720\nCHAR,75,20,1500\n",
    ),
    "no number, other quantities and another day": (
        f"As of 2025-03-14\n{TABLE}",
        f"As of 2025-06-13\n{TRADED}",
    ),
    "a number in a column": (under("Account", "Z1234", TABLE), under("Account", "Z1234", TRADED)),
    "a number in the title": tuple(
        f"Positions for account Joint ...123 as of 04:00 PM ET 2026/12/{day}\n\n{table}"
        for day, table in ((17, TABLE), (18, TRADED))
    ),
    "a number above": tuple(f"Depotnummer,12345678\n\n{table}" for table in (TABLE, TRADED)),
    "whole and masked": (under("Account", "55550123", TABLE), f"Joint XXXX-0123\n{TRADED}"),
    "values that differ": tuple(
        f"Account value,{value}\n\n{table}" for value, table in ((10000, TABLE), (10100, LATER))
    ),
    "cash alone": (
        "Symbol,Qty,Price,Value\nCash,,,250\n",
        "Symbol,Qty,Price,Value\nCash,,,250.0\n",
    ),
}


@pytest.mark.parametrize("lists", TWICE.values(), ids=TWICE)
def test_one_account_twice(tmp_path, lists):
    with pytest.raises(Doubt, match="given twice"):
        loaded(tmp_path, *lists)


APART = {
    "two numbers": (under("Account No", "Z1", TABLE), under("Account No", "Z2", TABLE), 2),
    "two titles": (f"IRA ...001\n{TABLE}", f"IRA ...002\n{TABLE}", 2),
    "two names": (under("Account", "Roth", TABLE), under("Account", "Joint", TABLE), 2),
    "one client's": tuple(
        [under("Client ID,Account", f"77001,{number}", TABLE) for number in (1001, 1002)] + [2]
    ),
    "other quantities": (TABLE, TRADED, 1.1),
    "one name": (under("Account", "401(k)", TABLE), under("Account", "401(k)", TRADED), 1.1),
}


@pytest.mark.parametrize(("first", "second", "times"), APART.values(), ids=APART)
def test_two_accounts_add_up(tmp_path, first, second, times):
    expected = {symbol: count * times for symbol, count in THREE.items()}
    assert held(loaded(tmp_path, first, second)) == pytest.approx(expected)


def test_lists_that_nothing_tells_apart_do_not_add_up_in_silence(tmp_path):
    assert "downloaded twice" in " ".join(loaded(tmp_path, TABLE, TRADED).notes)
    assert "twice" not in " ".join(loaded(tmp_path, TABLE, TRADED, repeated_list="add").notes)


def test_no_answer_loses_a_further_account(tmp_path):
    one = under("Account", "Z1001", TABLE)
    both = one + "\nZ1002,ALFA,5,50,250"
    with pytest.raises(Doubt) as asked:
        loaded(tmp_path, both, one, repeated_list="replace")
    assert asked.value.choices == ("ignore", "add")
    assert held(loaded(tmp_path, one, both, repeated_list="replace")) == THREE | {"ALFA": 105}


def test_two_accounts_of_one_file_name_in_one_upload_both_count():
    files = [File("positions.csv", each.encode()) for each in (TABLE, TRADED)]
    assert shares(Setup.starting().sources.adding(files).dataset().account)["ALFA"] == 110


def data_page(*paths):
    setup = Setup.starting()
    files = [File.at(path) for path in (SILENT / "prices.csv", *paths)]
    return opened("data", on(setup, setup.sources.adding(files)))


def reopened(app):
    return Session.from_json(app.session_state["session"].to_json()).setup


@pytest.mark.slow
def test_the_page_asks_and_meanwhile_counts_the_account_once():
    app = data_page(*DAYS)
    assert "given twice" in words_of(app) and reopened(app).universe.ledger.total == 10_250
    labelled(app.selectbox, "This list").set_value("replace")
    assert "Not in use] positions_first_day" in words_of(shown(app))
    assert reopened(app).universe.ledger.total == 10_277


def test_the_page_asks_for_the_lots_security():
    app = data_page(COSTS / "stock_plan_lots_no_symbol.csv")
    labelled(app.text_input, "Symbol of these lots").set_value("ALFA")
    assert shares(reopened(shown(app)).dataset.account) == {"ALFA": 40.75}


def test_the_page_shows_an_account_of_cash_alone():
    app = data_page(SILENT / "cash_only_core_fund.csv")
    assert "All positions" not in [each.label for each in app.expander]
    assert labelled(app.metric, "To allocate").value == "7,000.00 USD"
