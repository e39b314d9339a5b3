"""Whole-share orders."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from fuzzyport_core.analysis.orders import Orders, price_sheet
from fuzzyport_core.analysis.verdict import score_label
from fuzzyport_core.criteria.base import PERCENT, PLAIN
from fuzzyport_core.market.dataset import Edit, with_edits
from fuzzyport_core.session import tables
from fuzzyport_core.session.setup import Setup
from fuzzyport_core.ui import state, text, widgets, work

_INPUTS = (
    ("cash", "Cash to invest", PLAIN, 1000.0),
    ("fee_rate", "Fee (% of each order)", PERCENT, 0.05),
    ("fixed_fee", "Fee per order", PLAIN, 1.0),
)


def order_view(setup: Setup) -> None:
    sheet = state.session().order_sheet
    for (name, label, unit, step), column in zip(_INPUTS, st.columns(3), strict=True):
        with column:
            change = partial(_change, name)
            widgets.number(
                label,
                f"order {name}",
                getattr(sheet, name),
                change,
                unit,
                step=step,
                min_value=0.0,
                format="%.2f",
            )
    fold = st.expander(
        "Prices, your current holdings and lot sizes", key="fold prices", on_change="rerun"
    )
    if fold.open:
        with fold:
            _price_editor(setup)
    placed = work.result(
        "Rounding",
        (setup, sheet),
        lambda _: sheet.orders(setup),
        "Work out the orders",
        at_once=True,
    )
    if placed:
        _show(placed, setup)


def _change(name: str, value: Any) -> None:
    session = state.session()
    session.order_sheet = session.order_sheet.changed(**{name: 0.0 if value is None else value})


def _price_editor(setup: Setup) -> None:
    sheet = state.session().order_sheet
    table = price_sheet(setup.universe, **sheet.figures(setup))
    table = table.loc[
        setup.solution.weights[table.index].sort_values(ascending=False, kind="stable").index
    ]

    def change(cells: list[tuple[str, str, Any]]) -> None:
        edits = (Edit(asset=asset, column=column, value=value) for asset, column, value in cells)
        _change("edits", with_edits(state.session().order_sheet.edits, edits))

    number = partial(st.column_config.NumberColumn, min_value=0)
    config = {
        "_index": st.column_config.TextColumn("Asset", disabled=True),
        "last_price": number("Price", format="%.4f"),
        "shares": number("Shares held"),
        "lot_size": number("Lot size"),
        "warning": st.column_config.TextColumn("About the price", disabled=True),
    }
    widgets.editor(table, "prices", change, column_config=config)


def _show(placed: Orders, setup: Setup) -> None:
    table = placed.table
    with st.container(horizontal=True, gap="large", vertical_alignment="center"):
        st.metric("Cash left", f"{placed.cash_left:,.2f}", width="content")
        st.metric("Fees", f"{table['fee'].sum():,.2f}", width="content")
        st.metric(
            f"{score_label(setup.problem.method)} after rounding",
            f"{placed.score:.1%}",
            width="content",
        )
        widgets.download(
            "Download orders (CSV)", lambda: tables.orders_csv(placed), "orders.csv", type="primary"
        )
    if placed.notes:
        st.warning(text.bullets(placed.notes))
    shown = {
        "Asset": table.index,
        "Action": table["shares"].map(
            lambda n: "Buy" if n > 0 else "Sell" if n < 0 else "No trade"
        ),
        "Shares": table["shares"].abs().map("{:,.12g}".format),
        "Price": table["price"].map("{:,.2f}".format),
        "Amount": table["amount"].abs().map("{:,.2f}".format),
        "Fee": table["fee"].map("{:,.2f}".format),
        "Shares afterwards": table["shares_after"].map("{:,.12g}".format),
        "Weight": table["weight"].map("{:.2%}".format),
        "Target": table["target"].map("{:.2%}".format),
    }
    figures = {name: st.column_config.TextColumn(alignment="right") for name in list(shown)[2:]}
    widgets.table(pd.DataFrame(shown), column_config=figures)
