"""Typing the positions."""

from typing import Any

import pandas as pd
import streamlit as st

from fuzzyport_core.account.account import Account
from fuzzyport_core.account.typed import typed_account
from fuzzyport_core.ui.common import state
from fuzzyport_core.ui.data.source_list import use_sources


def position_editor() -> None:
    setup = state.setup()
    ledger, account = setup.universe.ledger, setup.dataset.account or Account()
    table = pd.DataFrame(
        [(each.symbol, each.shares, each.price) for each in account.positions],
        columns=["symbol", "shares", "price"],
    ).astype({"symbol": "str", "shares": float, "price": float})
    config: dict[str, Any] = {
        "symbol": st.column_config.TextColumn("Symbol, ISIN or name"),
        "shares": st.column_config.NumberColumn("Shares"),
        "price": st.column_config.NumberColumn(
            "Price today", help="Leave it empty to use the history's last one."
        ),
    }
    key = f"typed {hash(account)}"
    with st.form(key, border=False):
        edited = st.data_editor(
            table,
            key=f"{key} rows",
            num_rows="dynamic",
            hide_index=True,
            column_config=config,
            placeholder="",
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            cash = st.number_input(
                "Cash", value=ledger.cash if ledger else 0.0, step=1000.0, format="%.2f", width=220
            )
            currency = st.text_input(
                "Currency", account.currency or "", 3, placeholder="USD", width=140
            )
            saved = st.form_submit_button("Use these positions", type="primary")

    def use() -> None:
        typed = typed_account(edited.itertuples(index=False, name=None), cash, currency, account)
        use_sources(state.setup().sources.typing(typed))

    if saved:
        state.attempt("typed positions", use)
        st.rerun()
    state.complaint("typed positions")
