"""A long history has a kink for every period. A stand-in keeps only those near one portfolio.

It equals the whole formula there, and is nowhere worse, unless it is made of `Squares`.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.deviation import SquaredShortfall
from fuzzyport_core.criteria.drawdowns import Deepest, TailOfFalls, Ulcer, falls_of
from fuzzyport_core.criteria.formula import Formula, product
from fuzzyport_core.criteria.losses import TailLoss
from fuzzyport_core.criteria.series import OfSeries, Shortfall
from fuzzyport_core.criteria.shapes import Linear, Sum
from fuzzyport_core.solving.engines.conic.peaks import Contest, Falls, Squares, SumAndTail
from fuzzyport_core.solving.formulation.program import Program


def kinks_of(formula: Formula) -> int:
    """How many kinks a stand-in could thin out."""
    if not isinstance(formula, OfSeries) or type(formula) not in _STAND_INS:
        return 0
    if isinstance(formula, TailOfFalls) and 4 * formula.tail >= len(formula.matrix):
        return 0
    return len(formula.matrix) * (len(formula.marks) if isinstance(formula, Shortfall) else 1)


def thinned(program: Program, x: Floats, kinks: int) -> Program:
    """With only about this many of each formula's kinks, those near `x`."""
    new = {f: near(f, x, kinks) for f in program.addends if kinks_of(f) > 2 * kinks}
    for whole in program.formulas:
        if whole not in new and any(each in new for _, each in whole.addends):
            parts = ((multiple, new.get(each, each)) for multiple, each in whole.addends)
            new[whole] = Sum(parts, whole.scale)
    return program.rewritten(lambda row: replace(row, formula=new.get(row.formula, row.formula)))


def is_local(program: Program) -> bool:
    """Whether it bounds the whole program only from an optimum that it is `fair_at`."""
    return any(isinstance(each, Squares) for each in program.addends)


def fair_at(program: Program, x: Floats) -> bool:
    """Whether, all around `x`, it equals a convex program that is nowhere worse than the whole."""
    return all(each.still_short(x) for each in program.addends if isinstance(each, Squares))


def near(whole: Formula, x: Floats, kinks: int) -> Formula:
    if (found := _STAND_INS[type(whole)](whole, x, kinks)) is None:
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


def _deepest(whole: Deepest, x: Floats, kinks: int) -> _Parts:
    series = product(whole.matrix, x)
    # The deepest fall that each period ends, or begins.
    depth = np.maximum(falls_of(series), falls_of(-series[::-1])[::-1])
    # Other weights fall worst elsewhere, so each stretch brings its high and its low.
    length = -(-len(series) // max(kinks // 4, 1))
    stretches = np.pad(series, (0, -len(series) % length), mode="edge").reshape(-1, length)
    starts = length * np.arange(len(stretches))
    depth[starts + stretches.argmax(axis=1)] = depth[starts + stretches.argmin(axis=1)] = np.inf
    kept = np.sort(np.argpartition(-depth, kinks)[:kinks])
    return 1.0, Deepest(whole.matrix[kept]), np.zeros(whole.size)


def _tail_of_falls(whole: TailOfFalls, x: Floats, kinks: int) -> _Parts:
    series = product(whole.matrix, x)
    # As in a tail loss, the falls that are surely in the tail count as one sum.
    certain = max(int(whole.tail) - kinks // 2, 0)
    deepest = np.argsort(-falls_of(series), kind="stable")[: certain + kinks]
    contest, tail = Contest.of(series, deepest, kinks // 4), whole.tail - certain
    shares = np.vstack(
        [(np.arange(len(deepest)) < certain) / tail, np.eye(kinks, len(deepest), certain)]
    )
    rows, rivals = contest.rows(whole.by_period), whole.matrix[contest.rivals]
    falls = Falls(shares @ rows, shares @ contest.on_peaks, rivals)
    return tail / whole.tail, SumAndTail(falls, tail), np.zeros(whole.size)


def _ulcer(whole: Ulcer, x: Floats, kinks: int) -> _Parts:
    series = product(whole.matrix, x)
    if not len(periods := np.flatnonzero(falls_of(series) > 1e-5 * whole.scale)):
        return None
    contest = Contest.of(series, periods, kinks // 4)
    rows, on_peaks = contest.rows(whole.by_period), contest.on_peaks
    # Periods that fall from one peak are their mean fall, and their scatter about it.
    counts = on_peaks.sum(axis=0)
    on_peaks, roots = on_peaks[:, counts > 0], np.sqrt(counts[counts > 0])[:, None]
    means = on_peaks.T @ rows / roots**2
    rows -= on_peaks @ means
    rivals = whole.matrix[contest.rivals]
    falls = Falls(roots * means, roots * np.eye(len(counts))[counts > 0], rivals)
    # A rival's own fall cannot turn negative.
    open_ended = ~np.isin(contest.periods, contest.rivals) | (contest.places < 0)

    def still_short(y: Floats) -> bool:
        now = contest.falls(product(whole.matrix, y))
        return bool((now[open_ended] > 1e-7 * whole.scale).all())

    return 1 / np.sqrt(len(series) - 1), Squares(rows, falls, still_short), np.zeros(whole.size)


_STAND_INS: dict[type[Formula], Callable[..., _Parts]] = {
    Shortfall: _shortfall,
    TailLoss: _tail_loss,
    SquaredShortfall: _squared_shortfall,
    Deepest: _deepest,
    TailOfFalls: _tail_of_falls,
    Ulcer: _ulcer,
}
