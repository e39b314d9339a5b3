"""Seeing, correcting and typing accounts on the Data page."""

import datetime

import pytest
from streamlit.testing.v1 import AppTest

from fuzzyport_core import InputError, Session
from fuzzyport_core.account.account import Account
from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from fuzzyport_core.session.edits.data import choosing, on
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.ui.data.account_rows import typed_day
from tests.pages import errors, labelled, opened, shown
from tests.session.test_corrections import household


def accounts(app):
    ledger = Session.from_json(app.session_state["session"].to_json()).setup.universe.ledger
    return [(each.name, each.kind, each.cash, each.reserve) for each in ledger.accounts]


def test_each_account_is_corrected_in_its_row_and_bad_input_changes_nothing():
    app = opened("data", household())
    labelled(app.selectbox, "Kind *Roth").set_value("locked")
    labelled(shown(app).text_input, "Name *account 2").set_value(" Pat's  *IRA* ")
    labelled(shown(app).text_input, "Cash (USD) *Joint").set_value("30,000")
    labelled(shown(app).text_input, "reserve").set_value("25000")
    expected = [
        ("Joint Brokerage", "taxable", 30_000, 25_000),
        ("Pat's *IRA*", "sheltered", 8_000, 0),
        ("Roth IRA …003", "locked", 500, 0),
    ]
    assert accounts(shown(app)) == expected
    for label, typed, error in (
        ("reserve", "9,000,000", "leaves nothing to invest"),
        ("Date of the list *Joint", "2020-01-01", "after the list's date"),
    ):
        labelled(app.text_input, label).set_value(typed)
        assert error in errors(shown(app))
    assert accounts(app) == expected


def test_an_account_is_added_beside_the_lists_and_the_form_changes_nothing_unasked():
    fold = {"fold Correct the positions, costs and dates": True}
    app = opened("data", household(), **fold)
    labelled(app.button, "Use these positions").click()
    assert shown(app, **fold).session_state["session"].setup.selection.account == Choices()
    labelled(app.button, "Add an account").click()
    labelled(shown(app, **fold).text_input, "Cash (USD) *Account").set_value("70")
    labelled(shown(app, **fold).button, "Use these positions").click()
    assert accounts(shown(app, **fold))[3:] == [("Account", "taxable", 70, 0)]
    labelled(app.button, "Remove Account").click()
    assert len(accounts(shown(app))) == 3


def test_typing_an_account_anew_keeps_the_reserve():
    fold = {"fold Correct the positions, costs and dates": True}
    start = Setup.starting()
    typed = on(start, start.sources.typing(Household.of(Account(cash=900.0))))
    choices = Choices(reserve=100.0).correcting(typed.dataset.account, 0, name="Savings")
    app = opened("data", choosing(typed, choices), **fold)
    labelled(app.button, "Use these positions").click()
    assert accounts(shown(app)) == [("Savings", "taxable", 900, 100)]


def test_the_small_control_for_kinds_and_the_reserve():
    page = (
        "from fuzzyport_core.ui.common import accounts, bindings\n"
        "bindings.bindings().take_moves()\n"
        "accounts.kinds_and_reserve('start')"
    )
    app = AppTest.from_string(page, default_timeout=60)
    shown(app, session=Session(household()))
    labelled(app.selectbox, "Joint Brokerage").set_value("locked")
    labelled(shown(app).text_input, "reserve").set_value("100")
    assert [each[1::2] for each in accounts(shown(app))[:2]] == [("locked", 0), ("sheltered", 100)]


def test_a_typed_day():
    for written in ("2021-03-29", "29.3.2021", "03/29/2021", "29 Mar 2021"):
        assert typed_day(written, "It") == datetime.date(2021, 3, 29)
    for written in ("03/04/2021", "2021", "March 2021", "2021-02-30", "soon"):
        with pytest.raises(InputError, match="Write it as in"):
            typed_day(written, "It")
