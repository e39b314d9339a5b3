"""Falls below the last peak, where only the few peaks that have a close rival can move."""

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
class Falls:
    """`rows @ x + on_peaks @ cummax(rivals @ x)`, where `on_peaks` has nothing below zero."""

    rows: Floats
    on_peaks: Floats
    rivals: Floats

    def at(self, x: Floats) -> Floats:
        return self.rows @ x + self.on_peaks @ np.maximum.accumulate(self.rivals @ x)

    def gradient(self, x: Floats, rates: Floats) -> Floats:
        """That of `rates @ self.at(x)`."""
        return rates @ self.rows + rates @ self.on_peaks @ self.rivals[peaks_of(self.rivals @ x)]


@dataclass(frozen=True, eq=False)
class Contest:
    """Which peak each of some periods falls from. To leave a peak out only makes a fall less."""

    periods: Indices
    #: Each one's peak in the series that this was made of.
    peaks: Indices
    #: The periods that come closest to taking a peak's place, and those peaks, in order.
    rivals: Indices
    #: For each period, the last of the rivals that it can fall from, or -1 if its peak is fixed.
    places: Indices

    @classmethod
    def of(cls, series: Floats, periods: Indices, count: int) -> Self:
        """With `count` challengers."""
        peaks, each = peaks_of(series), np.arange(len(series))
        ends = np.append(np.sort(periods), each[-1])
        tops = peaks[ends][np.diff(peaks[ends], prepend=-1) > 0]
        # Every period challenges the next peak that counts, other than itself.
        turn = np.searchsorted(tops, peaks[ends[np.searchsorted(ends, each)]])
        against = tops[np.minimum(turn + (tops[turn] == each), len(tops) - 1)]
        # Other weights move two periods apart with about the root of the time between them.
        gaps = (series[against] - series) / np.sqrt(np.maximum(np.abs(against - each), 1))
        gaps[(against == each) | (each > periods.max())] = np.inf
        closest = np.argsort(gaps, kind="stable")[:count]
        rivals = np.union1d(closest, against[closest])
        last = np.searchsorted(rivals, periods, side="right") - 1
        places = np.where(np.isin(peaks[periods], rivals), last, -1)
        return cls(periods, peaks[periods], rivals, places)

    def falls(self, series: Floats) -> Floats:
        highest = np.maximum.accumulate(series[self.rivals])[self.places]
        return np.where(self.places < 0, series[self.peaks], highest) - series[self.periods]

    def rows(self, path: Floats) -> Floats:
        """Each period's fall, but for a peak that can move."""
        rows: Floats = path.take(self.peaks, axis=0)
        rows[self.places >= 0] = 0
        rows -= path.take(self.periods, axis=0)
        return rows

    @property
    def on_peaks(self) -> Floats:
        return np.asarray(self.places[:, None] == np.arange(len(self.rivals)), dtype=float)


class SumAndTail(Formula):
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

    def form_of(self, falls: cp.Expression) -> cp.Expression:
        return falls[0] + self.worst.form_of(-falls[1:])


class Squares(Formula):
    """The squared length of `rows @ x` or, with `falls`, the length of both together.

    Thousands of squared shortfalls are then one plain sum, which rotates into a few rows. A period
    that ceases to fall short would still count here, and `still_short` says whether none has.
    """

    curvature = "convex"

    def __init__(
        self, rows: Floats, falls: Falls | None, still_short: Callable[[Floats], bool]
    ) -> None:
        super().__init__(rows.shape[1])
        self.rows, self.falls, self.still_short = rows, falls, still_short
        self.smooth = falls is None

    def value(self, x: Floats) -> float:
        flat = product(self.rows, x)
        if self.falls is None:
            return float(flat @ flat)
        return float(np.linalg.norm(np.append(flat, np.maximum(self.falls.at(x), 0))))

    def gradient(self, x: Floats) -> Floats:
        half: Floats = product(self.rows, x) @ self.rows
        if self.falls is None:
            return 2 * half
        half += self.falls.gradient(x, np.maximum(self.falls.at(x), 0))
        return half / (self.value(x) or 1)
