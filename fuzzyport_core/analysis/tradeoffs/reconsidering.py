"""Not satisfied? Each goal is to get better, stay as it is, or give way, as in NIMBUS."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Literal

import pandas as pd

from fuzzyport_core.analysis.tradeoffs.explanation import traded
from fuzzyport_core.analysis.tradeoffs.steering import (
    Suggestion,
    adopt,
    at_its_best,
    gain,
    looser_rules,
)
from fuzzyport_core.errors import FuzzyPortError, InputError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.goal import Goal, Level, Levels, ends
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import GoalResult, Solution
from fuzzyport_core.solving.questions.workspace import Workspace
from fuzzyport_core.solving.solve import solve

Verdict = Literal["better", "as it is", "may give"]
MOST = 3
#: A smaller share of a goal's usual spread is no change.
NOTICED = 1e-4
#: Shares of the distance between a goal's levels: a small step, and the largest that can be had.
SMALL, LARGE = (0.1, 0.03, 0.01), (0.5, 0.25)
#: How far δ, ρ or a probability is lowered, and τ moved.
LESS_SURE, TAU_STEP = 0.05, 0.2
#: The options that move every portfolio's figure, and the automatic levels with it.
CAUTIONS = ("rho", "delta", "probability")
Changes = Iterator[tuple[str, Problem]]


def reconsider(
    universe: Universe, problem: Problem, solution: Solution, verdicts: Sequence[Verdict]
) -> list[Suggestion]:
    """Up to three portfolios that do as asked, each solved from the settings that it names."""
    if "better" not in verdicts:
        raise InputError("Say which goal should get better.")
    space = Workspace.of(universe, problem)
    gainers, payers = (
        [k for k, v in enumerate(verdicts) if v == w] for w in ("better", "may give")
    )
    offered: list[pd.Series] = []

    def as_asked(changes: Changes) -> Iterator[Suggestion]:
        for text, changed in changes:
            try:
                after = solve(universe, changed, prove=not solution.awaits_proof)
            except FuzzyPortError:
                continue
            new = all((after.weights - each).abs().max() > 1e-4 for each in offered)
            if new and _does_as_asked(space, solution, after, verdicts):
                offered.append(after.weights)
                yield Suggestion(text, changed, after)

    def steps(text: str, sizes: Sequence[float]) -> Changes:
        for size in sizes:
            if values := _values_after(space, solution, gainers, payers, size):
                for changed in _leading_to(problem, solution, values, gainers, payers):
                    yield text, changed

    by_levels = chain(
        islice(as_asked(steps("A small step", SMALL)), 1),
        islice(as_asked(steps("A large step", LARGE)), 1),
    )
    by_balance = islice(as_asked(_by_balance(problem, solution, gainers)), 2)
    by_caution = islice(as_asked(_less_sure(problem, solution, gainers)), 1)
    by_rules = as_asked(iter(looser_rules(space, problem, solution, gainers)))
    # Aryanezhad's algorithm moves τ, δ and ρ before it moves the levels.
    blends = problem.method.name == "compensatory"
    ways = (by_balance, by_caution, by_levels) if blends else (by_levels, by_balance, by_caution)
    return list(islice(chain(*ways, by_rules), MOST))


def _does_as_asked(
    space: Workspace, before: Solution, after: Solution, verdicts: Sequence[Verdict]
) -> bool:
    def heeded(verdict: Verdict, old: GoalResult, value: float) -> bool:
        moved = gain(old, value) / space.formula(old.goal).scale
        if verdict == "better":
            return moved > NOTICED and old.unit.show(value) != old.unit.show(old.value)
        if verdict == "as it is":
            return moved > -NOTICED
        # It gives only as far as the worst that the investor said they could accept.
        typed = (old.goal.limit, old.goal.tolerance) != (None, None)
        return not typed or moved >= 0 or old.levels.uncapped(value) > -1e-6

    # At another δ, ρ or probability the same portfolio has another figure, which is no gain.
    x = space.unlabelled(after.weights)
    values = [space.formula(result.goal).value(x) for result in before.goals]
    return after.status != "limits_unreachable" and all(map(heeded, verdicts, before.goals, values))


def _values_after(
    space: Workspace, solution: Solution, gainers: Sequence[int], payers: Sequence[int], step: float
) -> list[float] | None:
    # With none to give way, a step may still be free, as it is short of the smallest change.
    others = payers or [k for k in range(len(solution.goals)) if k not in gainers]
    if (y := traded(space, solution, gainers, others or gainers, step)) is None:
        return None
    values = [space.formula(result.goal).value(y) for result in solution.goals]
    # Short of the front, goals may gain more than was asked. That would only cost trades.
    for k, result in enumerate(solution.goals if solution.best_score is not None else ()):
        span = min((abs(ramp.aspiration - ramp.limit) for ramp in result.levels.ramps), default=0)
        asked, gained = step * span * (k in gainers), gain(result, values[k])
        if gained > asked and (asked or k not in gainers):
            values[k] = result.value + (values[k] - result.value) * asked / gained
    return values


def _leading_to(
    problem: Problem,
    solution: Solution,
    values: list[float],
    gainers: Sequence[int],
    payers: Sequence[int],
) -> Iterator[Problem]:
    """First by hoping for less of the others. Else these values become the hopes themselves."""
    reached = [result.levels.uncapped(v) for result, v in zip(solution.goals, values, strict=True)]
    adopted, anchor = adopt(problem, solution, values), min(gainers, key=reached.__getitem__)
    method, goals = problem.method, list(adopted.goals)
    # Hopes beyond these values would be chased at any cost in trades.
    free = solution.best_score is None
    if free and method.name in ("max_min", "weighted_max_min") and not method.as_published:
        # The weakest goal counts, so a portfolio on which all are equally weak is the best.
        weights = [goal.weight if method.name != "max_min" else 1.0 for goal in goals]
        shares = [reached[anchor] * weight / weights[anchor] for weight in weights]
        if all(0.05 < s < 1 for s in shares) and all(g.direction != "about" for g in goals):
            level = [_satisfied_by(goal, share) for goal, share in zip(goals, shares, strict=True)]
            level[anchor] = problem.goals[anchor]
            yield adopted.changed(goals=level)
    for k in payers:
        if reached[k] >= 1 and problem.goals[k].has_typed_levels:
            goals[k] = problem.goals[k]
    yield adopted.changed(goals=goals)


def _satisfied_by(goal: Goal, share: float) -> Goal:
    """With its hope moved on, so that the present one satisfies it by this share."""
    assert isinstance(goal.aspiration, float) and isinstance(goal.limit, float)
    linear = goal.curve.inverse(share) if goal.curve else share
    return goal.changed(aspiration=goal.limit + (goal.aspiration - goal.limit) / linear)


def _by_balance(problem: Problem, solution: Solution, gainers: Sequence[int]) -> Changes:
    method, pinned = problem.method, at_its_best(problem.with_levels(solution.levels))
    for words, step in (("more", TAU_STEP), ("less", -TAU_STEP)):
        tau = round(min(max(method.tau + step, 0.0), 1.0), 6)
        if method.name == "compensatory" and tau != method.tau:
            changed = pinned.changed(method=pinned.method.changed(tau=tau))
            yield f"Count the weakest goal {words}", changed
    if method.name in ("compensatory", "additive"):
        for k in gainers:
            pinned = pinned.with_goal(k, weight=3 * problem.goals[k].weight)
        yield "Give it more weight", pinned


def _less_sure(problem: Problem, solution: Solution, gainers: Sequence[int]) -> Changes:
    for option in CAUTIONS:
        changed = pinned = at_its_best(problem.with_levels(solution.levels))
        for k in gainers:
            # A milder idea of a bad year is no gain to an investor. The papers do move theirs.
            criterion = problem.goals[k].criterion
            sure = None if criterion.everyday else dict(criterion).get(option)
            if sure is not None and sure - LESS_SURE >= 0.5 - 1e-9:
                changed = changed.with_goal(k, **{option: round(sure - LESS_SURE, 6)})
        if changed is not pinned:
            yield "Ask to be less sure", changed


def can_blend(first: Problem, second: Problem) -> bool:
    mine, theirs = ([(g.criterion.name, g.direction) for g in p.goals] for p in (first, second))
    return mine == theirs


def blend(
    first: tuple[Problem, Solution], second: tuple[Problem, Solution], share: float
) -> Problem:
    """Levels, weights, δ, ρ and τ this share of the way. All else is the nearer problem's."""
    nearer = (first, second)[share > 0.5][0]
    if share in (0, 1):
        return nearer

    def between(one: float, other: float) -> float:
        return float(f"{one + share * (other - one):.12g}")

    def level(one: Level, other: Level) -> Level:
        low, high = map(between, ends(one), ends(other))
        return (low, high) if isinstance(one, tuple) or isinstance(other, tuple) else low

    goals = []
    for own, a, b in zip(nearer.goals, first[1].goals, second[1].goals, strict=True):
        options = {
            name: between(value, other)
            for name, value in a.goal.criterion
            if isinstance(value, float)
            and isinstance(other := getattr(b.goal.criterion, name), float)
        }
        goal = own.changed(weight=between(a.goal.weight, b.goal.weight), **options)
        if a.levels.ramps and b.levels.ramps:
            goal = goal.with_levels(
                Levels(level(a.aspiration, b.aspiration), level(a.limit, b.limit))
            )
        goals.append(goal)
    tau = between(first[0].method.tau, second[0].method.tau)
    return nearer.changed(goals=goals, method=nearer.method.changed(tau=tau))
