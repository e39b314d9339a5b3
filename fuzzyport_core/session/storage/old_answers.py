"""Formats 1 to 3 stored a problem and a plan. These are the answers that lead to them.

The stored problem stays in force as it is, with its result, until the next edit.
"""

import datetime
from contextlib import suppress
from typing import Any

from fuzzyport_core.analysis.plan.life import Life, OtherFlow, When
from fuzzyport_core.analysis.plan.plan import USUAL_YEARS, Terms
from fuzzyport_core.analysis.plan.wishes import made_by_the_plan
from fuzzyport_core.analysis.portfolio.usual_rules import BOUGHT_UP_TO, caps_on_singles
from fuzzyport_core.criteria.years_ahead import Growth
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.dataset import Dataset, Selection
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.session.answers.answers import (
    EVERYDAY,
    OWN_MODEL,
    WISHES,
    Answers,
    Pins,
    written,
)
from fuzzyport_core.session.answers.data import paper_of
from fuzzyport_core.session.answers.goals import (
    BAD_YEAR,
    GOOD_ENOUGH,
    OF_MONEY,
    WISHED,
    gain_key,
    key_of,
)
from fuzzyport_core.session.edits import data, goals, problems
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources.sources import Sources


def setups_of(
    stored: dict[str, Any], given: list[tuple[dict[str, Any], Sources, Dataset]]
) -> list[Setup]:
    """The current one comes first. This takes the cash out of the stored order sheet."""
    account, cash = given[0][2].account, stored["order_sheet"].pop("cash", None)
    life = _life_of(stored.get("plan", {}), account.date if account else None)
    return [_setup_of(*each, life, cash) for each in given]


def _life_of(plan: dict[str, Any], listed_on: datetime.date | None) -> Life:
    """One plan served every round. Its flows were told by year, and shown by age."""
    age = plan.get("age")

    def when(years: int) -> When:
        return When(after=years) if age is None else When(age=age + years)

    flows = list(plan.get("flows", ()))
    lifelong = (each for each in flows if each["indexed"] and "last" not in each)
    pension = next((each for each in lifelong if each["name"] == "Pension"), None)
    said = {name: plan[name] for name in (*Terms.model_fields, "age") if name in plan}
    said |= {name: plan.get(name) for name in ("hoped_spending", "least_spending")}
    said["saving"] = plan.get("yearly_saving", 0.0)
    spent = (said["hoped_spending"], said["least_spending"]) != (None, None)
    if spent or plan.get("spending_from", 1) > 1:
        said |= {"spends": True, "spending_from": when(plan["spending_from"] - 1)}
    if pension and "spends" in said:
        flows.remove(pension)
        said |= {"pension": pension["amount"], "pension_from": when(pension["first"] - 1)}
    if "spends" in said or plan.get("years", USUAL_YEARS) != USUAL_YEARS:
        said["end"] = when(plan["years"])
    said["others"] = [
        OtherFlow.from_dict(each | {k: when(each[k] - 1) for k in each.keys() & {"first", "last"}})
        for each in flows
    ]
    if not (life := Life.from_dict(said)).is_told:
        return life
    dated = plan.get("dated")
    return life.changed(told_on=dated or datetime.date.today(), listed_on=dated or listed_on)


def _setup_of(
    stored: dict[str, Any], sources: Sources, dataset: Dataset, life: Life, cash: float | None
) -> Setup:
    problem, selection = (
        Problem.from_dict(stored["problem"]),
        Selection.from_dict(stored["selection"]),
    )
    typed = selection.changed(risk_free_rate=None) if stored["cash_from_model"] else selection
    answers = Answers(sources=sources, life=life, amount=cash, model=OWN_MODEL)
    for goal in map(Goal.from_dict, stored.get("set_aside", ())):
        answers = goals.typed(answers, key_of(goal), **problems.typed_in(goal))
    bare = Setup.of(data.stating_selection(answers, dataset, typed), dataset)
    found = None
    with suppress(InputError):
        found = _as_a_model(bare, stored, problem, selection)
    if found is None:
        own = bare.saying(risk_free_rate=selection.risk_free_rate)
        found = problems.stating(own, problem)
    found = _with_pins(found, stored["pins"]).holding(selection=selection, conflict=None)
    return problems.as_stated(found, problem)


def with_draft(setup: Setup, draft: dict[str, Any] | None) -> Setup:
    """The answers of a guided start that was under way come into force, as they would now."""
    if not draft:
        return setup
    answers = setup.answers.changed(in_money=draft["in_money"], model=WISHES)
    for name, (key, level) in WISHED.items():
        answers = goals.typed(answers, key, **{level: draft.get(name)})
    return setup.with_answers(answers.changed(singles=draft.get("singles", answers.singles)))


def _as_a_model(
    bare: Setup, stored: dict[str, Any], problem: Problem, selection: Selection
) -> Setup | None:
    """None unless the model that was chosen, or the wishes, have the problem's goals."""
    keys, model, plan = list[str](), stored["model"], bare.plan
    for goal in problem.goals:
        keys.append(key_of(goal, keys))
    if model == OWN_MODEL and keys[1:2] == [BAD_YEAR]:
        model = WISHES
        in_money = isinstance(problem.goals[0].criterion, Growth) and (plan.sums or plan.spendings)
        keys[0] = gain_key(True, plan) if in_money else keys[0]
    margin = problem.method.good_enough
    margin = stored.get("waiting_margin") if margin is None else margin
    caps, groups = (
        {way: caps_on_singles(bare.universe, way) for way in BOUGHT_UP_TO},
        problem.constraints.groups,
    )
    singles = next((way for way, own in caps.items() if own and set(own) <= set(groups)), None)
    answers = bare.answers.changed(
        model=model,
        in_money=keys[0] in OF_MONEY and bool(plan.sums),
        # Only a session that began on the pages had a margin, and the usual caps with it.
        usual_caps=margin is not None or paper_of(bare.dataset) is not None,
        singles=singles or ("freely" if model == WISHES else None),
    )
    pairs = list(zip(keys, problem.goals, strict=True))
    added = {key: problems.bare(goal) for key, goal in pairs[2:] if model == WISHES}
    answers = answers.in_model(model, added=added)
    for key, goal in pairs:
        answers = goals.typed(answers, key, **({} if key in OF_MONEY else problems.typed_in(goal)))
    setup = bare.with_answers(answers)
    if selection.risk_free_rate is None:
        setup = data.with_cash_rate(setup, None)
    if setup.derived.conflict or [slot.key for slot in setup.derived.slots] != keys:
        return None
    setup = problems.with_settings_of(setup, problem)
    if model in EVERYDAY and margin != GOOD_ENOUGH:
        setup = goals.with_method(setup, good_enough=margin)
    return _as_wished(setup, problem) if model == WISHES else setup


def _as_wished(setup: Setup, problem: Problem) -> Setup:
    """The guided start wrote in the levels that it set itself. One that follows was not typed."""
    for index, level in ((1, "aspiration"), (0, "limit"), (0, "aspiration")):
        fewer = goals.typing(setup, index, **{level: None})
        setup = fewer if fewer.problem.goals == setup.problem.goals else setup
    stored, derived = problem.goals[0], setup.problem.goals[0]
    if not made_by_the_plan(stored, derived, setup.universe.periods_per_year):
        return goals.typing(setup, 0, **problems.typed_in(problem.goals[0]))
    return setup


def _with_pins(setup: Setup, pins: list[Any] | None) -> Setup:
    """A pin was known by its value alone."""
    if pins is None:
        return setup
    answers, levels = setup.answers, {}
    for slot, goal in zip(setup.derived.slots, setup.problem.goals, strict=True):
        said = written({name: getattr(goal, name) for name in ("aspiration", "limit")})
        levels[slot.key] = {name: level for name, level in said.items() if level in pins}
        answers = goals.typed(answers, slot.key, **dict.fromkeys(levels[slot.key]))
    return setup.with_answers(
        answers.in_model(setup.model, pins=Pins(basis=setup.basis, levels=levels))
    )
