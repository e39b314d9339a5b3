"""The boxes for a life, which the guided start shares. Each shows and changes one answer."""

from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.analysis.plan.life import Life, When
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.errors import InputError
from fuzzyport_core.session.answers.derive import EXAMPLE_AMOUNT
from fuzzyport_core.session.edits.data import living
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.ui.common import state, text, widgets


def life() -> Life:
    return state.setup().answers.life


def tell(name: str, value: Any) -> None:
    """An emptied box is as it was before anything was typed."""
    state.say(living(state.setup(), **{name: getattr(Life(), name) if value is None else value}))


def amount_box(complain_as: str, **options: Any) -> None:
    """For an investor without an account. The orders start from the same cash."""

    def change(cash: float | None) -> None:
        if cash is not None and not 0 <= cash < MOST_MONEY:
            raise InputError("Give the money that there is to invest, from zero up.")
        state.say(state.setup().saying(amount=cash))

    cash, label = state.setup().answers.amount, _in_money("Cash to invest")
    options = {
        "placeholder": f"Such as {EXAMPLE_AMOUNT:,.0f}",
        "complain_as": complain_as,
    } | options
    widgets.number(label, "amount", cash, change, kind="sum", **options)


def life_boxes() -> None:
    """For how long, what goes in, and what the fee and inflation take. Then any spending."""
    said, setup, same = life(), state.setup(), dict[str, Any](complain_as="life")
    age, end, added, fee, inflation = st.columns(5)
    with age:
        now = None if said.age is None else said.age + setup.derived.years_passed
        change = partial(tell, "age")
        widgets.count("Your age", "age", now, change, placeholder="Optional", **same)
    with end:
        usual = setup.plan.years + (setup.plan.age or 0)
        _time_box("end", "Plan until age", "Years", 0, placeholder=f"{usual}, unless you say")
    with added:
        _sum("Added a year", "saving", "life", help="Until the spending starts.")
    for column, label, name in (
        (fee, "Yearly fee (%)", "fee"),
        (inflation, "Inflation (%)", "inflation"),
    ):
        with column:
            widgets.number(label, name, getattr(said, name), partial(_rate, name), PERCENT, **same)
    label = "Spend from it, as in retirement"
    state.control(st.toggle, label, "spends", said.spends, partial(tell, "spends"), "life")
    if said.spends:
        _spending_boxes()
    with st.container():
        state.complaint("life")
        _conflict()


def sum_boxes() -> None:
    fields = {"hoped_sum": "Sum hoped for", "least_sum": "Sum you could live with"}
    for (name, label), column in zip(fields.items(), st.columns(2), strict=True):
        with column:
            _sum(_in_money(label), name, "sums")
    state.complaint("sums")


def chance_box() -> None:
    label = "How sure it must last (%)"
    widgets.number(label, "chance", life().chance, partial(tell, "chance"), PERCENT)


def typed_time(figure: int, by_age: bool, first: int = 1) -> When:
    """`first` is what is typed for now where there is no age: year 1, or 0 years."""
    if by_age:
        return When(age=figure)
    return When(after=figure - first + state.setup().derived.years_passed)


def _spending_boxes() -> None:
    start, hoped, least, pension, since = st.columns(5, vertical_alignment="bottom")
    with start:
        _time_box("spending_from", "Spend from age", "Spend from year", 1, placeholder="Now")
    with hoped:
        _sum("Hope to spend a year", "hoped_spending", "life", min_value=0)
    with least:
        _sum("Could live on", "least_spending", "life", min_value=0)
    with pension:
        _sum("Pension a year", "pension", "life", min_value=0)
    with since:
        unsaid = "With the spending"
        _time_box("pension_from", "Pension from age", "Pension from year", 1, placeholder=unsaid)


def _time_box(name: str, with_age: str, without: str, first: int, **options: Any) -> None:
    """An age stays the age that was typed. A year is shown as an age once there is one."""
    said, when = life(), getattr(life(), name)
    by_age = said.age is not None or bool(when and when.age is not None)
    shown = when and when.age
    if when and when.after is not None:
        from_now = when.after - state.setup().derived.years_passed
        shown = max(from_now, 0) + first if said.age is None else said.age + when.after

    def change(typed: int | None) -> None:
        tell(name, None if typed is None else typed_time(int(typed), by_age, first))

    label = with_age if by_age else without
    widgets.count(label, f"{name} {by_age}", shown, change, complain_as="life", **options)


def _conflict() -> None:
    said = life()
    try:
        plan = said.plan(state.setup().derived.years_passed)
    except InputError as error:
        text.error(error)
    else:
        if said.saving and plan.saving is None:
            st.caption(f"The spending has begun, so the {said.saving:,.0f} a year is not counted.")


def _sum(label: str, name: str, complain_as: str, **options: Any) -> None:
    value, change = getattr(life(), name), partial(tell, name)
    shown = None if value == getattr(Life(), name) else value
    widgets.number(label, name, shown, change, kind="sum", complain_as=complain_as, **options)


def _rate(name: str, rate: float | None) -> None:
    tell(name, rate or 0.0)


def _in_money(label: str) -> str:
    currency = Proposal.of(state.session()).currency
    return f"{label} ({currency})" if currency and currency.isalpha() else label
