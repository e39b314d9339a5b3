"""The promised level is reached with the stated probability."""

import numpy as np
import pytest

from fuzzyport_core import solve
from tests import reference
from tests.support import problem, random_universe

UNIVERSE = random_universe(3)
DRAWS = 100_000
# Four standard errors of a frequency near one half.
MARGIN = 4 * 0.5 / np.sqrt(DRAWS)


def promised(goal):
    solution = solve(UNIVERSE, problem(goal, "dividend_yield", max_weight=0.3))
    return solution.weights.to_numpy(), solution.goals[0].value


@pytest.mark.parametrize("probability", [0.4, 0.8])
def test_return_at_a_probability(probability):
    x, level = promised({"criterion": "return_at_probability", "probability": probability})
    returns = UNIVERSE.returns
    years = np.random.default_rng(0).multivariate_normal(
        12 * returns.mean(), 12 * returns.cov(), DRAWS
    )
    assert np.mean(years @ x >= level) == pytest.approx(probability, abs=MARGIN)


@pytest.mark.parametrize("probability", [0.4, 0.8])
def test_beta_at_a_probability(probability):
    """Histories are drawn from the fitted market model, and beta is estimated again on each."""
    x, level = promised({"criterion": "beta_at_probability", "probability": probability})
    market, series = UNIVERSE.market.to_numpy(), UNIVERSE.returns.to_numpy() @ x
    fitted = np.polyval(np.polyfit(market, series, 1), market)
    noise = np.random.default_rng(0).normal(0, (series - fitted).std(ddof=2), (len(market), DRAWS))
    betas = np.polyfit(market, fitted[:, None] + noise, 1)[0]
    assert np.mean(betas <= level) == pytest.approx(probability, abs=MARGIN)


@pytest.mark.parametrize("measure", ["possibility", "necessity"])
@pytest.mark.parametrize("correlated", [False, True])
@pytest.mark.parametrize(("delta", "rho"), [(0.8, 0.9), (0.6, 0.4)])
def test_fuzzy_random_return(measure, correlated, delta, rho):
    options = {"delta": delta, "rho": rho, "measure": measure, "correlated": correlated}
    x, level = promised({"criterion": "possible_return", **options})
    low, mean, variance, high = reference.triangles(UNIVERSE, "return")
    correlations = UNIVERSE.returns.corr().to_numpy() if correlated else np.eye(len(x))
    covariance = correlations * np.sqrt(np.outer(variance, variance))
    peaks = np.random.default_rng(0).multivariate_normal(mean, covariance, DRAWS) @ x
    # The degree to which each drawn triangle is at least the level.
    if measure == "possibility":
        degree = np.where(level <= peaks, 1, (high @ x - level) / (high @ x - peaks))
    else:
        degree = np.where(level >= peaks, 0, (peaks - level) / (peaks - low @ x))
    assert np.mean(degree >= delta) == pytest.approx(rho, abs=MARGIN)
