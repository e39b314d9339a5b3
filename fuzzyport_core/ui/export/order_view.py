"""Orders."""

from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core._text import satisfied
from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.analysis.orders.result import AccountOrders, Orders
from fuzzyport_core.analysis.orders.sheet import price_sheet
from fuzzyport_core.analysis.portfolio.account_words import cash_line, tax_line
from fuzzyport_core.analysis.portfolio.verdict import score_label
from fuzzyport_core.criteria.base import PERCENT, PLAIN, Unit
from fuzzyport_core.market.dataset import Edit, with_edits
from fuzzyport_core.session.reporting import order_tables, tables
from fuzzyport_core.session.reporting.glance import can_wait
from fuzzyport_core.session.reporting.notes import about_the_orders
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources.bundled import ASSET_CLASSES
from fuzzyport_core.ui.common import state, text, widgets, work
from fuzzyport_core.ui.common.allocation import allocation_download
from fuzzyport_core.ui.common.cash import cash_box
from fuzzyport_core.ui.common.editors import FigureColumn, editor
from fuzzyport_core.ui.common.figures import FigureFormat, Kind
from fuzzyport_core.ui.common.losses import losses_being_sold, offer_to_sell_losses
from fuzzyport_core.ui.common.plan_controls import amount_box
from fuzzyport_core.ui.common.tables import table

_TERMS: tuple[tuple[str, str, Unit, Kind], ...] = (
    ("fee_rate", "Fee (% of each order)", PERCENT, "percent"),
    ("fixed_fee", "Fee per order", PLAIN, "price"),
    ("min_order", "Least order", PLAIN, "sum"),
)
_ENDS: dict[str, Any] = {"min_value": 0.0, "max_value": MOST_MONEY}


def worked_out(proposal: Proposal) -> Orders | None:
    if not (proposal.has_money and proposal.has_prices):
        return None
    inputs = (proposal.setup, proposal.sheet, proposal.cash)
    return work.result("Rounding", inputs, lambda _: proposal.orders, "Work out the orders", True)


def order_view(proposal: Proposal, placed: Orders | None) -> None:
    setup, universe = proposal.setup, proposal.universe
    with st.container():
        if universe.ledger is None:
            amount_box("order cash", placeholder="Type an amount", width=240)
            state.complaint("order cash")
    widgets.fold("Fees, cash and prices", partial(_terms, proposal))
    if not proposal.has_money:
        st.info("For orders, type the cash to invest, or load a list of positions on Data.")
        allocation_download(setup)
    elif not proposal.has_prices:
        table(tables.allocation_in_money(setup.solution, universe, proposal.amount), "The amounts")
        st.markdown(
            "Each stands for a kind of asset. Look for a broad, low-cost index fund of that kind, "
            "with bonds in your own currency, and split new savings in the same way."
            if setup.dataset.example == ASSET_CLASSES
            else "This data has no prices, so these are amounts. Type prices above for shares."
        )
    elif placed:
        if placed.count and (idle := can_wait(proposal)):
            st.info(idle)
        _show(placed, setup)
    if universe.ledger and universe.ledger.outside:
        st.header("Left as they are", anchor=False)
        table(tables.outside_table(universe.ledger), "The positions that are left as they are")


def _terms(proposal: Proposal) -> None:
    sheet = proposal.sheet
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if proposal.universe.ledger and state.setup().universe.ledger:
            with st.container(width=240):
                cash_box("account cash")
        for name, label, unit, kind in _TERMS:
            value, change = getattr(sheet, name), partial(_change, name, empty=0.0)
            with st.container(width=200):
                widgets.number(label, f"order {name}", value, change, unit, kind=kind, **_ENDS)
        fractional = partial(_change, "fractional")
        state.control(st.toggle, "Fractional shares", "fractional", sheet.fractional, fractional)
    _price_editor(proposal.setup)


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
    several = len(placed.accounts) > 1
    if notes := about_the_orders(placed):
        st.warning(text.bullets(notes))
    with st.container():
        if setup.asks_as(state.setup()):
            offer_to_sell_losses(placed)
            losses_being_sold()
        elif placed.harvest:
            st.markdown(text.plain(placed.harvest.offer(placed.currency)))
    widgets.download(
        f"Download orders (CSV{', all accounts' if several else ''})",
        lambda: order_tables.orders_csv(placed),
        "orders.csv",
    )
    for number, account in enumerate(placed.accounts, 1):
        with st.container(border=several):
            if several:
                _heading(placed, account, number)
            _trades(placed, account, f" of {account.name}" if several else "")
    after = f"{score_label(setup.problem.method)} after rounding: {satisfied(placed.score)}."
    st.caption(text.plain(f"{tax_line(placed, setup.problem.tax)} {after}"))


def _heading(placed: Orders, account: AccountOrders, number: int) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        heading = f"{text.plain(account.name)} :gray[{account.kind}]"
        st.subheader(heading, anchor=False, width="stretch")
        if len(account.table):
            widgets.download(
                text.named("Its orders (CSV)", account.name),
                partial(order_tables.orders_csv, placed, account),
                "-".join(["orders", *text.unmarked(account.name).lower().split()]) + ".csv",
                key=f"orders {number}",
            )


def _trades(placed: Orders, account: AccountOrders, whose: str) -> None:
    if account.table.empty:
        st.markdown("No order is needed.")
    else:
        table(order_tables.trades_table(placed, account), f"The orders{whose}")
    st.caption(text.plain(cash_line(placed, account)))
    if len(lots := order_tables.lots_table(placed, account)):
        table(lots, f"The lots sold{whose}")
