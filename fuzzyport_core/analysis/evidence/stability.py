"""How much the weights owe to the accidents of this one history: a block bootstrap."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats, Indices, Progress, unreported
from fuzzyport_core.analysis.evidence import parallel
from fuzzyport_core.analysis.evidence.holdout import fixed_figures
from fuzzyport_core.errors import FuzzyPortError, InputError
from fuzzyport_core.market import windows
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.notes import Note, Noted, as_note, evidence
from fuzzyport_core.solving.solve import solve

#: An asset counts as held from this weight. Entropy leaves a trace of every one.
HELD_FROM = 0.005


@dataclass(frozen=True, eq=False)
class Stability(Noted):
    #: Per asset: its `weight` on the real history, its `low`, `median` and `high` weight over the
    #: resamples (the 5th, 50th and 95th percentiles), and the share of them in which it is `held`.
    table: pd.DataFrame
    #: Resamples by assets.
    weights: pd.DataFrame
    block: int
    facts: tuple[Note, ...]
    #: How many resamples had no portfolio, and so are missing from the table.
    unsolved: int = 0


def stability(
    universe: Universe,
    problem: Problem,
    resamples: int = 100,
    *,
    block: int | None = None,
    seed: int = 0,
    progress: Progress = unreported,
) -> Stability:
    """Solve `problem` again on histories stitched from random blocks of the rows of `universe`.

    resamples, seed: how many histories to draw, and the seed of the draws.
    block: the consecutive rows in a block. The default is the cube root of all rows.

    Gives a `table` of each asset's weight with its 5th, 50th and 95th percentile, all `weights`,
    the number `unsolved`, and `notes`.

    >>> list(stability(universe, problem, resamples=5).table)
    ['weight', 'low', 'median', 'high', 'held']
    """
    rows = len(windows.returns_of(universe, "A stability check"))
    block = round(rows ** (1 / 3)) if block is None else block
    if not 2 <= resamples <= 10_000 or not 1 <= block < rows or seed < 0:
        raise InputError(
            f"Ask for 2 to 10,000 resamples, blocks of 1 to {rows - 1} rows and a seed from 0."
        )
    actual = solve(universe, problem).weights
    # Blocks wrap around the end, so that the first and last rows are drawn as often as the others.
    starts = np.random.default_rng(seed).integers(rows, size=(resamples, -(-rows // block)))
    jobs = [(universe, problem, each, block) for each in starts]
    results = parallel.each(_resampled, jobs, "resample", progress)
    solved = [result for result in results if not isinstance(result, Note)]
    failures = [result for result in results if isinstance(result, Note)]
    if not solved:
        raise InputError(failures[0].under("No resample could be solved."))
    weights = pd.DataFrame(solved, columns=universe.names)
    low, median, high = np.quantile(weights, [0.05, 0.5, 0.95], axis=0)
    table = pd.DataFrame({"weight": actual, "low": low, "median": median, "high": high})
    notes = [evidence.resamples_unsolved(len(failures), resamples, each) for each in failures[:1]]
    if fixed := fixed_figures(universe, problem):
        notes.append(evidence.fixed_in_resamples(fixed))
    if any(
        dict(goal.criterion).get(name) for goal in problem.goals for name in ("window", "months")
    ):
        notes.append(evidence.recent_goal_resampled())
    return Stability(
        table.assign(held=(weights >= HELD_FROM).mean()),
        weights,
        block,
        tuple(notes),
        len(failures),
    )


def _resampled(universe: Universe, problem: Problem, starts: Indices, block: int) -> Floats | Note:
    count = len(windows.returns_of(universe, "A stability check"))
    rows = (starts[:, None] + np.arange(block)).ravel()[:count] % count
    try:
        return np.asarray(solve(windows.reshuffled(universe, rows), problem).weights)
    except FuzzyPortError as error:
        return as_note(error)
