"""Relaxed drawdowns, in which the running peak may move only among a few candidates."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.criteria.drawdowns import peaks_of
from fuzzyport_core.criteria.formula import Formula, product
from fuzzyport_core.criteria.losses import TailLoss


@dataclass(frozen=True, eq=False)
class Drawdowns:
    """`rows @ x + on_peaks @ cummax(candidates @ x)`, where `on_peaks` has nothing below zero."""

    rows: Floats
    on_peaks: Floats
    candidates: Floats

    def at(self, x: Floats) -> Floats:
        return self.rows @ x + self.on_peaks @ np.maximum.accumulate(self.candidates @ x)

    def gradient(self, x: Floats, rates: Floats) -> Floats:
        """That of `rates @ self.at(x)`."""
        return (
            rates @ self.rows
            + rates @ self.on_peaks @ self.candidates[peaks_of(self.candidates @ x)]
        )


@dataclass(frozen=True, eq=False)
class CandidatePeaks:
    """Which peak each of some periods falls from. To leave a peak out only makes a fall less."""

    periods: Indices
    #: Each one's peak in the series that this was made of.
    peaks: Indices
    #: The periods that come closest to taking a peak's place, and those peaks, in order.
    candidates: Indices
    #: For each period, the last candidate that it can fall from, or -1 if its peak is fixed.
    places: Indices

    @classmethod
    def of(cls, series: Floats, periods: Indices, count: int) -> Self:
        """With the `count` periods that come closest to being a peak."""
        peaks, each = peaks_of(series), np.arange(len(series))
        ends = np.append(np.sort(periods), each[-1])
        highs = peaks[ends][np.diff(peaks[ends], prepend=-1) > 0]
        # Every period is compared with the next peak that counts, other than itself.
        turn = np.searchsorted(highs, peaks[ends[np.searchsorted(ends, each)]])
        against = highs[np.minimum(turn + (highs[turn] == each), len(highs) - 1)]
        # Other weights move two periods apart with about the root of the time between them.
        gaps = (series[against] - series) / np.sqrt(np.maximum(np.abs(against - each), 1))
        gaps[(against == each) | (each > periods.max())] = np.inf
        closest = np.argsort(gaps, kind="stable")[:count]
        candidates = np.union1d(closest, against[closest])
        last = np.searchsorted(candidates, periods, side="right") - 1
        places = np.where(np.isin(peaks[periods], candidates), last, -1)
        return cls(periods, peaks[periods], candidates, places)

    def drawdowns(self, series: Floats) -> Floats:
        highest = np.maximum.accumulate(series[self.candidates])[self.places]
        return np.where(self.places < 0, series[self.peaks], highest) - series[self.periods]

    def rows(self, path: Floats) -> Floats:
        """Each period's fall, but for a peak that can move."""
        rows: Floats = path.take(self.peaks, axis=0)
        rows[self.places >= 0] = 0
        rows -= path.take(self.periods, axis=0)
        return rows

    @property
    def on_peaks(self) -> Floats:
        return np.asarray(self.places[:, None] == np.arange(len(self.candidates)), dtype=float)


class SumAndTail(Formula):
    """The first of the drawdowns, plus the mean of the `tail` deepest among the others."""

    curvature = "convex"
    smooth = False

    def __init__(self, drawdowns: Drawdowns, tail: float) -> None:
        super().__init__(drawdowns.rows.shape[1])
        self.drawdowns, self.worst = drawdowns, TailLoss(drawdowns.rows[1:], tail)

    def value(self, x: Floats) -> float:
        drawdowns = self.drawdowns.at(x)
        return float(drawdowns[0] + self.worst.of_series(-drawdowns[1:]))

    def gradient(self, x: Floats) -> Floats:
        rates = np.append(1.0, -self.worst.slopes_of(-self.drawdowns.at(x)[1:]))
        return self.drawdowns.gradient(x, rates)

    def form_of(self, drawdowns: cp.Expression) -> cp.Expression:
        return drawdowns[0] + self.worst.form_of(-drawdowns[1:])


class Squares(Formula):
    """The squared length of `rows @ x` or, with `drawdowns`, the length of both together.

    Thousands of squared shortfalls are then one plain sum, which rotates into a few rows. A period
    that ceases to fall short would still count here, and `still_short` says whether none has.
    """

    curvature = "convex"

    def __init__(
        self, rows: Floats, drawdowns: Drawdowns | None, still_short: Callable[[Floats], bool]
    ) -> None:
        super().__init__(rows.shape[1])
        self.rows, self.drawdowns, self.still_short = rows, drawdowns, still_short
        self.smooth = drawdowns is None

    def value(self, x: Floats) -> float:
        flat = product(self.rows, x)
        if self.drawdowns is None:
            return float(flat @ flat)
        return float(np.linalg.norm(np.append(flat, np.maximum(self.drawdowns.at(x), 0))))

    def gradient(self, x: Floats) -> Floats:
        half: Floats = product(self.rows, x) @ self.rows
        if self.drawdowns is None:
            return 2 * half
        half += self.drawdowns.gradient(x, np.maximum(self.drawdowns.at(x), 0))
        return half / (self.value(x) or 1)
