"""Falls from a peak, with returns added up and not compounded.

A sum keeps them convex, but it can pass 100%. So each has the fall of the money in its details.
"""

from collections.abc import Callable, Hashable, Mapping

import cvxpy as cp
import numpy as np
import pandas as pd

from fuzzyport_core._record import Number
from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.criteria.base import PERCENT, Criterion, Question, probability_option
from fuzzyport_core.criteria.formula import Formula, Shape, product
from fuzzyport_core.criteria.losses import TailLoss, tail_notes
from fuzzyport_core.criteria.peaks import Contest, Falls, falls_of, peaks_of
from fuzzyport_core.criteria.series import OfSeries, stand_in
from fuzzyport_core.criteria.squares import Squares
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.statistics import drawdowns
from fuzzyport_core.market.universe import Universe

MONEY_FELL = "Worst fall of the money"


def falls_of_the_money(returns: Floats) -> Floats:
    """Each period's compounded distance below the last peak."""
    return drawdowns(pd.DataFrame(np.maximum(returns, -1.0))).to_numpy()[:, 0]


def with_fall(shown: str, details: Mapping[str, float]) -> str:
    """A figure and, if it is a summed drawdown, how far the money fell."""
    if MONEY_FELL not in details:
        return shown
    return f"{shown} (the money fell {PERCENT.show(details[MONEY_FELL])} at worst)"


class OfDrawdowns(Criterion):
    unit = PERCENT
    tense = "past"
    sense = "min"
    of_returns_alone = True
    question = Question.LOSS

    def path(self, universe: Universe) -> Floats:
        """Each asset's running sum of returns, from 0."""
        returns = estimates.history(universe, self.title)

        def summed() -> Floats:
            start = np.zeros(returns.shape[1])
            return np.asfortranarray(np.vstack([start, np.cumsum(returns, axis=0)]))

        return universe.memo.get("summed returns", summed)

    def details(self, universe: Universe, x: Floats) -> dict[str, float]:
        falls = falls_of_the_money(estimates.history(universe, self.title) @ x)
        return {MONEY_FELL: float(falls.max()), **self.of_the_money(falls)}

    def of_the_money(self, falls: Floats) -> dict[str, float]:
        """The same measure of the compounded falls, where that is not simply the worst."""
        return {}


class MaxDrawdown(OfDrawdowns):
    name = "max_drawdown"
    label = "Worst summed drawdown"
    description = "The largest fall from a peak in the sum of the returns. It can pass 100%."
    everyday = True

    def build(self, universe: Universe) -> Formula:
        return _Deepest(self.path(universe))


class ConditionalDrawdownAtRisk(OfDrawdowns):
    name = "cdar"
    label = "Summed tail drawdown (CDaR)"
    description = "How far the sum of the returns lay below its peak, in the worst periods."

    level: Number = probability_option(0.95, "Level", "At 95%, the worst 5% of periods count.")

    @property
    def title(self) -> str:
        return f"Summed tail drawdown (CDaR {percent(self.level)})"

    def build(self, universe: Universe) -> Formula:
        path = self.path(universe)
        formula = _TailOfFalls(path, max((1 - self.level) * (len(path) - 1), 1.0))
        formula.facts = tail_notes(self.title, self.level, len(path) - 1)
        return formula

    def of_the_money(self, falls: Floats) -> dict[str, float]:
        tail = max((1 - self.level) * len(falls), 1.0)
        return {"Tail drawdown of the money": TailLoss(falls[:, None], tail).of_series(-falls)}


class UlcerIndex(OfDrawdowns):
    name = "ulcer_index"
    label = "Depth of summed falls (ulcer index)"
    description = "How far the sum of the returns typically lay below its peak. Long falls count."

    def build(self, universe: Universe) -> Formula:
        return _Ulcer(self.path(universe))

    def of_the_money(self, falls: Floats) -> dict[str, float]:
        return {"Ulcer index of the money": float(np.sqrt(np.mean(falls**2)))}


class _OfFalls(OfSeries):
    """A convex function that rises with each period's distance below the last peak."""

    def __init__(
        self,
        path: Floats,
        value: Callable[[Floats], float],
        slopes: Callable[[Floats], Floats],
        form: Callable[[cp.Expression], cp.Expression],
        name: Hashable,
    ) -> None:
        def by_period(series: Floats) -> Floats:
            rates = np.append(0.0, slopes(falls_of(series)[1:]))
            return np.asarray(np.bincount(peaks_of(series), rates, len(series)) - rates)

        super().__init__(
            path,
            "convex",
            value=lambda series: value(falls_of(series)[1:]),
            slopes=by_period,
            form=lambda series: form((cp.cummax(series) - series)[1:]),
            name=name,
        )


class _Ulcer(_OfFalls):
    def __init__(self, path: Floats) -> None:
        self.kinks, root = len(path), np.sqrt(len(path) - 1)
        super().__init__(
            path,
            value=lambda falls: float(np.linalg.norm(falls) / root),
            slopes=lambda falls: falls / (root * np.linalg.norm(falls) or 1),
            form=lambda falls: cp.norm(cp.pos(falls)) / root,
            name="ulcer",
        )

    def pinned(self, x: Floats, assets: Indices) -> Floats:
        """The optimisers share every fall, and so the returns that end below a peak."""
        below = falls_of(product(self.matrix, x))[1:] > 1e-4 * self.usual_move
        return np.diff(self.matrix[:, assets], axis=0)[below]

    def near(self, x: Floats, kinks: int) -> Formula:
        series = product(self.matrix, x)
        if not len(periods := np.flatnonzero(falls_of(series) > 1e-5 * self.scale)):
            return self
        contest = Contest.of(series, periods, kinks // 4)
        rows, on_peaks = contest.rows(self.by_period), contest.on_peaks
        # Periods that fall from one peak are their mean fall, and their scatter about it.
        counts = on_peaks.sum(axis=0)
        on_peaks, roots = on_peaks[:, counts > 0], np.sqrt(counts[counts > 0])[:, None]
        means = on_peaks.T @ rows / roots**2
        falls = Falls(
            roots * means, roots * np.eye(len(counts))[counts > 0], self.matrix[contest.rivals]
        )
        # A rival's own fall cannot turn negative.
        open_ended = ~np.isin(contest.periods, contest.rivals) | (contest.places < 0)

        def still_short(y: Floats) -> bool:
            return bool(
                (contest.falls(product(self.matrix, y))[open_ended] > 1e-7 * self.scale).all()
            )

        rows -= on_peaks @ means
        squares = Squares(rows, falls, still_short, squared=False)
        return stand_in(self, squares, np.zeros(self.size), 1 / np.sqrt(len(series) - 1))


class _TailOfFalls(_OfFalls):
    def __init__(self, path: Floats, tail: float) -> None:
        self.tail, self.kinks = tail, len(path) if 4 * tail < len(path) else 0
        worst = TailLoss(path[1:], tail)
        super().__init__(
            path,
            value=lambda falls: worst.of_series(-falls),
            slopes=lambda falls: -worst.slopes_of(-falls),
            form=lambda falls: worst.form_of(-falls),
            name=("tail of falls", tail),
        )

    def near(self, x: Floats, kinks: int) -> Formula:
        series = product(self.matrix, x)
        # As in a tail loss, the falls that are surely in the tail count as one sum.
        certain = max(int(self.tail) - kinks // 2, 0)
        deepest = np.argsort(-falls_of(series), kind="stable")[: certain + kinks]
        contest, tail = Contest.of(series, deepest, kinks // 4), self.tail - certain
        shares = np.vstack(
            [(np.arange(len(deepest)) < certain) / tail, np.eye(kinks, len(deepest), certain)]
        )
        falls = Falls(
            shares @ contest.rows(self.by_period),
            shares @ contest.on_peaks,
            self.matrix[contest.rivals],
        )
        return stand_in(self, _SumAndTail(falls, tail), np.zeros(self.size), tail / self.tail)


class _SumAndTail(Formula):
    """The first of the falls, plus the mean of the `tail` deepest among the others."""

    curvature = "convex"
    smooth = False

    def __init__(self, falls: Falls, tail: float) -> None:
        super().__init__(falls.rows.shape[1])
        self.falls, self.worst = falls, TailLoss(falls.rows[1:], tail)

    def value(self, x: Floats) -> float:
        falls = self.falls.at(x)
        return float(falls[0] + self.worst.of_series(-falls[1:]))

    def gradient(self, x: Floats) -> Floats:
        rates = np.append(1.0, -self.worst.slopes_of(-self.falls.at(x)[1:]))
        return self.falls.gradient(x, rates)

    @property
    def shape(self) -> Shape:
        def form(falls: cp.Expression) -> cp.Expression:
            return falls[0] + self.worst.form_of(-falls[1:])

        name, nothing = ("sum and tail", round(self.worst.tail, 12)), self.falls.rows[:0]
        return Shape(name, form, nothing, self.scale, self.scale, falls=self.falls)


class _Deepest(_OfFalls):
    rugged = True

    def __init__(self, path: Floats) -> None:
        self.kinks = len(path)
        super().__init__(
            path,
            value=lambda falls: float(falls.max()),
            slopes=lambda falls: np.eye(1, len(falls), int(falls.argmax()))[0],
            form=cp.max,
            name="deepest",
        )

    def near(self, x: Floats, kinks: int) -> Formula:
        series = product(self.matrix, x)
        # The deepest fall that each period ends, or begins.
        depth = np.maximum(falls_of(series), falls_of(-series[::-1])[::-1])
        # Other weights fall worst elsewhere, so each stretch brings its high and its low.
        length = -(-len(series) // max(kinks // 4, 1))
        stretches = np.pad(series, (0, -len(series) % length), mode="edge").reshape(-1, length)
        starts = length * np.arange(len(stretches))
        depth[starts + stretches.argmax(axis=1)] = depth[starts + stretches.argmin(axis=1)] = np.inf
        kept = np.sort(np.argpartition(-depth, kinks)[:kinks])
        return stand_in(self, _Deepest(self.matrix[kept]), np.zeros(self.size))
