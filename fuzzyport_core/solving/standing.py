"""How any portfolio stands with a problem: the proposed one, today's, or one after rounding."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzyport_core._text import listed, lowered, percent
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.criteria.base import PERCENT, Unit
from fuzzyport_core.forecast.outlook import outlook
from fuzzyport_core.market.asset_table import column_label
from fuzzyport_core.market.today import has_today, todays_allocation, todays_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.constraints import Bound, Constraints, Group
from fuzzyport_core.model.goal import ends
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import GoalResult, GoalToday, LimitResult, Solution, Today
from fuzzyport_core.solving.basis.region import (
    Region,
    Rule,
    kept_assets,
    members_of,
    rules_of,
    weight_bounds,
)

#: A limit is broken by more than this share of its scale. Less is a solver's tolerance.
SLACK = 2e-5


def completed(universe: Universe, problem: Problem, solution: Solution) -> Solution:
    """With its outlook and limits and, if there is an account, today's portfolio beside it."""
    universe = problem.applied_to(universe)
    ordered, ledger = universe.by_name, universe.ledger
    x = solution.weights.to_numpy()[universe.names.argsort()]
    return replace(
        solution,
        limits=limits_at(ordered, problem.constraints, x),
        outlook=outlook(ordered, x),
        today=_today(universe, problem, solution.goals) if has_today(universe) else None,
        outside=None if ledger is None else dict(ledger.outside),
    )


def _today(universe: Universe, problem: Problem, results: Sequence[GoalResult]) -> Today:
    ordered, constraints = universe.by_name, problem.constraints
    x = todays_weights(ordered, "Today's portfolio")
    kept = np.asarray(ordered.names.isin(kept_assets(ordered, constraints.keep)))
    goals, score = judged(ordered, problem, results, x)
    limits, broken = ordered.memo.get(
        ("today", constraints),
        lambda: (
            limits_at(ordered, constraints, x),
            tuple(breaches(ordered, constraints, x, kept)),
        ),
    )
    weights = universe.memo.get("today", lambda: todays_allocation(universe))
    return Today(weights.copy(deep=False), score, goals, limits, broken)


def judged(
    universe: Universe, problem: Problem, results: Sequence[GoalResult], x: Floats
) -> tuple[tuple[GoalToday, ...], float]:
    """Each goal's value and satisfaction at a solution's levels, and the score."""
    goals = []
    for result in results:
        goal = result.goal
        value = goal.criterion.with_idle_cash(universe, x)
        satisfaction = result.levels.satisfaction(value)
        if not result.levels.ramps:
            # A goal in no conflict has one level, which is met or not.
            shortfall = goal.sign * (ends(result.aspiration)[0] - value)
            satisfaction = float(shortfall <= SLACK * goal.criterion.formula(universe).scale)
        goals.append(GoalToday(value, satisfaction))
    weights = [goal.weight for goal in problem.goals]
    return tuple(goals), problem.method.score([goal.satisfaction for goal in goals], weights)


def limit_of(
    rule: Group | Bound, value: float, scale: float = 1.0, assets: int | None = None
) -> LimitResult:
    """`assets` is how many of a group are held."""
    counts, miscounted = dict[str, int](), False
    if isinstance(rule, Group):
        label, unit = f"{column_label(rule.column)}: {rule.value}", PERCENT
        counts = {
            key: n for key in ("min_assets", "max_assets") if (n := getattr(rule, key)) is not None
        }
        if counts and assets is not None:
            counts["assets"] = assets
            miscounted = (
                not counts.get("min_assets", 0) <= assets <= counts.get("max_assets", assets)
            )
    else:
        label, unit = rule.criterion.title, rule.criterion.unit
    below = rule.min is not None and value < rule.min - SLACK * scale
    above = rule.max is not None and value > rule.max + SLACK * scale
    return LimitResult(
        label, value, rule.min, rule.max, unit, not (below or above or miscounted), counts
    )


def group_at(universe: Universe, group: Group, x: Floats) -> LimitResult:
    members = members_of(universe, group)
    return limit_of(group, float(members @ x), assets=int(members @ (x > 0)))


def limits_at(universe: Universe, constraints: Constraints, x: Floats) -> tuple[LimitResult, ...]:
    groups = [group_at(universe, group, x) for group in constraints.groups]
    bounds = [
        limit_of(b, b.criterion.with_idle_cash(universe, x), b.criterion.formula(universe).scale)
        for b in constraints.bounds
    ]
    return (*groups, *bounds)


def breaches(universe: Universe, constraints: Constraints, x: Floats, exempt: Mask) -> list[str]:
    """Each constraint that `x` breaks, with its figure. `exempt` assets have no bounds to keep."""
    rules = rules_of(universe, constraints.changed(keep=(), no_selling=False))
    (lower, upper), found = weight_bounds(universe, constraints), []
    for bounds, past, words in (
        (upper, (x > upper + 1e-9) & (upper < 1), "over the cap"),
        (lower, (x < lower - 1e-9) & (lower > 0), "under the least weight"),
    ):
        assets = np.flatnonzero(past & ~exempt).tolist()
        each = (f"{universe.names[i]} ({_apart(x[i], bounds[i], PERCENT)})" for i in assets)
        found += [f"{words} for {listed(each, 4)}"] * bool(len(assets))
    names = [f"weight in {group.value}" for group in constraints.groups]
    names += [lowered(bound.criterion.title) for bound in constraints.bounds]
    for name, limit in zip(names, limits_at(universe, constraints, x), strict=True):
        high = limit.max is not None and limit.value > limit.max
        end = limit.max if high else limit.min
        if not limit.held and end is not None and (high or limit.value < end):
            word = "over the ceiling" if high else "under the floor"
            found.append(f"{word} on {name} ({_apart(limit.value, end, limit.unit)})")
    return found + [text for rule in rules if (text := _other_breach(universe, rule, x, exempt))]


def _apart(value: float, limit: float, unit: Unit) -> str:
    """With enough digits to tell the two apart."""
    shown = unit.show(value), unit.show(limit)
    if shown[0] == shown[1]:
        first, second = (f"{unit.factor * each:.7g}{unit.symbol}" for each in (value, limit))
        return f"{first} against {second}"
    return f"{shown[0]} against {shown[1]}"


def _other_breach(universe: Universe, rule: Rule, x: Floats, exempt: Mask) -> str | None:
    if rule.key.startswith(("min_weight", "max_weight", "formula")):
        return None
    alone, held = Region.of(universe, [rule]), x > 0
    if alone.holdings is None:
        return f"under {rule}" if alone.program.violation(x) > SLACK else None
    if rule.key.startswith("min_holding"):
        small = np.flatnonzero(held & ~exempt & (x < alone.holdings.least - 1e-9)).tolist()
        each = (f"{universe.names[i]} ({percent(x[i])})" for i in small)
        return f"under {rule} for {listed(each, 4)}" if len(small) else None
    figure = (held if rule.members is None else held & rule.members).sum()
    figure = alone.holdings.costs[held].sum() if rule.key == "fixed_cost_budget" else figure
    side = "under" if rule.sign > 0 else "over"
    return None if alone.holdings.allows(held) else f"{side} {rule}, with {figure:,.6g}"
