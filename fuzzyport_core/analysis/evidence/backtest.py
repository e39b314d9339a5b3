"""Walk forward: choose weights on each window alone, and hold them through what came next."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from fuzzyport_core._memo import Memo
from fuzzyport_core._types import Floats, Progress, unreported
from fuzzyport_core._workers import preload
from fuzzyport_core.analysis.evidence import parallel
from fuzzyport_core.analysis.evidence.holdout import (
    as_of_then,
    equal_weights,
    hindsight,
    limits_delivered,
    limits_held,
)
from fuzzyport_core.analysis.evidence.limit_record import (
    LimitRecord,
    findings,
    over_the_whole_track,
    record_of,
    share_held,
)
from fuzzyport_core.analysis.evidence.wealth import Track, drifted, track
from fuzzyport_core.analysis.portfolio.verdict import STATUS_LABELS
from fuzzyport_core.criteria.shapes import Factor, Quadratic
from fuzzyport_core.criteria.turnover import Turnover
from fuzzyport_core.errors import FuzzyPortError, InputError
from fuzzyport_core.forecast import past
from fuzzyport_core.market import statistics, windows
from fuzzyport_core.market.series import row_name
from fuzzyport_core.market.today import has_today, todays_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import LimitResult
from fuzzyport_core.notes import Note, Noted, as_note, evidence, measures, refusals
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import Program, Row, Term
from fuzzyport_core.solving.formulation.simplex import without_dust
from fuzzyport_core.solving.searches.optimise import optimise
from fuzzyport_core.solving.solve import solve

preload(__name__)

DEFAULT_COST = 0.001
UNSOLVED = "unsolved"
TRACK_LABELS = {
    "portfolio": "Your portfolio",
    "today": "Today's weights",
    "equal_weight": "Equal weight",
    "least_variance": "Least variance",
    "market": "Market",
}


@dataclass(frozen=True, eq=False)
class Rebalance:
    #: The last date that it saw.
    date: str
    status: str
    weights: pd.Series
    #: Per goal, whether the following period stayed within its limit. None if it was not tested.
    held: tuple[bool | None, ...]
    #: Why the window could not be solved.
    reason: str = ""


@dataclass(frozen=True, eq=False)
class Backtest(Noted):
    rebalances: tuple[Rebalance, ...]
    #: Periods by tracks, after costs.
    returns: pd.DataFrame
    #: Tracks by yearly figures.
    summary: pd.DataFrame
    #: Per goal, the share of all windows in which its limit was tested and held.
    limits_held: tuple[float | None, ...]
    facts: tuple[Note, ...]
    #: Per group and then per bound. None where no window tested it.
    limits: tuple[LimitRecord | None, ...] = ()
    #: Those of the facts that tell how a limit fared, or that it was not tested.
    findings: tuple[Note, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The result as `fuzzyport backtest --format json` prints it."""
        dates = [row_name(label) for label in self.returns.index]
        figures = self.summary.astype(object).where(self.summary.notna(), None).to_dict("index")
        return {
            "rebalances": [
                {
                    "date": r.date,
                    "status": r.status,
                    "weights": r.weights.to_dict(),
                    "reason": r.reason,
                }
                for r in self.rebalances
            ],
            "returns": {
                name: dict(zip(dates, c.tolist(), strict=True)) for name, c in self.returns.items()
            },
            "summary": {**figures, "limits_held": list(self.limits_held)},
            "limits": [each and each.to_dict() for each in self.limits],
            "notes": list(self.notes),
        }


@dataclass(frozen=True, eq=False)
class _Fit:
    status: str
    weights: Floats | None
    held: tuple[bool | None, ...]
    least_variance: Floats
    error: FuzzyPortError | None = None
    facts: tuple[Note, ...] = ()
    limits: tuple[LimitResult | None, ...] | None = None


def backtest(
    universe: Universe,
    problem: Problem,
    train: int,
    test: int,
    cost: float = DEFAULT_COST,
    *,
    expanding: bool = False,
    progress: Progress = unreported,
) -> Backtest:
    """Walk `problem` forward through the history of `universe`, solving anew for each window.

    train, test: how many rows to fit on, and for how many to hold.
    cost: a fraction of each trade.
    expanding: fit on all earlier rows, and not only on the last `train`.

    Gives `rebalances`, `returns` (fractions per period, after costs), a yearly `summary`, per goal
    the share `limits_held`, `limits` and `notes`.

    >>> len(backtest(universe, problem, train=60, test=30).rebalances)
    2
    """
    # Sorted once here, and so not again for each window.
    names, universe = universe.names, universe.by_name
    returns = windows.returns_of(universe, "A backtest")
    _check(len(returns), train, test, cost)
    splits = range(train, len(returns), test)
    jobs = [
        (
            windows.window(universe, 0 if expanding else at - train, at),
            windows.window(universe, at, at + test),
            problem,
        )
        for at in splits
    ]
    criteria = [each.criterion for each in (*problem.goals, *problem.constraints.bounds)]
    if any(isinstance(criterion, Turnover) for criterion in criteria):
        fits = _in_sequence(jobs, progress)
    else:
        fits = parallel.each(_fit, jobs, "window", progress)
    if all(fit.error for fit in fits):
        first = fits[0].error
        assert first is not None
        raise type(first)(as_note(first).under("No window could be solved."))
    even, targets = equal_weights(universe), list[Floats]()
    for fit in fits:
        targets.append(fit.weights if fit.weights is not None else targets[-1] if targets else even)
    today = [todays_weights(universe, "A backtest")] * len(fits) if has_today(universe) else None
    followed = {
        "portfolio": targets,
        **({"today": today} if today else {}),
        "equal_weight": [even] * len(fits),
        "least_variance": [fit.least_variance for fit in fits],
    }
    tracks = {
        name: track(returns.iloc[train:], each, test, cost, even > 0)
        for name, each in followed.items()
    }
    if universe.market is not None:
        tracks["market"] = Track(universe.market.iloc[train:], np.zeros(0))
    order = universe.names.get_indexer(names)
    rebalances = tuple(
        Rebalance(
            row_name(returns.index[at - 1]),
            fit.status,
            pd.Series(x[order], names),
            fit.held,
            str(fit.error or ""),
        )
        for at, fit, x in zip(splits, fits, targets, strict=True)
    )
    goals = list(zip(*(fit.held for fit in fits), strict=True))
    earned = pd.DataFrame({name: each.returns for name, each in tracks.items()})
    short = dict.fromkeys(note for fit in fits for note in fit.facts)
    # A window that was not solved still holds something, which the limits apply to.
    figures = [
        limits_delivered(problem, replace(job[0]), replace(job[1]), x)
        if fit.limits is None
        else fit.limits
        for job, fit, x in zip(jobs, fits, targets, strict=True)
    ]
    limits = tuple(record_of(each) for each in zip(*figures, strict=True))
    found = (
        *findings(goals, limits, problem, len(fits)),
        *over_the_whole_track(problem, universe, earned),
    )
    return Backtest(
        rebalances,
        earned,
        _summary(earned, tracks, universe),
        tuple(map(share_held, goals)),
        (
            *_troubles(rebalances, fits),
            *found,
            *short,
            *hindsight(universe, problem),
            *universe.facts,
        ),
        limits,
        found,
    )


def _check(rows: int, train: int, test: int, cost: float) -> None:
    if not (
        isinstance(train, Integral)
        and isinstance(test, Integral)
        and 2 <= train < rows
        and test >= 1
    ):
        raise InputError(
            f"The history has {rows:,} rows. Fit on 2 to {rows - 1:,} "
            "of them, and hold for 1 or more."
        )
    if not isinstance(cost, Real) or not 0 <= cost < 0.5:
        raise InputError(refusals.impossible_cost(str(cost)))


def _fit(fitted: Universe, later: Universe, problem: Problem) -> _Fit:
    # Copies start with empty caches, which then end with this window.
    fitted, later = replace(fitted), replace(later)
    safest = _least_variance(fitted)
    try:
        solution = solve(fitted, as_of_then(problem, fitted))
    except FuzzyPortError as error:
        return _Fit(
            UNSOLVED, None, (None,) * len(problem.goals), safest, error.with_traceback(None)
        )
    x = solution.weights.to_numpy()
    held = limits_held(solution, problem, fitted, later)
    short = tuple(n for n in solution.facts if n.is_a(measures.short_window, measures.thin_tail))
    return _Fit(
        solution.status,
        x,
        held,
        safest,
        facts=short,
        limits=limits_delivered(problem, fitted, later, x),
    )


def _least_variance(fitted: Universe) -> Floats:
    """Of the risky assets' own history, whatever the problem's constraints and tables."""
    even = equal_weights(fitted)
    variance = Quadratic(Factor(past.deviations(fitted, "A backtest")))
    least = Term((Row.beyond(variance, -1, 0.0),))
    program = Program((least,), (), np.zeros(len(even)), (even > 0).astype(float))
    found = optimise(program, None, [even], Context.lasting(60, "auto", Memo(4)))
    return even if found is None else without_dust(found.x, program.lower, program.upper)


def _in_sequence(jobs: list[tuple[Universe, Universe, Problem]], progress: Progress) -> list[_Fit]:
    """Turnover is measured from the previous window's drifted weights, so these cannot overlap."""
    fits, target, current = list[_Fit](), equal_weights(jobs[0][0]), None
    for fitted, later, problem in jobs:
        progress(len(fits) / len(jobs), f"window {len(fits) + 1} of {len(jobs)}")
        if current is not None:
            fitted, later = windows.holding(fitted, current), windows.holding(later, current)
        fits.append(fit := _fit(fitted, later, problem))
        if fit.error and current is None:
            raise fit.error
        target = target if fit.weights is None else fit.weights
        current = drifted(target, windows.returns_of(later, "A backtest").to_numpy())[1]
    return fits


def _summary(earned: pd.DataFrame, tracks: dict[str, Track], universe: Universe) -> pd.DataFrame:
    figures = statistics.summary(earned, universe.periods_per_year)
    excess = figures["return"] - (universe.risk_free_rate or 0.0)
    years = len(earned) / universe.periods_per_year
    return figures.assign(
        sharpe=excess / figures["volatility"].where(figures["volatility"] > 1e-12),
        turnover=[each.turnover.sum() / years for each in tracks.values()],
    )


def _troubles(rebalances: tuple[Rebalance, ...], fits: list[_Fit]) -> Iterator[Note]:
    if unsolved := [place for place, fit in enumerate(fits) if fit.error]:
        first = unsolved[0]
        date, why = rebalances[first].date, as_note(fits[first].error)
        yield evidence.windows_unsolved(len(unsolved), len(fits), first == 0, date, why)
    for status in ("limits_unreachable", "time_limit"):
        if count := sum(fit.status == status for fit in fits):
            yield evidence.windows_with_status(STATUS_LABELS[status], count, len(fits))
