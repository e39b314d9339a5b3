"""What was promised on the past, beside what the following period delivered."""

import datetime
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fuzzyport_core._text import listed, lowered
from fuzzyport_core._types import Floats
from fuzzyport_core.analysis.evidence.wealth import drifted
from fuzzyport_core.criteria.base import Criterion
from fuzzyport_core.criteria.variance import OfCovariance
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast.rates import Rates, as_known_then
from fuzzyport_core.market import windows
from fuzzyport_core.market.asset_table import KNOWN_COLUMNS, TRIANGLE_PARTS, column_label
from fuzzyport_core.market.today import has_today, risky, todays_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import LimitResult, Solution
from fuzzyport_core.solving.solve import solve
from fuzzyport_core.solving.standing import group_at, limit_of

SURVIVORS = (
    "Assets chosen today are the ones that survived and did well enough to be noticed. "
    "That flatters every result here, equal weight included."
)


@dataclass(frozen=True, eq=False)
class Holdout:
    #: Solved on the earlier rows alone. Its goals' values are the promises.
    solution: Solution
    #: Per goal, or None where the data cannot tell.
    delivered: tuple[float | None, ...]
    equal_weight: tuple[float | None, ...]
    #: The dates or labels of the rows that it was checked on.
    checked: pd.Index
    notes: tuple[str, ...]
    #: Per group and then per bound, what the later period made of it. None where it cannot tell.
    limits: tuple[LimitResult | None, ...] = ()
    #: With an account, what today's weights would have delivered.
    today: tuple[float | None, ...] | None = None

    @property
    def held(self) -> tuple[bool | None, ...]:
        return limits_held(self.solution, self.delivered)


def holdout(
    universe: Universe,
    problem: Problem,
    until: int | str | datetime.date,
    periods: int | None = None,
) -> Holdout:
    """Fit up to a date, or on a number of rows, and check on the next `periods` or all the rest."""
    index = windows.returns_of(universe, "A hold-out check").index
    split = until if isinstance(until, int) else _rows_until(index, until)
    stop = len(index) if periods is None else min(split + periods, len(index))
    if split < 2 or stop - split < 2:
        raise InputError("Leave at least 2 rows to fit on and 2 to check on. Choose another split.")
    fitted, later = windows.window(universe, 0, split), windows.window(universe, split, stop)
    solution = solve(fitted, as_of_then(problem, fitted))
    x = solution.weights.to_numpy()
    today = todays_weights(universe, "Today's portfolio") if has_today(universe) else None
    return Holdout(
        solution,
        delivered(problem, fitted, later, x),
        delivered(problem, fitted, later, equal_weights(universe)),
        index[split:stop],
        (*solution.notes, *hindsight(universe, problem)),
        limits_delivered(problem, fitted, later, x),
        None if today is None else delivered(problem, fitted, later, today),
    )


def as_of_then(problem: Problem, fitted: Universe) -> Problem:
    """Without today's rates, which no earlier date knew."""
    return problem.changed(forecast=as_known_then(problem.forecast, fitted))


def _rows_until(index: pd.Index, day: str | datetime.date) -> int:
    try:
        return int((index <= pd.Timestamp(day)).sum())
    except (TypeError, ValueError):
        raise InputError(
            f"Cannot split the rows at '{day}'. Give a date, or a number of rows."
        ) from None


def equal_weights(universe: Universe) -> Floats:
    """Over the risky assets."""
    return np.asarray(risky(universe) / risky(universe).sum())


def delivered(
    problem: Problem, fitted: Universe, later: Universe, x: Floats
) -> tuple[float | None, ...]:
    later = windows.history_alone(later)
    return tuple(measured(goal.criterion, fitted, later, x) for goal in problem.goals)


def measured(criterion: Criterion, fitted: Universe, later: Universe, x: Floats) -> float | None:
    try:
        return criterion.delivered(fitted, later, x)
    except InputError:
        return None


def limits_delivered(
    problem: Problem, fitted: Universe, later: Universe, x: Floats
) -> tuple[LimitResult | None, ...]:
    """A group's weight once the period has let it drift, and a bound's figure over the period."""
    at_the_end = drifted(x, windows.returns_of(later, "A check").to_numpy())[1]
    found: list[LimitResult | None] = [
        group_at(later, group, at_the_end) for group in problem.constraints.groups
    ]
    later = windows.history_alone(later)
    for bound in problem.constraints.bounds:
        value = measured(bound.criterion, fitted, later, x)
        scale = 1.0 if value is None else bound.criterion.formula(fitted).scale
        found.append(None if value is None else limit_of(bound, value, scale))
    return tuple(found)


def limits_held(solution: Solution, values: tuple[float | None, ...]) -> tuple[bool | None, ...]:
    """A goal in no conflict has no limit to hold."""
    return tuple(
        None if value is None or not result.levels.ramps else result.levels.uncapped(value) >= -1e-6
        for result, value in zip(solution.goals, values, strict=True)
    )


def fixed_figures(universe: Universe, problem: Problem) -> list[str]:
    """What the problem takes from the investor's tables, and not from the history."""
    criteria = [each.criterion for each in (*problem.goals, *problem.constraints.bounds)]
    columns = [column for criterion in criteria for column in criterion.fixed_columns()]
    if problem.forecast.name == "equilibrium":
        columns.append("market_weight")
    filled = universe.assets.dropna(axis=1, how="all")
    found = [_figure_name(column) for column in columns if column in filled]
    found = list(dict.fromkeys(found))
    if universe.covariance is not None and any(isinstance(c, OfCovariance) for c in criteria):
        found.append("covariance")
    return found


def _figure_name(column: str) -> str:
    subject, _, part = column.partition("_")
    in_triangle = column in KNOWN_COLUMNS and part in TRIANGLE_PARTS
    return f"{subject} triangles" if in_triangle else lowered(column_label(column))


def _rates_used(universe: Universe, problem: Problem) -> str:
    bills = universe.names[universe.classes.among("cash") & risky(universe)]
    if len(bills):
        used = f"cash pays what {listed(bills)} last did, and ten-year bonds a point more"
    else:
        unknown = problem.forecast.changed(cash_rate=None, bond_yield=None)
        used = f"{Rates.of(unknown, universe.risk_free_rate)}. Add bills to the data for their own"
    return f"Today's rates were not known in the past. In each window, {used}."


def hindsight(universe: Universe, problem: Problem) -> list[str]:
    """What a test on the past cannot keep from knowing the future."""
    notes = []
    if fixed := fixed_figures(universe, problem):
        notes.append(
            f"The figures for {listed(fixed)} are fixed in your tables, and the same in every "
            "window. They carry hindsight."
        )
    typed = [g for g in problem.goals if g.aspiration is not None or g.limit is not None]
    if typed:
        notes.append(
            f"The levels of {listed(lowered(goal.title) for goal in typed)} "
            "are as you set them, in "
            "every window. If you chose them after seeing this history, they carry hindsight."
        )
    if problem.forecast.name == "rates":
        notes.append(_rates_used(universe, problem))
    elif problem.forecast.name != "history" and universe.risk_free_rate is not None:
        notes.append(
            "Every window's forecast builds on today's risk-free rate, not on its own time's."
        )
    if problem.forecast.views:
        notes.append("Your views are today's, and the same in every window. They carry hindsight.")
    uses_yields = any("dividend" in goal.criterion.name for goal in problem.goals)
    if uses_yields and universe.dividends is not None and universe.closes is None:
        notes.append(
            "Past yields use the loaded prices. If these are adjusted, they carry hindsight."
        )
    if has_today(universe):
        notes.append(
            "Today's weights are largest in what has done best, so their record carries hindsight."
        )
    notes += dict.fromkeys(r.hindsight for r in problem.constraints.rules(universe) if r.hindsight)
    measured = (*problem.goals, *problem.constraints.bounds)
    notes += dict.fromkeys(m.criterion.hindsight for m in measured if m.criterion.hindsight)
    if problem.method.good_enough is not None:
        notes.append(
            "Each window takes the smallest change from today's account, not from the window "
            "before. That carries hindsight too."
        )
    return [*notes, SURVIVORS]
