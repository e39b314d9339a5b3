"""The past's averages, less the part of them that was probably luck.

An asset earns the rate on cash, a reward for its risk, and an edge of its own. Each of the three
starts from a prior, and the history moves it as far as the history is informative.
"""

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.forecast import past
from fuzzyport_core.market.universe import Universe

#: Where the data does not tell the rate on cash: about a century's average, give or take as much.
USUAL_RATE = RATE_DOUBT = 0.03
#: What markets have paid per unit of volatility, over the long run.
USUAL_REWARD = 0.45
#: Volatility beyond a stock market's could be diversified away, and is not paid for.
PAID_VOLATILITY = 0.2
#: The years of history that count as much as the prior: for the reward, and for an asset's edge.
REWARD_YEARS, EDGE_YEARS = 8, 30
#: Bills jitter by less than this a year, and even short bond funds by more.
BILL_JITTER = 0.0025
#: No asset's average tells the rate more closely than one with this much risk of its own.
LEAST_OWN_RISK = 0.01


def tempered_returns(universe: Universe) -> Floats:
    """A constant series, such as cash or a deposit, keeps its own rate."""
    expected, moves = past.averages(universe), past.deviations(universe, "A forecast")
    per_year, years, rate = (
        universe.periods_per_year,
        past.years_of(universe),
        universe.risk_free_rate,
    )
    moving, jitter = np.abs(moves).max(axis=0) > 1e-10, _jitter(moves, per_year)
    bills, then, doubt = (
        moving & (jitter < BILL_JITTER),
        USUAL_RATE if rate is None else rate,
        RATE_DOUBT,
    )
    if bills.any():
        calmest = np.flatnonzero(bills)[jitter[bills].argmin()]
        then, doubt = float(expected[calmest]), 0.0
        if rate is None:
            # Their last three months tell today's rate better than their average does.
            rate = then + per_year * float(moves[-max(round(per_year / 4), 1) :, calmest].mean())
        expected[bills] = rate + years / (years + 1) * (expected[bills] - then)
    if (others := moving & ~bills).any():
        yearly_moves = moves[:, others] * np.sqrt(per_year / (len(moves) - 1))
        then, excess = _posterior(expected[others], yearly_moves, years, then, doubt)
        expected[others] = (then if rate is None else rate) + excess
    return expected


def _jitter(moves: Floats, per_year: float) -> Floats:
    """Volatility from one month to the next, so that a rate that drifts for years is still calm."""
    rows = max(min(round(per_year / 12), len(moves) // 3), 1)
    months = moves[len(moves) % rows :].reshape(-1, rows, moves.shape[1]).sum(axis=1)
    return np.asarray(np.sqrt(per_year / rows * np.mean(np.diff(months, axis=0) ** 2, axis=0) / 2))


def _posterior(
    means: Floats, moves: Floats, years: float, rate: float, doubt: float
) -> tuple[float, Floats]:
    """The rate on cash during the history, and what each asset should earn above it."""
    volatilities = np.linalg.norm(moves, axis=0)
    capped = np.minimum(volatilities, PAID_VOLATILITY)
    # Equal weights, but less of a wild asset, which would otherwise be the whole market.
    market = moves @ (capped / volatilities)
    shared = market @ moves / (np.linalg.norm(market) or 1)
    own = np.maximum(volatilities**2 - shared**2, LEAST_OWN_RISK**2)
    # A list of assets is only a rough guide to the market, so correlation with it decides half.
    paid = capped * (1 + shared / volatilities) / 2
    # A surprising average comes from the rate, the reward, the market's luck, or the asset itself.
    loadings = np.column_stack(
        [np.full(len(means), doubt), paid / np.sqrt(REWARD_YEARS), shared / np.sqrt(years)]
    )
    surprise = means - rate - USUAL_REWARD * paid
    weighted = loadings.T / (own * (1 / EDGE_YEARS + 1 / years))
    sources = np.linalg.solve(np.eye(3) + weighted @ loadings, weighted @ surprise)
    edge = (surprise - loadings @ sources) * years / (years + EDGE_YEARS)
    reward = USUAL_REWARD + sources[1] / np.sqrt(REWARD_YEARS)
    return rate + doubt * float(sources[0]), reward * paid + edge


def doubts(universe: Universe) -> tuple[float, float]:
    """The factor on the past's volatility, and the expected return's error per unit of it.

    The expected return may be wrong, and so may the volatility: calm and rough spells last about
    a year, so each year of history is one reading of it.
    """
    years = past.years_of(universe)
    widening = (1 + 1 / max(years, 1)) ** 0.5
    return widening, widening / (years + REWARD_YEARS) ** 0.5
