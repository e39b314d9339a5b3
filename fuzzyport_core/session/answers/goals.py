"""From the answers to the goals and the method. Every level knows where it came from."""

import json
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from typing import Any

from fuzzyport_core._record import Record
from fuzzyport_core.analysis.plan.plan import Plan
from fuzzyport_core.analysis.plan.wishes import Pair, Prospect, Wishes
from fuzzyport_core.criteria.averages import Return
from fuzzyport_core.criteria.years_ahead import BadYear, Growth
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast.choice import Forecast
from fuzzyport_core.market.today import has_today
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.examples import Example
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.method import Method
from fuzzyport_core.model.presets import preset
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.session.answers.answers import (
    EVERYDAY,
    STARTER,
    WISHES,
    Answers,
    Origin,
    Typed,
)

#: The keys of the goals that wishes make. The last two are the growth that the plan's money needs.
RETURN, BAD_YEAR, SUM, SPENDING = Return.name, BadYear.name, "sum", "spending"
OF_MONEY = (SUM, SPENDING)
#: Each wish is one level of one goal, wherever it is typed.
WISHED = {
    "hoped_return": (RETURN, "aspiration"),
    "least_return": (RETURN, "limit"),
    "easy_year": (BAD_YEAR, "aspiration"),
    "bad_year": (BAD_YEAR, "limit"),
}
LEVELS = ("aspiration", "limit", "tolerance")
#: What the everyday models take for `good_enough` once there is an account.
GOOD_ENOUGH = 0.02


class Slot(Record):
    """Which goal of the answers a goal of the problem is, and whence its levels come."""

    key: str
    aspiration: Origin = "automatic"
    limit: Origin = "automatic"


def key_of(goal: Goal, taken: Iterable[str] = ()) -> str:
    """What a goal measures, however sure of it the investor wants to be."""
    criterion, taken = goal.criterion, set(taken)
    fixed = [
        f"{name}={json.dumps(value)}"
        for name, value in criterion
        if value != type(criterion).model_fields[name].default
        and not (criterion.marked(name, "percent") or name == "shrinkage")
    ]
    key = " ".join([criterion.name, *fixed])
    numbered = (key if number == 1 else f"{key} #{number}" for number in count(1))
    return next(each for each in numbered if each not in taken)


def gain_key(in_money: bool, plan: Plan) -> str:
    return SPENDING if plan.spendings else SUM if in_money else RETURN


def models_own(model: str, universe: Universe, paper: Example | None) -> Problem:
    """Before any change. The everyday models begin alike."""
    if paper and paper.preset == model:
        return paper.problem
    return preset(STARTER if model in EVERYDAY else model, universe)


def goals_of(
    answers: Answers, model: str, universe: Universe, paper: Example | None, gain: str = RETURN
) -> dict[str, Goal]:
    """A model's goals by their keys, with those that were added, and without anything typed."""
    goals: dict[str, Goal] = {}
    if model == WISHES:
        goals[gain] = Goal(criterion=Return() if gain == RETURN else Growth())
        goals[BAD_YEAR] = Goal(criterion=BadYear())
        # Levels that were typed before the wishes were told are wishes too.
        for key, goal in goals_of(answers, STARTER, universe, paper).items():
            if key != RETURN and answers.goals.get(key, {}).keys() & set(LEVELS):
                goals.setdefault(key, goal)
    else:
        for goal in models_own(model, universe, paper).goals:
            goals[key_of(goal, goals)] = goal
    changed = answers.of_model(model)
    return {key: goal for key, goal in goals.items() if key not in changed.removed} | changed.added


def prospect_of(
    answers: Answers, universe: Universe, problem: Problem, plan: Plan, amount: float
) -> Prospect:
    """The wishes are the levels that were typed for the return and for a bad year."""
    gain, risk = (
        Goal.from_dict({"criterion": key} | _without_levels(answers.goals.get(key, {})))
        for key in (RETURN, BAD_YEAR)
    )
    hoped, least = typed_levels(gain, answers.goals.get(RETURN, {}))
    easy, loss = typed_levels(risk, answers.goals.get(BAD_YEAR, {}))
    said = {"hoped_return": hoped, "least_return": least, "easy_year": easy, "bad_year": loss}
    wishes = Wishes.from_dict(said | {"in_money": answers.in_money})
    if not answers.in_money:
        # The plan still gives a sum's chance, but no goal aims at it.
        plan = plan.changed(hoped_sum=None, least_sum=None)
    return Prospect(universe, problem, wishes, plan, amount, gain.criterion, risk.criterion)


def wished(prospect: Prospect) -> dict[str, tuple[Goal, Slot]]:
    """The two goals of the wishes, with both levels set near what was said."""
    key = gain_key(prospect.in_money, prospect.plan)
    origins: list[Origin] = [
        "plan" if prospect.in_money and level is not None else "automatic"
        for level in prospect.levels
    ]
    gain, risk = prospect.goals
    return {
        key: (gain, Slot(key=key, aspiration=origins[0], limit=origins[1])),
        BAD_YEAR: (risk, Slot(key=BAD_YEAR)),
    }


def as_typed(goal: Goal, slot: Slot, typed: Typed) -> tuple[Goal, Slot]:
    if typed.get("sense") not in (None, goal.direction):
        goal, slot = goal.changed(aspiration=None, limit=None), Slot(key=slot.key)
    return _overlaid(goal, slot, typed, "typed")


def as_pinned(goal: Goal, slot: Slot, pinned: Typed) -> tuple[Goal, Slot]:
    """Pins that a newer answer has crossed give way to it."""
    with suppress(InputError):
        return _overlaid(goal, slot, pinned, "pinned")
    return goal, slot


def measures_of(goals: Iterable[tuple[Goal, Slot]], forecast: Forecast) -> dict[str, str]:
    """By key, what a goal's figure means."""
    return {slot.key: f"{forecast.name} {json.dumps(g.criterion.to_dict())}" for g, slot in goals}


def method_of(answers: Answers, model: str, universe: Universe, own: Problem) -> Method:
    changed = answers.of_model(model)
    settings: dict[str, Any] = dict(own.method)
    settings["good_enough"] = GOOD_ENOUGH if model in EVERYDAY else None
    if changed.weights and own.method.name == "max_min":
        # Plain max-min ignores weights.
        settings["name"] = "weighted_max_min"
    settings |= changed.method
    if settings["name"] != "weighted_max_min":
        settings["as_published"] = False
    return Method.from_dict(settings if has_today(universe) else settings | {"good_enough": None})


def _overlaid(goal: Goal, slot: Slot, given: Typed, origin: Origin) -> tuple[Goal, Slot]:
    if not given:
        return goal, slot
    either = {"limit": None, "tolerance": None} if given.keys() & {"limit", "tolerance"} else {}
    fields = {"aspiration": "aspiration", "limit": "limit", "tolerance": "limit"}
    origins = {field: origin for key, field in fields.items() if given.get(key) is not None}
    return goal.changed(**either | given), slot.changed(**origins)


def _without_levels(typed: Typed) -> Typed:
    return {key: value for key, value in typed.items() if key not in (*LEVELS, "sense")}


def typed_levels(goal: Goal, typed: Typed) -> Pair:
    """None for a goal that was turned to another direction."""
    if typed.get("sense") not in (None, goal.direction):
        return None, None
    hoped, limit, tolerance = (
        level if isinstance(level := typed.get(key), int | float) else None for key in LEVELS
    )
    if hoped is not None and tolerance:
        limit = round(hoped - goal.sign * tolerance, 12)
    return hoped, limit
