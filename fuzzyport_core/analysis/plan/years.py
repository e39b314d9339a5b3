"""Years that might come: the history's shape, with the forecast's centre and spread."""

from collections.abc import Iterator

import numpy as np

from fuzzyport_core._memo import Memo
from fuzzyport_core._types import Floats
from fuzzyport_core.forecast import estimates, risk
from fuzzyport_core.market.today import risky
from fuzzyport_core.market.universe import Universe

#: A year is stitched from this many runs of rows, so that a crash keeps its course.
BLOCKS = 4
#: Assets are taken this many at a time, which bounds the memory.
BATCH = 100
#: A total loss has no logarithm.
LEAST_GROWTH = 1e-6
#: A bond that falls yields more afterwards. This share of a move comes back, at this pace a year.
EARNED_BACK, PACE = 1 / 3, 0.2


def runs_of_years(
    universe: Universe, x: Floats, count: int, length: int, seed: int
) -> list[Floats]:
    """Year after year, what 1 becomes on each of `count` paths."""
    # Other flows meet the same years: today's portfolio's, and the proposal's.
    recent = universe.memo.get("runs of years", lambda: Memo(2))
    key = (x.tobytes(), count, length, seed)
    return recent.get(key, lambda: list(_runs(universe, x, count, length, seed)))


def _runs(universe: Universe, x: Floats, count: int, length: int, seed: int) -> Iterator[Floats]:
    stitching, dealing = np.random.default_rng(seed).spawn(2)
    years, volatility = possible_years(universe, x, count, stitching)
    # If the forecast is wrong, it is wrong in every year of a path.
    error = np.exp(estimates.doubts(universe)[1] * volatility * dealing.standard_normal(count))
    logs = np.log(np.maximum(years, LEAST_GROWTH))
    reverting = EARNED_BACK * risk.bond_share(universe, x) * (logs - logs.mean())
    owed = np.zeros(count)
    for _ in range(length):
        dealt = dealing.permutation(count)
        growth = years[dealt] * error
        if reverting.any():
            growth *= np.exp(-PACE * owed)
            owed = (1 - PACE) * owed + reverting[dealt]
        yield growth


def possible_years(
    universe: Universe, x: Floats, count: int, random: np.random.Generator
) -> tuple[Floats, float]:
    """What 1 becomes in each of `count` years, bought at its start and held, and the volatility.

    What the weights lack of 1 is an account's cash.
    """
    expected, per_year = estimates.expected_returns(universe), estimates.compoundings(universe)
    means = np.maximum(1 + expected / per_year, 0) ** per_year
    means = np.where(risky(universe), means, 1 + expected)
    variance = risk.variance_ahead(universe, x, "A plan")
    idle = round(1 - float(x.sum()), 12) + estimates.idle_gain(universe, x)
    if variance < 1e-20:
        return np.full(count, max(idle + means @ x, 0.0)), 0.0
    if (found := _from_history(universe, x, means, variance, count, random)) is not None:
        return np.maximum(idle + found[0], 0.0), found[1]
    mean = max(idle + float(means @ x), LEAST_GROWTH)
    volatility = _in_logarithms(variance, mean)
    shocks = np.exp(estimates.doubts(universe)[0] * volatility * random.standard_normal(count))
    return mean * shocks / shocks.mean(), volatility


def _in_logarithms(variance: float, mean: float) -> float:
    """The volatility of the logarithm of a year's growth, which has this variance and mean."""
    return float(np.sqrt(np.log1p(variance / mean**2)))


def _from_history(
    universe: Universe,
    x: Floats,
    means: Floats,
    variance: float,
    count: int,
    random: np.random.Generator,
) -> tuple[Floats, float] | None:
    """None where there is no history, or its runs of rows cancel out."""
    if universe.returns is None or len(universe.returns) < 2:
        return None
    held, per_year = np.flatnonzero(x), universe.periods_per_year
    returns = risk.returns_ahead(universe, "A plan")[:, held]
    logs = np.log(np.maximum(1 + returns, LEAST_GROWTH))
    logs -= logs.mean(axis=0)
    rows, blocks = len(logs), min(max(round(per_year), 1), BLOCKS)
    length = max(min(round(per_year / blocks), rows // BLOCKS), 1)
    # The history is a ring, and each of its rows starts a run equally often.
    running = np.cumsum(np.vstack([np.zeros(len(held)), logs, logs[:length]]), axis=0)
    runs = running[length : length + rows] - running[:rows]
    starts = [random.permutation(np.arange(count) * rows // count) for _ in range(blocks)]

    def stitched(series: Floats) -> Floats:
        return np.asarray(sum(series[start] for start in starts))

    weights = x[held]
    by_row, by_year = (logs @ weights).std(ddof=1), stitched(runs @ weights).std()
    if not by_year > 0.1 * by_row > 1e-12:
        return None
    # A few years of history tell the spread of whole years poorly, so it is set from the rows.
    volatility = by_row * np.sqrt(variance / (returns @ weights).var(ddof=1))
    if risk.under_rates(universe):
        # Its variance is that of whole years, whatever the rows.
        invested = float(weights.sum())
        mean = max(float(means @ x) / invested, LEAST_GROWTH)
        volatility = invested * _in_logarithms(variance / invested**2, mean)
    stretch = estimates.doubts(universe)[0] * volatility / by_year
    worth = np.zeros(count)
    for batch in np.array_split(np.arange(len(held)), -(-len(held) // BATCH)):
        moves = stretch * stitched(runs[:, batch])
        growth = np.exp(moves - moves.max(axis=0))
        worth += growth @ ((weights * means[held])[batch] / growth.mean(axis=0))
    return worth, float(volatility)
