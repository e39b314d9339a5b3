"""Controls for what only the investor knows of their accounts: the kinds, and the reserve."""

from typing import Any

import streamlit as st

from fuzzyport_core.account.account import AccountKind
from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.session.edits import data
from fuzzyport_core.ui.common import state, text, widgets

KINDS = {"taxable": "Taxable", "sheltered": "Sheltered from tax", "locked": "Locked: never traded"}


def choices() -> Choices:
    return data.choices_of(state.setup())


def choose(new: Choices) -> None:
    state.say(data.choosing(state.setup(), new))


def as_listed() -> Household:
    """The accounts before any correction."""
    setup = state.setup()
    return setup.dataset.household(setup.selection)


def kinds_and_reserve(key: str) -> None:
    """One row, with each account's kind and the reserve. Nothing without an account."""
    if (ledger := state.setup().universe.ledger) is None:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for index, account in enumerate(ledger.accounts):
            kind_box(text.plain(account.name), key, index, width=190)
        reserve_box(key, width=190)
    state.complaint(key)


def kind_box(label: str, key: str, index: int, **options: Any) -> None:
    """The caller shows the complaint `key`."""
    ledger = state.setup().universe.ledger
    assert ledger is not None

    def change(kind: AccountKind) -> None:
        choose(choices().of_kind(as_listed(), index, kind))

    kind = choices().kinds[index] if choices().kinds else ledger.accounts[index].kind
    widgets.choice(label, f"{key} kind {index}", kind, KINDS, change, complain_as=key, **options)


def reserve_box(key: str, **options: Any) -> None:
    """The caller shows the complaint `key`."""
    widgets.number(
        "Cash to keep in reserve",
        f"{key} reserve",
        choices().reserve or None,
        lambda amount: choose(choices().changed(reserve=amount or 0.0)),
        kind="sum",
        min_value=0,
        max_value=MOST_MONEY / 10,
        help="It is not invested, and lies in the taxable accounts first.",
        complain_as=key,
        **options,
    )
