"""The worst stretches of the history, and where the risk comes from."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats
from fuzzyport_core.analysis.plan.crash_years import year_by_year
from fuzzyport_core.forecast import past
from fuzzyport_core.market.estimated import is_made_up, without_own_risks
from fuzzyport_core.market.series import row_name
from fuzzyport_core.market.universe import Universe

MOST_STRETCHES = 4
#: Sums closer than this share count as equal, so that rounding makes no fall or recovery.
LEVEL = 1e-9


@dataclass(frozen=True)
class Fall:
    #: From the stretch's start to its end. A loss is negative.
    change: float
    #: From its end until the money was back, in years. None if it is not back yet.
    recovery: float | None


@dataclass(frozen=True)
class Stretch:
    #: The labels of its first and last row.
    first: str
    last: str
    replays: dict[str, Fall]


def worst_stretches(universe: Universe, portfolios: Mapping[str, Floats]) -> list[Stretch]:
    """The deepest falls from a peak, of any of the portfolios, each replayed on all of them.

    The weights stay as they are, and what they lack of 1 is cash that earns nothing.
    """
    returns = past.history(universe, "Replaying the bad times")
    assert universe.returns is not None
    # A made-up history's noise never happened.
    if universe.real:
        returns = year_by_year(universe)
    elif is_made_up(universe):
        returns = without_own_risks(universe).to_numpy()
    labels = universe.returns.index
    # In logarithms, so that the falls after a total loss can still be told.
    paths = {
        name: np.append(0.0, np.cumsum(np.log(np.maximum(1 + returns @ x, 1e-12))))
        for name, x in portfolios.items()
    }
    chosen: list[tuple[int, int]] = []
    for _, peak, low in sorted(fall for path in paths.values() for fall in _falls(path)):
        if all(low <= start or end <= peak for start, end in chosen):
            chosen.append((peak, low))
        if len(chosen) == MOST_STRETCHES:
            break
    per_year = universe.periods_per_year
    return [
        Stretch(
            _named(labels[peak], per_year),
            _named(labels[low - 1], per_year),
            {name: _replay(path, peak, low, per_year) for name, path in paths.items()},
        )
        for peak, low in chosen
    ]


def _falls(path: Floats) -> list[tuple[float, int, int]]:
    """Between each high and the next: the depth, the high's place and the low's."""
    highs = np.flatnonzero(path >= np.maximum.accumulate(path) - LEVEL).tolist()
    spells = [(start, end) for start, end in pairwise([*highs, len(path)]) if end > start + 1]
    lows = [(start, start + int(path[start:end].argmin())) for start, end in spells]
    return [(round(float(path[low] - path[peak]), 9), peak, low) for peak, low in lows]


def _replay(path: Floats, peak: int, low: int, per_year: float) -> Fall:
    back = np.flatnonzero(path[low:] >= path[peak] - LEVEL)
    return Fall(float(np.expm1(path[low] - path[peak])), back[0] / per_year if len(back) else None)


def _named(label: object, per_year: float) -> str:
    if isinstance(label, pd.Timestamp) and per_year <= 12:
        return f"{label:%Y}" if per_year <= 1 else f"{label:%Y-%m}"
    return row_name(label)


def risk_shares(universe: Universe, x: Floats) -> pd.Series:
    """Each asset's part of the portfolio's variance. One that steadies it has a negative part."""
    parts = x * past.covariance_times(universe, x, "Each asset's share of the risk")
    return pd.Series(parts / parts.sum() if parts.sum() > 1e-16 else 0.0, universe.names)
