"""The past's averages, less the part of them that was probably luck.

An asset earns the rate on cash, its beta times a premium, and an edge of its own. Each of the three
starts from a prior, and the history moves it as far as the history is informative.
"""

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.forecast import past
from fuzzyport_core.market.today import risky
from fuzzyport_core.market.universe import Universe

#: Where the data does not tell the rate on cash: about a century's average, give or take as much.
USUAL_RATE = RATE_DOUBT = 0.03
#: What a diversified market has paid per unit of volatility, over the long run.
USUAL_REWARD = 0.45
#: Volatility beyond a stock market's could be diversified away, and is not paid for.
PAID_VOLATILITY = 0.2
#: The years of history that count as much as the prior: for the premium, and for an asset's edge.
PREMIUM_YEARS, EDGE_YEARS = 8, 30
#: An asset whose returns jitter by less than this, a year, is cash by another name.
CASH_LIKE = 0.005


def tempered_returns(universe: Universe) -> Floats:
    means, moves = past.averages(universe), past.deviations(universe, "A forecast")
    per_year, years = universe.periods_per_year, past.years_of(universe)
    yearly = per_year / (len(moves) - 1)
    variances = yearly * np.sum(moves**2, axis=0)
    # From one period to the next, so that a rate that drifts over the years counts as calm.
    jitter = per_year * np.mean(np.diff(moves, axis=0) ** 2, axis=0) / 2
    bills = risky(universe) & (jitter < CASH_LIKE**2)
    others = risky(universe) & ~bills
    # Bills pay today's rate, which their latest returns tell better than their average does.
    latest = per_year * past.history(universe, "A forecast")[-max(round(per_year / 4), 1) :]
    rate = universe.risk_free_rate
    expected = latest.mean(axis=0)
    if bills.any():
        calmest = np.flatnonzero(bills)[jitter[bills].argmin()]
        prior_rate, doubt = float(means[calmest]), 0.0
        rate = float(expected[calmest]) if rate is None else rate
        expected[bills] = rate + years / (years + 1) * (means[bills] - prior_rate)
    else:
        prior_rate, doubt = USUAL_RATE if rate is None else rate, RATE_DOUBT
    if others.any():
        market = moves[:, others].mean(axis=1)
        risk = max(yearly * float(market @ market), 1e-12)
        betas = yearly * (market @ moves[:, others]) / risk
        own = np.maximum(variances[others] - betas**2 * risk, (2 * CASH_LIKE) ** 2)
        then, excess = _posterior(means[others], betas, risk, own, years, prior_rate, doubt)
        expected[others] = (then if rate is None else rate) + excess
    return np.asarray(expected)


def _posterior(
    means: Floats, betas: Floats, risk: float, own: Floats, years: float, rate: float, doubt: float
) -> tuple[float, Floats]:
    """The rate on cash during the history, and what each asset should earn above it."""
    premium = USUAL_REWARD * min(np.sqrt(risk), PAID_VOLATILITY)
    # The surprise in the averages has three sources: the rate, the market, and each asset's own.
    loadings = np.column_stack(
        [np.full(len(betas), doubt), betas * np.sqrt(risk * (1 / PREMIUM_YEARS + 1 / years))]
    )
    noise = own * (1 / EDGE_YEARS + 1 / years)
    surprise, weighted = means - rate - betas * premium, loadings.T / noise
    sources = np.linalg.solve(np.eye(2) + weighted @ loadings, weighted @ surprise)
    from_market, from_own = loadings[:, 1] * sources[1], surprise - loadings @ sources
    lasting = from_market * years / (years + PREMIUM_YEARS) + from_own * years / (
        years + EDGE_YEARS
    )
    return rate + doubt * float(sources[0]), betas * premium + lasting


def widening(universe: Universe, horizon: float) -> float:
    """How much wider than the past's the spread of a return over `horizon` years should be.

    The expected return may be wrong, and so may the volatility: it changes within months, so a
    year of history gives about two readings of it.
    """
    years = past.years_of(universe)
    return float(np.sqrt((1 + horizon / (years + PREMIUM_YEARS)) * (1 + 1 / max(2 * years, 1))))
