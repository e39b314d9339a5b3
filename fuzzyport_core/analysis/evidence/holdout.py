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
from fuzzyport_core.notes import Note, Noted, evidence
from fuzzyport_core.notes.evidence import tally
from fuzzyport_core.solving.solve import solve
from fuzzyport_core.solving.standing import group_at, limit_of


@dataclass(frozen=True, eq=False)
class Holdout(Noted):
    #: Solved on the earlier rows alone. Its goals' values are the promises.
    solution: Solution
    #: Per goal, or None where the data cannot tell.
    delivered: tuple[float | None, ...]
    equal_weight: tuple[float | None, ...]
    #: The dates or labels of the rows that it was checked on.
    checked: pd.Index
    facts: tuple[Note, ...]
    #: Per goal, whether its limit held. None where it was not tested.
    held: tuple[bool | None, ...]
    #: Per group and then per bound, what the later period made of it. None if not tested.
    limits: tuple[LimitResult | None, ...] = ()
    #: With an account, what today's weights would have delivered.
    today: tuple[float | None, ...] | None = None

    @property
    def tally(self) -> str:
        """How many held: '2 of 4 (1 not tested)'."""
        return tally([*self.held, *(each.held if each else None for each in self.limits)])


def holdout(
    universe: Universe,
    problem: Problem,
    until: int | str | datetime.date,
    periods: int | None = None,
) -> Holdout:
    """Solve `problem` on the earlier rows of `universe`, and check it on the later ones.

    until: the last date to fit on, or a whole number of rows.
    periods: how many rows to check on. The default is all the rest.

    Gives the `solution`, `limits` and `notes`, and per goal: whether its limit `held`, and in its
    own unit what was `delivered`, beside `equal_weight` and `today`.

    >>> len(holdout(universe, problem, until="2019-12-31").delivered)
    2
    """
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
        (*solution.facts, *hindsight(universe, problem)),
        limits_held(solution, problem, fitted, later),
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


def can_confirm(criterion: Criterion, fitted: Universe, later: Universe, x: Floats) -> bool:
    """Not if the period is too short for the figure, or if the figure owes nothing to it."""
    rows = len(windows.returns_of(later, "A check"))
    if criterion.spans_a_year and rows < round(later.periods_per_year):
        return False
    tables_alone = windows.without_history(windows.history_alone(later))
    return measured(criterion, fitted, tables_alone, x) is None


def limits_delivered(
    problem: Problem, fitted: Universe, later: Universe, x: Floats
) -> tuple[LimitResult | None, ...]:
    """A group's weight once the period has let it drift, and a bound's figure over the period."""
    at_the_end = drifted(x, windows.returns_of(later, "A check").to_numpy())[1]
    found: list[LimitResult | None] = []
    for group in problem.constraints.groups:
        limit = group_at(later, group, at_the_end)
        # Drift moves a weight, but neither a count of holdings nor a purchase.
        found.append(None if limit.held and (group.min, group.max) == (None, None) else limit)
    later = windows.history_alone(later)
    for bound in problem.constraints.bounds:
        if (value := measured(bound.criterion, fitted, later, x)) is None:
            found.append(None)
            continue
        limit = limit_of(bound, value, bound.criterion.formula(fitted).scale)
        tested = not limit.held or can_confirm(bound.criterion, fitted, later, x)
        found.append(limit if tested else None)
    return tuple(found)


def limits_held(
    solution: Solution, problem: Problem, fitted: Universe, later: Universe
) -> tuple[bool | None, ...]:
    """Per goal, or None if it was not tested. A goal in no conflict has no limit to test."""
    x, found = solution.weights.to_numpy(), list[bool | None]()
    for result, value in zip(solution.goals, delivered(problem, fitted, later, x), strict=True):
        if value is None or not result.levels.ramps:
            found.append(None)
        elif result.levels.uncapped(value) < -1e-6:
            found.append(False)
        else:
            found.append(can_confirm(result.goal.criterion, fitted, later, x) or None)
    return tuple(found)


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


def _rates_used(universe: Universe, problem: Problem) -> Note:
    bills = universe.names[universe.classes.among("cash") & risky(universe)]
    if len(bills):
        used = f"cash pays what {listed(bills)} last did, and ten-year bonds a point more"
    else:
        unknown = problem.forecast.changed(cash_rate=None, bond_yield=None)
        used = f"{Rates.of(unknown, universe.risk_free_rate)}. Add bills to the data for their own"
    return evidence.rates_then(used)


def hindsight(universe: Universe, problem: Problem) -> list[Note]:
    """What a test on the past cannot keep from knowing the future."""
    notes = []
    if fixed := fixed_figures(universe, problem):
        notes.append(evidence.fixed_figures(fixed))
    typed = [g for g in problem.goals if g.aspiration is not None or g.limit is not None]
    if typed:
        notes.append(evidence.typed_levels(goal.title for goal in typed))
    if problem.forecast.name == "rates":
        notes.append(_rates_used(universe, problem))
    elif problem.forecast.name != "history" and universe.risk_free_rate is not None:
        notes.append(evidence.todays_risk_free_rate())
    if problem.forecast.views:
        notes.append(evidence.todays_views())
    uses_yields = any("dividend" in goal.criterion.name for goal in problem.goals)
    if uses_yields and universe.dividends is not None and universe.closes is None:
        notes.append(evidence.adjusted_yields())
    if has_today(universe):
        notes.append(evidence.todays_weights())
    criteria = [each.criterion for each in (*problem.goals, *problem.constraints.bounds)]
    stated = [rule.hindsight for rule in problem.constraints.rules(universe)]
    stated += [criterion.hindsight for criterion in criteria]
    notes += map(evidence.stated_hindsight, dict.fromkeys(filter(None, stated)))
    if problem.method.good_enough is not None:
        notes.append(evidence.change_from_today())
    return [*notes, evidence.survivorship()]
