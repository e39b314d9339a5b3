"""From a whole problem back to answers: one that is offered, or one that a program states."""

from typing import Any

import pandas as pd

from fuzzyport_core._record import Record
from fuzzyport_core.account.tax import Tax
from fuzzyport_core.model.constraints import Constraints
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.session.answers.answers import OWN_MODEL, Answers, ModelAnswers, Pins, written
from fuzzyport_core.session.answers.assumptions import constraints_of, keys_set, usual_constraints
from fuzzyport_core.session.answers.data import paper_of
from fuzzyport_core.session.answers.goals import LEVELS, Slot, goals_of, key_of
from fuzzyport_core.session.answers.taken import portfolio_taken
from fuzzyport_core.session.edits import goals
from fuzzyport_core.session.state.setup import Setup


def taking(setup: Setup, offered: Problem, weights: pd.Series | None = None) -> Setup:
    """An offer with the same goals, and the `weights` that were shown for it.

    Its levels are pinned, and what was typed stays under them.
    """
    earlier = setup.answers.of_model(setup.model).pins
    by_the_switch = setup.pinned and earlier is not None and not earlier.measures
    setup = goals.pinning(setup, False)
    margin = setup.problem.method.good_enough
    if exact := bool(margin) and offered.method.good_enough == 0:
        offered = offered.changed(method=offered.method.changed(good_enough=margin))
    setup = with_settings_of(setup, offered)
    levels = {
        slot.key: written(_levels_that_differ(mine, theirs))
        for slot, mine, theirs in _paired(setup, offered)
        if _levels_that_differ(mine, theirs)
    }
    if levels or exact:
        measures = {} if by_the_switch else setup.measures
        pins = Pins(basis=setup.basis, levels=levels, exact=exact, measures=measures)
        setup = setup.with_answers(setup.answers.in_model(setup.model, pins=pins))
    taken = None if weights is None else portfolio_taken(setup.derived, setup.universe, weights)
    return setup.with_answers(setup.answers.in_model(setup.model, taken=taken))


def stating(setup: Setup, problem: Problem) -> Setup:
    """A model of the investor's own that asks exactly this."""
    return as_stated(setup.with_answers(with_goals_of(setup, problem)), problem)


def with_goals_of(setup: Setup, problem: Problem) -> Answers:
    answers, added = setup.answers.changed(models={}), dict[str, Goal]()
    usual = goals_of(answers, OWN_MODEL, setup.universe, None)
    for goal in problem.goals:
        added[key_of(goal, added)] = bare(goal)
    own = ModelAnswers(added=added, removed=tuple(usual), method=written(dict(problem.method)))
    said = {key: typed for key, typed in answers.goals.items() if key not in added}
    answers = answers.changed(goals=said, models=setup.answers.models | {OWN_MODEL: own})
    for key, goal in zip(added, problem.goals, strict=True):
        answers = goals.typed(answers, key, **typed_in(goal))
    rules = {"constraints": problem.constraints, "usual_caps": False, "singles": None}
    forecast = {"forecast_name": problem.forecast.name, "forecast": problem.forecast}
    return answers.changed(model=OWN_MODEL, **rules, **forecast, **_tax_answers(problem.tax))


def bare(goal: Goal) -> Goal:
    """Without levels, which a target cannot do without."""
    sense = "max" if goal.direction == "about" else goal.sense
    return Goal(criterion=goal.criterion, sense=sense, weight=goal.weight)


def typed_in(goal: Goal) -> dict[str, Any]:
    """Levels were typed for their own δ, ρ or probability, so those go with them."""
    criterion, levelled = goal.criterion, goal.has_typed_levels
    sure = {k: v for k, v in criterion if levelled and criterion.marked(k, "percent")}
    return sure | {name: getattr(goal, name) for name in (*LEVELS, "curve", "sense")}


def as_stated(setup: Setup, problem: Problem) -> Setup:
    """What cannot apply is then an error, as it is for any program, and is not put aside."""
    if setup.problem == problem:
        return setup
    slots = list(setup.derived.slots)
    if len(slots) != len(problem.goals):
        slots = [Slot(key=key) for key in setup.answers.of_model(OWN_MODEL).added]
    return setup.holding(problem=problem, slots=tuple(slots))


def _tax_answers(tax: Tax | None) -> dict[str, Any]:
    rates = {"short_rate": tax.short_rate, "lots": tax.lots} if tax else {}
    return rates | {"tax_rate": tax and tax.rate}


def with_settings_of(setup: Setup, wanted: Problem) -> Setup:
    """All but the levels. Only what differs becomes an answer."""
    differing = _differing(setup.problem, wanted)
    if "tax" in differing:
        setup = setup.saying(**_tax_answers(wanted.tax))
    if "forecast" in differing:
        setup = goals.with_forecast(setup.saying(forecast=wanted.forecast), wanted.forecast.name)
    setup = _with_constraints(setup, wanted.constraints)
    for index, (_, mine, theirs) in enumerate(_paired(setup, wanted)):
        changes = _differing(mine.criterion, theirs.criterion)
        changes |= {k: v for k, v in _differing(mine, theirs).items() if k == "curve"}
        setup = goals.weighing(goals.typing(setup, index, **changes), index, theirs.weight)
    return goals.with_method(setup, **_differing(setup.problem.method, wanted.method))


def _with_constraints(setup: Setup, wanted: Constraints) -> Setup:
    answers, universe, paper = setup.answers, setup.universe, paper_of(setup.dataset)
    if setup.problem.constraints == wanted:
        return setup
    usual = usual_constraints(answers, universe, setup.model, paper)
    names = {group.name for group in wanted.groups}
    if keys_set(usual) - keys_set(wanted) or any(g.name not in names for g in usual.groups):
        answers = answers.changed(usual_caps=False)
    # A typed cap displaces a usual one, which a second pass then types too.
    for _ in range(2):
        now, typed = constraints_of(answers, universe, setup.model, paper), answers.constraints
        changes = _differing(now, wanted)
        for key in changes.keys() & {"groups", "bounds"}:
            was, new = getattr(now, key), changes[key]
            fresh = [each for each in new if each not in was]
            kept = [e if e in new or e not in was else _next(fresh) for e in getattr(typed, key)]
            changes[key] = [*filter(None, kept), *fresh]
        answers = answers.changed(constraints=typed.changed(**changes))
    return setup.with_answers(answers)


def _next(waiting: list[Record]) -> Record | None:
    """A changed rule keeps its place in the list."""
    return waiting.pop(0) if waiting else None


def _paired(setup: Setup, other: Problem) -> list[tuple[Slot, Goal, Goal]]:
    return list(zip(setup.derived.slots, setup.problem.goals, other.goals, strict=True))


def _differing(mine: Record, theirs: Record) -> dict[str, Any]:
    return {name: value for name, value in theirs if getattr(mine, name) != value}


def _levels_that_differ(mine: Goal, theirs: Goal) -> dict[str, Any]:
    return {name: value for name, value in _differing(mine, theirs).items() if name in LEVELS}
