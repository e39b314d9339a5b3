"""Typing an account's positions, lot by lot."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from fuzzyport_core.account.account import Account
from fuzzyport_core.account.correction import Correction
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.account.typed import TypedLot, as_typed, typed_currency, typed_positions
from fuzzyport_core.session.edits import data
from fuzzyport_core.ui.common import state, text
from fuzzyport_core.ui.common.accounts import as_listed, choices, choose
from fuzzyport_core.ui.common.editors import FigureColumn, as_text
from fuzzyport_core.ui.common.figures import FigureFormat
from fuzzyport_core.ui.common.tables import downloadable
from fuzzyport_core.ui.data.account_rows import typed_day

_FIGURES = {
    "shares": FigureColumn("Shares", FigureFormat()),
    "price": FigureColumn(
        "Price today", FigureFormat("price"), help="Leave it empty to use the history's last one."
    ),
    "cost": FigureColumn(
        "Cost in all",
        FigureFormat("sum", -MOST_MONEY, MOST_MONEY),
        places=2,
        help="What was paid for all the shares of this row. Leave it empty if it is unknown.",
    ),
}
_CASH = FigureFormat("sum", -MOST_MONEY, MOST_MONEY)
_KEY, _SHOWN = "typed positions", "account to correct"


def position_editor() -> None:
    """Without an account, it makes the first one."""
    setup = state.setup()
    household = setup.selection.account.applied_to(as_listed())
    index = _chosen_account(household) if setup.universe.ledger else 0
    account = household.accounts[index]
    lots = [lot for each in account.positions for lot in as_typed(each)]
    shown, key = _as_text(lots), f"typed {index} {hash(account.positions)}"
    config: dict[str, Any] = {
        "symbol": st.column_config.TextColumn("Symbol, ISIN or name"),
        **{name: column.config() for name, column in _FIGURES.items()},
        "acquired": st.column_config.TextColumn("Acquired", help="Such as 2021-03-29."),
    }
    with downloadable(shown, "The lots"), st.form(key, border=False):
        edited = st.data_editor(
            shown,
            key=f"{key} rows",
            num_rows="dynamic",
            hide_index=True,
            column_config=config,
            placeholder="",
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            # Once there is an account, its own row has the cash.
            cash = None
            if setup.universe.ledger is None:
                cash = st.text_input("Cash", "0", autocomplete="off", width=220)
            currency = st.text_input(
                "Currency", household.currency or "", 3, placeholder="USD", width=140
            )
            saved = st.form_submit_button("Use these positions", type="primary")

    def use() -> None:
        positions = typed_positions(_as_edited(lots, shown, edited), account.positions)
        own_cash = account.cash if cash is None else _CASH.read(cash) or 0.0
        typed = account.changed(positions=positions, cash=own_cash)
        typed.check_lots()
        _use(index, typed, typed_currency(currency))

    if saved:
        state.attempt(_KEY, use)
        st.rerun()
    state.complaint(_KEY)


def _as_text(lots: list[TypedLot]) -> pd.DataFrame:
    table = pd.DataFrame(lots, columns=list(TypedLot._fields))
    table["acquired"] = [lot.acquired.isoformat() if lot.acquired else "" for lot in lots]
    return as_text(table.astype({"symbol": "str", "acquired": "str"}), _FIGURES)


def _as_edited(lots: list[TypedLot], shown: pd.DataFrame, edited: pd.DataFrame) -> list[TypedLot]:
    before = shown.to_dict("index")

    def figure(name: str, row: Any, written: object, number: int) -> Any:
        """A cell that was left alone keeps the digits that it does not show."""
        if row in before and isinstance(written, str) and written == before[row][name]:
            return getattr(lots[row], name)
        return _FIGURES[name].read(written, f"row {number}")

    rows = zip(edited.index, edited.to_dict("records"), strict=True)
    return [
        TypedLot(
            symbol=cells["symbol"].strip() if isinstance(cells["symbol"], str) else "",
            acquired=typed_day(cells["acquired"], f"Acquired, row {number}"),
            **{name: figure(name, row, cells[name], number) for name in _FIGURES},
        )
        for number, (row, cells) in enumerate(rows, 1)
    ]


def _chosen_account(household: Household) -> int:
    names = household.names
    index: int = min(st.session_state.get(_SHOWN, 0), len(names) - 1)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(names) > 1:
            state.control(
                st.selectbox,
                "Account",
                f"{_SHOWN} {hash(tuple(names))}",
                index,
                lambda chosen: st.session_state.update({_SHOWN: chosen}),
                options=list(range(len(names))),
                format_func=names.__getitem__,
                width=260,
            )
        tertiary: dict[str, Any] = {"complain_as": _KEY, "type": "tertiary"}
        if state.setup().dataset.account:
            add = partial(_add_an_account, len(names))
            state.button("Add an account", "add account", add, icon=":material/add:", **tertiary)
        if (place := _place_among_the_typed(index)) is not None and len(names) > 1:
            label = f"Remove {text.plain(names[index])}"
            state.button(label, "remove account", partial(_retype, place), **tertiary)
        elif state.setup().selection.account.correction(index).positions:
            back = partial(_back_to_the_list, index)
            state.button("Go back to the list's positions", "as listed", back, **tertiary)
    return index


def _typed() -> tuple[Account, ...]:
    return (state.setup().sources.typed or Household()).accounts


def _place_among_the_typed(index: int) -> int | None:
    """Typed accounts come after those of the files."""
    listed = len((state.setup().dataset.account or Household()).accounts) - len(_typed())
    return index - listed if index >= listed else None


def _retype(place: int, *new: Account, currency: str | None = None) -> None:
    accounts = [*_typed()[:place], *new, *_typed()[place + 1 :]]
    if currency:
        accounts = [each.changed(currency=currency) for each in accounts]
    typed = Household.of(*accounts) if accounts else None
    state.say(data.on(state.setup(), state.setup().sources.typing(typed)))


def _add_an_account(index: int) -> None:
    _retype(len(_typed()), Account(cash=0.0))
    st.session_state[_SHOWN] = index


def _back_to_the_list(index: int) -> None:
    choose(choices().correcting(as_listed(), index, positions=()))


def _use(index: int, account: Account, currency: str | None) -> None:
    listed = as_listed()
    if (place := _place_among_the_typed(index)) is not None:
        _retype(place, account, currency=currency)
        return
    positions = Correction().holding(account.positions, listed.accounts[index]).positions
    corrected = choices().correcting(listed, index, positions=positions)
    choose(corrected.changed(currency=None if currency == listed.currency else currency))
