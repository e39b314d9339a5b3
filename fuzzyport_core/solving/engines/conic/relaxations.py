"""A long history has a kink for every period. A relaxation keeps those near one portfolio.

It equals the whole formula there, and is nowhere worse, unless it is made of `Squares`.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.deviation import SquaredShortfall
from fuzzyport_core.criteria.drawdowns import TailDrawdown, Ulcer, WorstDrawdown, drawdowns_of
from fuzzyport_core.criteria.formula import Formula, product
from fuzzyport_core.criteria.losses import TailLoss
from fuzzyport_core.criteria.series import OfSeries, Shortfall
from fuzzyport_core.criteria.shapes import Linear, Sum
from fuzzyport_core.solving.engines.conic.peaks import (
    CandidatePeaks,
    Drawdowns,
    Squares,
    SumAndTail,
)
from fuzzyport_core.solving.formulation.program import Program


def kinks_of(formula: Formula) -> int:
    """How many kinks a relaxation could drop."""
    if not isinstance(formula, OfSeries) or type(formula) not in _RELAXATIONS:
        return 0
    if isinstance(formula, TailDrawdown) and 4 * formula.tail >= len(formula.matrix):
        return 0
    return len(formula.matrix) * (len(formula.marks) if isinstance(formula, Shortfall) else 1)


def relaxation(program: Program, x: Floats, kinks: int) -> Program:
    """With only about this many of each formula's kinks, those near `x`."""
    new = {f: relaxed_formula(f, x, kinks) for f in program.addends if kinks_of(f) > 2 * kinks}
    for whole in program.formulas:
        if whole not in new and any(each in new for _, each in whole.addends):
            parts = ((multiple, new.get(each, each)) for multiple, each in whole.addends)
            new[whole] = Sum(parts, whole.scale)
    return program.rewritten(lambda row: replace(row, formula=new.get(row.formula, row.formula)))


def is_local(program: Program) -> bool:
    """Whether it bounds the whole program only from an optimum that it is `valid_at`."""
    return any(isinstance(each, Squares) for each in program.addends)


def valid_at(program: Program, x: Floats) -> bool:
    """Whether, all around `x`, it equals a convex program that is nowhere worse than the whole."""
    return all(each.still_short(x) for each in program.addends if isinstance(each, Squares))


def relaxed_formula(whole: Formula, x: Floats, kinks: int) -> Formula:
    if (found := _RELAXATIONS[type(whole)](whole, x, kinks)) is None:
        return whole
    share, kinked, figures = found
    kinked.scale = whole.scale / share
    return Sum([(share, kinked), (1.0, Linear(figures))], whole.scale)


#: `share * kinked + figures'x`, or None where no period has a kink to keep.
_Parts = tuple[float, Formula, Floats] | None


def _shortfall(whole: Shortfall, x: Floats, kinks: int) -> _Parts:
    matrix, marks, rates = whole.matrix, whole.marks, whole.rates
    short = marks[:, None] - product(matrix, x)
    kept = np.argpartition(np.abs(short / whole.row_spreads), kinks, axis=None)[:kinks]
    mark, period = np.unravel_index(kept, short.shape)
    # The far kinks stay on the side that they are on, which makes them linear.
    far = (short > 0) * rates[:, None]
    far[mark, period] = 0
    rows = np.asfortranarray((matrix[period] - marks[mark, None]) * (rates[mark, None] / rates[0]))
    figures = far.sum(axis=1) @ marks - far.sum(axis=0) @ matrix
    return 1.0, Shortfall(rows, np.zeros(1), rates[:1]), figures


def _tail_loss(whole: TailLoss, x: Floats, kinks: int) -> _Parts:
    worst_first = np.argsort(product(whole.matrix, x))
    certain = max(int(whole.tail) - kinks // 2, 0)
    doubtful = TailLoss(whole.matrix[worst_first[certain : certain + kinks]], whole.tail - certain)
    losses = -whole.matrix[worst_first[:certain]].sum(axis=0) / whole.tail
    return doubtful.tail / whole.tail, doubtful, losses


def _squared_shortfall(whole: SquaredShortfall, x: Floats, kinks: int) -> _Parts:
    if not len(rows := whole.by_period[whole.below(x)]):
        return None
    squares = Squares(rows, None, lambda y: bool((product(rows, y) < -whole.on_kink).all()))
    return whole.rate, squares, np.zeros(whole.size)


def _worst_drawdown(whole: WorstDrawdown, x: Floats, kinks: int) -> _Parts:
    series = product(whole.matrix, x)
    # The deepest fall that each period ends, or begins.
    depth = np.maximum(drawdowns_of(series), drawdowns_of(-series[::-1])[::-1])
    # Other weights fall worst elsewhere, so each stretch brings its high and its low.
    length = -(-len(series) // max(kinks // 4, 1))
    stretches = np.pad(series, (0, -len(series) % length), mode="edge").reshape(-1, length)
    starts = length * np.arange(len(stretches))
    depth[starts + stretches.argmax(axis=1)] = depth[starts + stretches.argmin(axis=1)] = np.inf
    kept = np.sort(np.argpartition(-depth, kinks)[:kinks])
    return 1.0, WorstDrawdown(whole.matrix[kept]), np.zeros(whole.size)


def _tail_drawdown(whole: TailDrawdown, x: Floats, kinks: int) -> _Parts:
    series = product(whole.matrix, x)
    # As in a tail loss, the drawdowns that are surely in the tail count as one sum.
    certain = max(int(whole.tail) - kinks // 2, 0)
    deepest = np.argsort(-drawdowns_of(series), kind="stable")[: certain + kinks]
    peaks, tail = CandidatePeaks.of(series, deepest, kinks // 4), whole.tail - certain
    shares = np.vstack(
        [(np.arange(len(deepest)) < certain) / tail, np.eye(kinks, len(deepest), certain)]
    )
    rows, candidates = peaks.rows(whole.by_period), whole.matrix[peaks.candidates]
    drawdowns = Drawdowns(shares @ rows, shares @ peaks.on_peaks, candidates)
    return tail / whole.tail, SumAndTail(drawdowns, tail), np.zeros(whole.size)


def _ulcer(whole: Ulcer, x: Floats, kinks: int) -> _Parts:
    series = product(whole.matrix, x)
    if not len(periods := np.flatnonzero(drawdowns_of(series) > 1e-5 * whole.scale)):
        return None
    peaks = CandidatePeaks.of(series, periods, kinks // 4)
    rows, on_peaks = peaks.rows(whole.by_period), peaks.on_peaks
    # Periods that fall from one peak are their mean fall, and their scatter about it.
    counts = on_peaks.sum(axis=0)
    on_peaks, roots = on_peaks[:, counts > 0], np.sqrt(counts[counts > 0])[:, None]
    means = on_peaks.T @ rows / roots**2
    rows -= on_peaks @ means
    candidates = whole.matrix[peaks.candidates]
    drawdowns = Drawdowns(roots * means, roots * np.eye(len(counts))[counts > 0], candidates)
    # A candidate's own drawdown cannot turn negative.
    open_ended = ~np.isin(peaks.periods, peaks.candidates) | (peaks.places < 0)

    def still_short(y: Floats) -> bool:
        now = peaks.drawdowns(product(whole.matrix, y))
        return bool((now[open_ended] > 1e-7 * whole.scale).all())

    return 1 / np.sqrt(len(series) - 1), Squares(rows, drawdowns, still_short), np.zeros(whole.size)


_RELAXATIONS: dict[type[Formula], Callable[..., _Parts]] = {
    Shortfall: _shortfall,
    TailLoss: _tail_loss,
    SquaredShortfall: _squared_shortfall,
    WorstDrawdown: _worst_drawdown,
    TailDrawdown: _tail_drawdown,
    Ulcer: _ulcer,
}
