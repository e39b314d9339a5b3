"""Typing the positions."""

from typing import Any

import pandas as pd
import streamlit as st

from fuzzyport_core.account.household import Household
from fuzzyport_core.account.typed import typed_account
from fuzzyport_core.ui.common import state
from fuzzyport_core.ui.common.editors import FigureColumn, as_text
from fuzzyport_core.ui.common.figures import FigureFormat
from fuzzyport_core.ui.data.source_list import use_sources

_FIGURES = {
    "shares": FigureColumn("Shares", FigureFormat()),
    "price": FigureColumn(
        "Price today", FigureFormat("price"), help="Leave it empty to use the history's last one."
    ),
}
_CASH = FigureFormat("sum")


def position_editor() -> None:
    setup = state.setup()
    ledger, account = setup.universe.ledger, setup.dataset.account or Household()
    table = pd.DataFrame(
        [(each.symbol, each.shares, each.price) for each in account.positions],
        columns=["symbol", "shares", "price"],
    ).astype({"symbol": "str", "shares": float, "price": float})
    config: dict[str, Any] = {
        "symbol": st.column_config.TextColumn("Symbol, ISIN or name"),
        **{name: column.config() for name, column in _FIGURES.items()},
    }
    shown, key = as_text(table, _FIGURES), f"typed {hash(account)}"
    with st.form(key, border=False):
        edited = st.data_editor(
            shown,
            key=f"{key} rows",
            num_rows="dynamic",
            hide_index=True,
            column_config=config,
            placeholder="",
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            held = _CASH.show(ledger.cash if ledger else 0.0)
            cash = st.text_input("Cash", held, autocomplete="off", width=220)
            currency = st.text_input(
                "Currency", account.currency or "", 3, placeholder="USD", width=140
            )
            saved = st.form_submit_button("Use these positions", type="primary")

    def figure(name: str, row: Any, number: int) -> float | None:
        """A cell that was left alone keeps the digits that it does not show."""
        written = edited.at[row, name]
        if row in shown.index and isinstance(written, str) and written == shown.at[row, name]:
            return float(table[name][row])
        return _FIGURES[name].read(written, f"row {number}")

    def use() -> None:
        rows = [
            (symbol, *(figure(name, row, number) for name in _FIGURES))
            for number, (row, symbol) in enumerate(edited["symbol"].items(), 1)
        ]
        typed = typed_account(rows, _CASH.read(cash) or 0.0, currency, account)
        use_sources(state.setup().sources.typing(typed))

    if saved:
        state.attempt("typed positions", use)
        st.rerun()
    state.complaint("typed positions")
