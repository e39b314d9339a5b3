"""The plan's boxes, which the guided start shares."""

from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.errors import FuzzyPortError, InputError
from fuzzyport_core.session.reporting.money_words import out_of_step
from fuzzyport_core.session.reporting.proposal import EXAMPLE_AMOUNT, Proposal
from fuzzyport_core.ui.common import state, widgets
from fuzzyport_core.ui.common.headline import follow_the_plan


def amount_box(complain_as: str, **options: Any) -> None:
    """For an investor without an account. The orders start from the same cash."""

    def change(cash: float | None) -> None:
        if cash is not None and not 0 <= cash < MOST_MONEY:
            raise InputError("Give the money that there is to invest, from zero up.")
        session = state.session()
        session.order_sheet = session.order_sheet.changed(cash=cash)

    cash, example = state.session().order_sheet.cash, f"Such as {EXAMPLE_AMOUNT:,.0f}"
    label = _in_money("Cash to invest")
    options = {"placeholder": example, "complain_as": complain_as} | options
    widgets.number(label, "amount", cash, change, kind="sum", **options)


def flow_boxes() -> None:
    """What goes in or out, for how long, and what money loses meanwhile."""
    plan = state.session().plan
    added, taken, years, inflation = st.columns(4)
    for column, sign, label in ((added, 1, "Added a year"), (taken, -1, "Or taken out a year")):
        with column:
            flow = sign * plan.yearly_saving
            change = partial(_change_flow, sign)
            widgets.number(
                label,
                f"flow {sign}",
                flow if flow > 0 else None,
                change,
                complain_as="flow",
                kind="sum",
            )
    with years:
        widgets.count("Years", "years", plan.years, partial(_change, "years"), complain_as="flow")
    with inflation:
        change = partial(_change, "inflation")
        widgets.number(
            "Inflation (%)",
            "inflation",
            plan.inflation,
            change,
            PERCENT,
            complain_as="flow",
        )
    state.complaint("flow")


def sum_boxes() -> None:
    plan = state.session().plan
    fields = {"hoped_sum": "Sum hoped for", "least_sum": "Sum you could live with"}
    for (name, label), column in zip(fields.items(), st.columns(2), strict=True):
        with column:
            change = partial(_change, name)
            widgets.number(
                _in_money(label), name, getattr(plan, name), change, complain_as="sums", kind="sum"
            )
    state.complaint("sums")


def _in_money(label: str) -> str:
    currency = Proposal.of(state.session()).currency
    return f"{label} ({currency})" if currency and currency.isalpha() else label


def _change_flow(sign: int, amount: float | None) -> None:
    _change("yearly_saving", sign * (amount or 0.0))


def _change(name: str, value: float | None) -> None:
    if value is None and name == "years":
        raise InputError("A plan needs its number of years. Type one.")
    session = state.session()
    following = session.plan.sums and not out_of_step(Proposal.of(session))
    session.plan = session.plan.changed(
        **{name: 0.0 if value is None and name == "inflation" else value}
    )
    if following and out_of_step(Proposal.of(session)):
        # If it cannot follow, the page says that it is out of step.
        with suppress(FuzzyPortError):
            follow_the_plan()
