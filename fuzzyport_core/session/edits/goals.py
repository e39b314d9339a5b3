"""Edits to the goals, the method and the pins. Goals are counted as the problem has them."""

from collections.abc import Iterable
from typing import Any

from fuzzyport_core.analysis.portfolio.tax_limits import on_tax
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast.choice import ForecastName
from fuzzyport_core.model.goal import Goal, ends
from fuzzyport_core.session.answers.answers import (
    EVERYDAY,
    WISHES,
    Answers,
    Pins,
    with_entry,
    written,
)
from fuzzyport_core.session.answers.data import paper_of
from fuzzyport_core.session.answers.goals import (
    BAD_YEAR,
    LEVELS,
    RETURN,
    SPENDING,
    gain_key,
    goals_of,
    key_of,
)
from fuzzyport_core.session.edits.data import living
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.solving.questions.remedy import Relaxed

#: What a goal does without. An option that is cleared is an answer, since the model may set it.
_UNSAID_IF_NONE = (*LEVELS, "curve", "sense")


def typing(setup: Setup, index: int, **changes: Any) -> Setup:
    """A level, a curve, a direction or an option. A level of None is no longer typed.

    How sure the spending is to be is one answer, on its card and in the plan.
    """
    key = setup.derived.slots[index].key
    if key == SPENDING and "probability" in changes:
        setup = living(setup, chance=changes.pop("probability"))
    return setup.with_answers(typed(setup.answers, key, **changes))


def wishing(setup: Setup, key: str, **changes: Any) -> Setup:
    """A level that is typed as a wish is to be in force, with no pin from an earlier answer."""
    answers = typed(setup.answers, key, **changes)
    removed = [each for each in answers.of_model(WISHES).removed if each != key]
    answers = answers.in_model(WISHES, removed=removed, pins=None)
    return as_wished(setup.with_answers(answers))


def as_wished(setup: Setup) -> Setup:
    """Under the wishes' own model, unless the chosen one has their goals already."""
    in_money = setup.answers.in_money or setup.plan.spendings
    has_goals = {RETURN, BAD_YEAR} <= {slot.key for slot in setup.derived.slots}
    if setup.model == WISHES or (has_goals and not in_money):
        return setup
    return setup.memo.get(WISHES, lambda: setup.saying(model=WISHES))


def following_the_plan(setup: Setup) -> Setup:
    key = gain_key(True, setup.plan)
    answers = typed(setup.answers, key, **dict.fromkeys(LEVELS))
    said = with_entry(answers.goals.get(key, {}), "years", None, None)
    return setup.with_answers(answers.changed(goals=with_entry(answers.goals, key, said, {})))


def typed(answers: Answers, key: str, **changes: Any) -> Answers:
    """A limit, its tolerance and its pin are one answer, so the one that is given replaces them."""
    levels = changes.keys() & set(LEVELS)
    either = {"limit", "tolerance"}
    given = any(changes.get(name) is not None for name in either)
    said = answers.goals.get(key, {}) | dict.fromkeys(either if given else ()) | written(changes)
    said = {k: v for k, v in said.items() if v is not None or k not in _UNSAID_IF_NONE}
    answers = answers.changed(goals=with_entry(answers.goals, key, said, {}))
    released = levels | (either if levels & either else set())
    for model, own in answers.models.items():
        if own.pins and key in own.pins.levels:
            held = {k: v for k, v in own.pins.levels[key].items() if k not in released}
            pins = own.pins.changed(levels=with_entry(own.pins.levels, key, held, {}))
            answers = answers.in_model(model, pins=pins if pins.levels else None)
    return answers


def weighing(setup: Setup, index: int, weight: float) -> Setup:
    key, weights = setup.derived.slots[index].key, setup.answers.of_model(setup.model).weights
    usual = _untyped(setup, setup.answers).get(key, setup.problem.goals[index]).weight
    return _in_model(setup, weights=with_entry(weights, key, weight, usual))


def with_method(setup: Setup, **changes: Any) -> Setup:
    """A typed margin takes the place of the one that an offer pinned."""
    setup.problem.method.changed(**changes | {"as_published": False})
    own = setup.answers.of_model(setup.model)
    pins = own.pins.changed(exact=False) if own.pins and "good_enough" in changes else own.pins
    return _in_model(setup, method=own.method | written(changes), pins=pins)


def with_forecast(setup: Setup, name: ForecastName) -> Setup:
    """The everyday models share one. A paper's model has its own."""
    if setup.model in EVERYDAY:
        return setup.saying(forecast_name=name)
    return _in_model(setup, forecast_name=None if name == "history" else name)


def relaxing(setup: Setup, moves: Iterable[Relaxed]) -> Setup:
    """Type the levels that a remedy names. A target keeps its other side."""
    results = setup.solution.goals
    levels = {k: {"aspiration": r.aspiration, "limit": r.limit} for k, r in enumerate(results)}
    for move in moves:
        given = (("aspiration", move.aspiration), ("limit", move.limit))
        new, own = {name: v for name, v in given if v is not None}, levels[move.goal]
        for name, level in new.items():
            low, high = ends(own[name])
            pair = (level, high) if move.sign > 0 else (low, level)
            own[name] = pair if results[move.goal].goal.direction == "about" else level
        setup = typing(setup, move.goal, **{name: own[name] for name in new})
    return setup


def adding(setup: Setup, goal: Goal) -> Setup:
    """It gets any levels that were typed for it before."""
    if on_tax(goal):
        goal.criterion.formula(setup.universe)
    changed = setup.answers.of_model(setup.model)
    key = key_of(goal, _untyped(setup, setup.answers))
    if key in changed.removed:
        back = setup.answers.in_model(setup.model, removed=sorted(set(changed.removed) - {key}))
        if key in _untyped(setup, back):
            return setup.with_answers(back)
    return _in_model(setup, added=changed.added | {key: goal})


def removing(setup: Setup, index: int) -> Setup:
    if len(setup.problem.goals) == 1:
        raise InputError("A portfolio needs at least one goal. Add another before removing this.")
    key, changed = setup.derived.slots[index].key, setup.answers.of_model(setup.model)
    without = setup.answers.in_model(setup.model, added=with_entry(changed.added, key, None, None))
    if key in _untyped(setup, without):
        without = without.in_model(setup.model, removed=sorted({*changed.removed, key}))
    return setup.with_answers(without)


def with_the_models_goals(setup: Setup) -> Setup:
    return _in_model(setup, added={}, removed=())


def pinning(setup: Setup, pinned: bool) -> Setup:
    """Hold the automatic levels where they are, or let every pin go. Typed ones stay either way."""
    if not pinned:
        return _in_model(setup, pins=None)
    levels = {
        slot.key: written(
            {
                name: getattr(result, name)
                for name in ("aspiration", "limit")
                if getattr(slot, name) in ("automatic", "pinned") and result.levels.ramps
            }
        )
        for slot, result in zip(setup.derived.slots, setup.solution.goals, strict=True)
    }
    return _in_model(setup, pins=Pins(basis=setup.basis, levels=levels))


def _untyped(setup: Setup, answers: Answers) -> dict[str, Goal]:
    gain = gain_key(answers.in_money, setup.plan)
    return goals_of(answers, setup.model, setup.universe, paper_of(setup.dataset), gain)


def _in_model(setup: Setup, **changes: Any) -> Setup:
    return setup.with_answers(setup.answers.in_model(setup.model, **changes))
