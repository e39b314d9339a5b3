"""Orders."""

from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core.account.money import MOST_MONEY, show_money
from fuzzyport_core.analysis.orders.result import Orders
from fuzzyport_core.analysis.orders.sheet import price_sheet
from fuzzyport_core.analysis.portfolio.account_words import cash_line, tax_line
from fuzzyport_core.analysis.portfolio.verdict import score_label
from fuzzyport_core.criteria.base import PERCENT, PLAIN, Unit
from fuzzyport_core.market.dataset import Edit, with_edits
from fuzzyport_core.session.reporting import order_tables, tables
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.ui.common import state, text, widgets, work
from fuzzyport_core.ui.common.cash import cash_box
from fuzzyport_core.ui.common.editors import FigureColumn, editor
from fuzzyport_core.ui.common.figures import FigureFormat, Kind
from fuzzyport_core.ui.common.plan_controls import amount_box
from fuzzyport_core.ui.common.tables import table

_FEES: tuple[tuple[str, str, Unit, Kind], ...] = (
    ("fee_rate", "Fee (% of each order)", PERCENT, "percent"),
    ("fixed_fee", "Fee per order", PLAIN, "price"),
)
_ENDS: dict[str, Any] = {"min_value": 0.0, "max_value": MOST_MONEY}


def order_view(proposal: Proposal) -> None:
    setup, sheet, universe = proposal.setup, proposal.sheet, proposal.universe
    cash, *fees, fractions = st.columns(4, vertical_alignment="bottom")
    with cash:
        if universe.ledger is None:
            amount_box("order cash", placeholder="Type an amount")
        elif state.setup().universe.ledger:
            cash_box("account cash")
        state.complaint("order cash")
    for (name, label, unit, kind), column in zip(_FEES, fees, strict=True):
        with column:
            change = partial(_change, name, empty=0.0)
            widgets.number(
                label, f"order {name}", getattr(sheet, name), change, unit, kind=kind, **_ENDS
            )
    with fractions:
        state.control(
            st.toggle,
            "Fractional shares",
            "fractional",
            sheet.fractional,
            partial(_change, "fractional"),
        )
    widgets.fold("Prices and lot sizes", partial(_price_editor, setup))
    if not proposal.has_money:
        st.info("Type the cash to invest, or load a list of positions on the Data page.")
        return
    if not proposal.has_prices:
        st.info("This data has no prices, so these are amounts. For shares, type the prices above.")
        table(tables.allocation_in_money(setup.solution, universe, proposal.amount), "The amounts")
        return
    placed = work.result(
        "Rounding", (setup, sheet), lambda _: proposal.orders, "Work out the orders", at_once=True
    )
    if placed:
        _show(placed, setup)
    if universe.ledger and universe.ledger.outside:
        st.header("Left as they are", anchor=False)
        table(tables.outside_table(universe.ledger), "The positions that are left as they are")


def _change(name: str, value: Any, empty: float | None = None) -> None:
    session = state.session()
    session.order_sheet = session.order_sheet.changed(**{name: empty if value is None else value})


def _price_editor(setup: Setup) -> None:
    prices = price_sheet(setup.universe, **state.session().order_sheet.figures(setup.universe))
    order = prices.assign(weight=setup.solution.weights).fillna({"weight": 0})
    prices = prices.loc[
        order.sort_values(["weight", "shares"], ascending=False, kind="stable").index
    ]

    def change(cells: list[tuple[str, str, Any]]) -> None:
        edits = (Edit(asset=asset, column=column, value=value) for asset, column, value in cells)
        _change("edits", with_edits(state.session().order_sheet.edits, edits))

    figures = {
        "last_price": FigureColumn("Price", FigureFormat("price", least=0)),
        "lot_size": FigureColumn("Lot size", FigureFormat(least=0)),
    }
    config = {
        "_index": st.column_config.TextColumn("Asset", disabled=True),
        "warning": st.column_config.TextColumn("About the price", disabled=True),
    }
    editor(prices[[*figures, "warning"]], "prices", change, figures, config)


def _show(placed: Orders, setup: Setup) -> None:
    with st.container(horizontal=True, gap="large", vertical_alignment="center"):
        st.metric("Cash left", show_money(placed.cash_left, placed.currency), width="content")
        st.metric("Fees", show_money(placed.table["fee"].sum(), placed.currency), width="content")
        st.metric(
            f"{score_label(setup.problem.method)} after rounding",
            f"{placed.score:.1%}",
            width="content",
        )
        widgets.download(
            "Download orders (CSV)",
            lambda: order_tables.orders_csv(placed),
            "orders.csv",
            type="primary",
        )
    ledger = setup.universe.ledger
    if notes := [note for note in placed.notes if not (ledger and note == ledger.outside_note)]:
        st.warning(text.bullets(notes))
    for account in placed.accounts:
        table(order_tables.trades_table(placed, account), f"The orders of {account.name}")
        st.caption(text.plain(f"{account.name}: {cash_line(placed, account)}"))
    st.caption(text.plain(tax_line(placed)))
