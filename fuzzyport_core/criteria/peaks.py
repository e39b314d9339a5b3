"""Falls below the last peak, where only the few peaks that have a close rival can move."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzyport_core._types import Floats, Indices


def falls_of(series: Floats) -> Floats:
    """Each period's distance below the last peak."""
    return np.maximum.accumulate(series) - series


def peaks_of(series: Floats) -> Indices:
    """For each period, where the highest value so far was."""
    return np.maximum.accumulate(np.where(falls_of(series) == 0, np.arange(len(series)), 0))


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
