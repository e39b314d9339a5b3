"""A row for each account, with its name, its kind, its cash and its list's date."""

import datetime
from typing import Any

import streamlit as st

from fuzzyport_core.account.ledger import Ledger
from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.errors import InputError
from fuzzyport_core.sources.reading.dates import day_by_order
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.accounts import as_listed, choices, choose, kind_box

KEY = "accounts"
_LONGEST_NAME = 60


def account_rows(ledger: Ledger) -> None:
    """The caller shows the complaint `KEY`."""
    corrected = state.setup().selection.account.applied_to(as_listed())
    for index, account in enumerate(corrected.accounts):
        _row(index, ledger, account.date)


def typed_day(written: object, what: str) -> datetime.date | None:
    if not (isinstance(written, str) and (written := written.strip())):
        return None
    days = set(day_by_order(written).values())
    # A month alone would pass for its first day.
    whole = len(written) > 7 and not (written[0].isalpha() and len(written.split()) < 3)
    if len(days) != 1 or not whole:
        fault = "could be either of two days" if len(days) > 1 else "is not a day"
        raise InputError(f"{what}: '{written:.40}' {fault}. Write it as in 2021-03-29.")
    return days.pop()


def _row(index: int, ledger: Ledger, date: datetime.date | None) -> None:
    account = ledger.accounts[index]
    # The first row's labels head the others too.
    shared: dict[str, Any] = {"label_visibility": "collapsed" if index else "visible"}
    box: dict[str, Any] = shared | {"complain_as": KEY, "autocomplete": "off"}

    def label(words: str) -> str:
        return text.named(words, account.name)

    def correct(**changes: Any) -> None:
        choose(choices().correcting(as_listed(), index, **changes))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        state.control(
            st.text_input,
            text.named("Name", f"account {index + 1}"),
            f"{KEY} name {index}",
            account.name,
            lambda name: correct(name=" ".join(name.split())[:_LONGEST_NAME] or None),
            width=260,
            **box,
        )
        kind_box(label("Kind"), KEY, index, width=220, **shared)
        widgets.number(
            label(f"Cash ({ledger.currency})" if ledger.currency else "Cash"),
            f"{KEY} cash {index}",
            account.cash,
            lambda cash: correct(cash=cash),
            kind="sum",
            min_value=-MOST_MONEY,
            max_value=MOST_MONEY,
            width=160,
            **box,
        )
        state.control(
            st.text_input,
            label("Date of the list"),
            f"{KEY} date {index}",
            date.isoformat() if date else "",
            lambda written: correct(date=typed_day(written, "The list's date")),
            placeholder="Today",
            help="A lot is short-term if it had been held for a year or less on this day.",
            width=160,
            **box,
        )
