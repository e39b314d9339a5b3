"""The plan's boxes, which the guided start shares."""

from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.analysis.plan.flows import Flow
from fuzzyport_core.analysis.plan.plan import PENSION, Plan
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.errors import FuzzyPortError, InputError
from fuzzyport_core.session.reporting.proposal import EXAMPLE_AMOUNT, Proposal
from fuzzyport_core.ui.common import state, widgets
from fuzzyport_core.ui.common.headline import follow_the_plan

_SPENDS = "spends from it"
#: How long a retirement is planned for, until the investor says.
_USUAL_YEARS, _USUAL_END = 30, 95


def current() -> Plan:
    return state.session().plan_at(state.setup())


def amount_box(complain_as: str, **options: Any) -> None:
    """For an investor without an account. The orders start from the same cash."""

    def change(cash: float | None) -> None:
        if cash is not None and not 0 <= cash < MOST_MONEY:
            raise InputError("Give the money that there is to invest, from zero up.")
        session, following = state.session(), _following()
        session.order_sheet = session.order_sheet.changed(cash=cash)
        _follow_if(following)

    cash, example = state.session().order_sheet.cash, f"Such as {EXAMPLE_AMOUNT:,.0f}"
    label = _in_money("Cash to invest")
    options = {"placeholder": example, "complain_as": complain_as} | options
    widgets.number(label, "amount", cash, change, kind="sum", **options)


def life_boxes() -> None:
    """For how long, what goes in, and what the fee and inflation take. Then any spending."""
    plan, same = current(), dict[str, Any](complain_as="life")
    age, end, added, fee, inflation = st.columns(5)
    with age:
        widgets.count("Your age", "age", plan.age, _age, placeholder="Optional", **same)
    with end:
        label = "Years" if plan.age is None else "Plan until age"
        widgets.count(label, "years", plan.years + (plan.age or 0), _end, **same)
    with added:
        _sum("Added a year", "yearly_saving", "life", empty=0.0, help="Until the spending starts.")
    for column, label, name in (
        (fee, "Yearly fee (%)", "fee"),
        (inflation, "Inflation (%)", "inflation"),
    ):
        with column:
            change = partial(_change, name, empty=0.0)
            widgets.number(label, name, getattr(plan, name), change, PERCENT, **same)
    spends = plan.lives_on_it or st.session_state.get(_SPENDS, False)
    state.control(st.toggle, "Spend from it, as in retirement", "spends", spends, _spend, "life")
    if spends:
        _spending_boxes(plan)
    state.complaint("life")


def _spending_boxes(plan: Plan) -> None:
    start, hoped, least, pension, since = st.columns(5, vertical_alignment="bottom")
    unit, same = "year" if plan.age is None else "age", dict[str, Any](complain_as="life")
    with start:
        first = shown_year(plan.spending_from)
        widgets.count(f"Spend from {unit}", "spending from", first, _start_spending, **same)
    with hoped:
        _sum("Hope to spend a year", "hoped_spending", "life")
    with least:
        _sum("Could live on", "least_spending", "life")
    with pension:
        amount = plan.pension.amount if plan.pension else None
        widgets.number(
            "Pension a year", "pension", amount, _pension, kind="sum", min_value=0, **same
        )
    with since:
        widgets.count(
            f"Pension from {unit}",
            "pension from",
            shown_year(plan.pension.first) if plan.pension else None,
            lambda new: _pension(amount, typed_year(new)),
            placeholder="",
            disabled=plan.pension is None,
            **same,
        )


def sum_boxes() -> None:
    fields = {"hoped_sum": "Sum hoped for", "least_sum": "Sum you could live with"}
    for (name, label), column in zip(fields.items(), st.columns(2), strict=True):
        with column:
            _sum(_in_money(label), name, "sums")
    state.complaint("sums")


def chance_box(**options: Any) -> None:
    def change(chance: float | None) -> None:
        was = Proposal.of(state.session()).prospect.measure
        _change("chance", chance, empty=Plan().chance)
        now, problem = Proposal.of(state.session()).prospect.measure, state.setup().problem
        goals = [g.changed(criterion=now) if g.criterion == was else g for g in problem.goals]
        state.ask(problem.changed(goals=goals), levels_typed=True)

    widgets.number(
        "How sure it must last (%)", "chance", current().chance, change, PERCENT, **options
    )


def shown_year(year: int) -> int:
    """As an age, if the plan has one."""
    age = current().age
    return year if age is None else age + year - 1


def typed_year(typed: int | None) -> int:
    """An age that has passed is now."""
    age = current().age
    return 1 if typed is None else int(typed) if age is None else max(int(typed) - age + 1, 1)


def use(plan: Plan) -> None:
    following = _following()
    state.session().plan = plan
    _follow_if(following)


def _sum(
    label: str, name: str, complain_as: str, empty: float | None = None, **options: Any
) -> None:
    value, change = getattr(current(), name), partial(_change, name, empty=empty)
    shown = None if value == empty else value
    widgets.number(label, name, shown, change, kind="sum", complain_as=complain_as, **options)


def _in_money(label: str) -> str:
    currency = Proposal.of(state.session()).currency
    return f"{label} ({currency})" if currency and currency.isalpha() else label


def _change(name: str, value: float | None, empty: float | None = None) -> None:
    use(current().changed(**{name: empty if value is None else value}))


def _age(age: int | None) -> None:
    """The other ages stay, where they can."""
    plan = current()
    new = plan.changed(age=age)
    if age is not None and plan.age is not None:
        with suppress(InputError):
            new = plan.moved_on(age - plan.age)
    use(new)


def _end(end: int | None) -> None:
    age = current().age
    if end is None or (age is not None and end <= age):
        raise InputError("A plan needs an end that is at least a year away. Type one.")
    _change("years", end - (age or 0))


def _start_spending(typed: int | None) -> None:
    _change("spending_from", typed_year(typed))


def _spend(on: bool) -> None:
    st.session_state[_SPENDS] = on
    plan = current()
    if on and plan.years == Plan().years:
        use(
            plan.changed(years=_USUAL_YEARS if plan.age is None else max(_USUAL_END - plan.age, 10))
        )
    elif not on:
        flows = [flow for flow in plan.flows if flow != plan.pension]
        use(plan.changed(hoped_spending=None, least_spending=None, spending_from=1, flows=flows))


def _pension(amount: float | None, first: int | None = None) -> None:
    plan = current()
    old = plan.pension or Flow(amount=0.0, first=plan.spending_from, name=PENSION)
    new = [old.changed(amount=amount, first=first or old.first)] if amount else []
    use(plan.changed(flows=[*new, *(flow for flow in plan.flows if flow != old)]))


def _following() -> bool:
    proposal = Proposal.of(state.session())
    return bool(proposal.plan.sums or proposal.plan.spendings) and proposal.follows_the_plan


def _follow_if(following: bool) -> None:
    if following and not Proposal.of(state.session()).follows_the_plan:
        # If it cannot follow, the page says that it is out of step.
        with suppress(FuzzyPortError):
            follow_the_plan()
