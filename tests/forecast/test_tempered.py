"""The tempered forecast: sensible for any kind of asset, and blind to what came later."""

from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import (
    Universe,
    backtest,
    expected_returns,
    holdout,
    orders,
    preset,
    solve,
    stability,
)
from fuzzyport_core.analysis.evidence.promises import promises
from fuzzyport_core.analysis.portfolio.verdict import prospects, verdict
from fuzzyport_core.criteria.base import CRITERIA
from fuzzyport_core.market import windows
from fuzzyport_core.model.presets import PRESETS
from tests.criteria.test_definitions import GOALS
from tests.support import METHODS, market_data, problem, random_universe


def tempered(*goals, **rules):
    return problem(*goals or ["return"], **rules).changed(forecast={"name": "tempered"})


def classes(rate, periods=120, per_year=12, seed=0):
    """Bills, bonds and stocks whose averages are exactly the rate, 1.5 and 6 points more."""
    noise = np.random.default_rng(seed).normal(size=(periods, 3))
    noise = (noise - noise.mean(axis=0)) / noise.std(axis=0) * [0.0005, 0.05, 0.16]
    means = rate + np.array([0, 0.015, 0.06])
    return pd.DataFrame(
        means / per_year + noise / per_year**0.5, columns=["Bills", "Bonds", "Stocks"]
    )


@pytest.mark.parametrize("rate", [0.0, 0.05])
@pytest.mark.parametrize("told", [True, False])
@pytest.mark.parametrize(
    "held", [["Bills"], ["Bonds"], ["Bonds", "Stocks"], ["Bills", "Bonds", "Stocks"]]
)
def test_bills_bonds_and_stocks_at_any_rate(rate, told, held):
    universe = Universe.from_returns(classes(rate)[held], 12, risk_free_rate=rate if told else None)
    excess = expected_returns(universe, tempered()) - rate
    for name, (low, high) in {
        "Bills": (-0.002, 0.002),
        "Bonds": (0, 0.03),
        "Stocks": (0.04, 0.09),
    }.items():
        assert name not in held or low <= excess[name] <= high


def test_bills_follow_todays_rate_and_not_the_pasts():
    rising = pd.concat([classes(0.0, 108), classes(0.05, 12)], ignore_index=True)
    assert expected_returns(Universe.from_returns(rising, 12), tempered())[
        "Bills"
    ] == pytest.approx(0.05, abs=0.002)
    told = Universe.from_returns(classes(0.0), 12, risk_free_rate=0.05)
    assert expected_returns(told, tempered())["Bills"] == pytest.approx(0.05, abs=0.002)


def test_an_assets_forecast_does_not_hang_on_its_neighbours():
    rng, plain = np.random.default_rng(1), classes(0.03)[["Bonds", "Stocks"]]
    coin = rng.normal(0, 0.8 / 12**0.5, 120)
    bonds = {
        f"Bonds {k}": k * (plain["Bonds"] - 0.0025) + 0.0025 + rng.normal(0, 0.002, 120)
        for k in (1, 2, 3)
    }
    for added in ({"Coin": coin - coin.mean()}, bonds, {"Deposit": 0.0}):
        universe = Universe.from_returns(plain.assign(**added), 12, risk_free_rate=0.03)
        found = expected_returns(universe, tempered())
        assert 0.07 < found["Stocks"] < 0.11 and found.get("Coin", 0) < 0.12
        assert found.get("Deposit", 0) == 0


def test_a_short_bond_funds_bad_quarter_is_not_the_rate_on_cash():
    short = np.array([2, 1, 0, 2, 1, -1, 2, 2, 1, -1, -2, -1]) / 1000
    universe = Universe.from_returns(classes(0.01, 12)[["Stocks"]].assign(Short=short), 12)
    found = expected_returns(universe, tempered())
    assert 0 < found["Short"] < 0.02 < found["Stocks"]


@pytest.mark.parametrize("luck", [-0.6, 0.6])
def test_six_wild_months_are_not_believed(luck):
    returns = classes(0.03, 126, 252)
    returns["Stocks"] += luck / 252
    found = expected_returns(Universe.from_returns(returns, 252), tempered())
    assert 0.02 < found["Stocks"] < 0.15 and 0.01 < found["Bonds"] < 0.06


def test_the_forecast_is_the_posterior_mean_of_its_stated_model():
    """Here by the textbook formula, on the full covariance of the prior."""
    universe = random_universe()
    returns, years = universe.returns, len(universe.returns) / 12
    covariance = 12 * returns.cov().to_numpy()
    volatility = np.sqrt(np.diag(covariance))
    capped = np.minimum(volatility, 0.2)
    correlation = returns.corrwith(returns @ (capped / volatility)).to_numpy()
    paid, shared = capped * (1 + correlation) / 2, correlation * volatility
    own = np.diag(volatility**2 - shared**2)
    prior, doubt = 0.03 + 0.45 * paid, 0.03**2 + np.outer(paid, paid) / 8 + own / 30
    luck, surprise = (
        (np.outer(shared, shared) + own) / years,
        12 * returns.mean().to_numpy() - prior,
    )
    posterior = prior + doubt @ np.linalg.solve(doubt + luck, surprise)
    np.testing.assert_allclose(expected_returns(universe, tempered()), posterior, atol=1e-12)


def test_probabilities_allow_for_the_forecasts_own_error():
    universe = random_universe()
    asked = tempered(
        {"criterion": "return_at_probability", "probability": 0.9}, "return", "volatility"
    )
    level, mean, volatility = (goal.value for goal in solve(universe, asked).goals)
    wider = np.sqrt((1 + 1 / (7.5 + 8)) * (1 + 1 / 7.5))
    assert level == pytest.approx(mean - NormalDist().inv_cdf(0.9) * wider * volatility)


@pytest.mark.parametrize("goal", GOALS, ids=lambda goal: " ".join(map(str, goal.values())))
def test_a_forecast_moves_what_looks_ahead_and_nothing_else(goal):
    universe, asked = random_universe(), tempered(goal)
    x, criterion = np.arange(1, 9) / 36, asked.goals[0].criterion
    then, ahead = (criterion.formula(u).value(x) for u in (universe, asked.applied_to(universe)))
    looks_ahead = goal == {"criterion": "return"} or goal["criterion"] in (
        "return_at_probability",
        "bad_year",
        "growth",
        "possible_return",
        "sharpe_ratio",
    )
    assert (abs(ahead - then) > 1e-9) == looks_ahead


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_keeps_history_and_solves_tempered(sample, name):
    asked = preset(name, sample)
    assert asked.forecast.name == "history"
    solution = solve(sample, asked.changed(forecast={"name": "tempered"}))
    assert solution.status in ("optimal", "local")
    assert (
        0.06 < solution.outlook.expected < 0.2
        and solution.outlook.expected < solution.outlook.past_average
    )


@pytest.mark.parametrize("method", METHODS)
def test_growth_and_a_bad_year_are_proven_under_any_method(method):
    growth = {"criterion": "growth", "probability": 0.7, "years": 15}
    assert solve(random_universe(), tempered(growth, "bad_year", method=method)).status == "optimal"
    assert CRITERIA["bad_year"].sense == "min"


@pytest.mark.parametrize(
    "forecast",
    [
        {"name": "tempered"},
        {"name": "equilibrium"},
        {"name": "tempered", "views": [{"weights": {"A001": 1}, "return": 0.2}]},
    ],
)
def test_no_window_sees_what_came_later(forecast):
    returns, table, _ = market_data()
    altered = returns.copy()
    altered.iloc[60:] = 3 * altered.iloc[60:, ::-1].to_numpy()
    asked = problem("return", "bad_year").changed(forecast=forecast)
    table = table.assign(market_weight=1.0)
    one, other = (
        backtest(
            asked.applied_to(Universe.from_returns(each, assets=table)), asked, 36, 12
        ).rebalances
        for each in (returns, altered)
    )
    same = [np.allclose(a.weights, b.weights, atol=1e-9) for a, b in zip(one, other, strict=True)]
    assert same == [True, True, True, False, False]
    alone = solve(Universe.from_returns(returns[24:60], assets=table), asked)
    np.testing.assert_allclose(one[2].weights, alone.weights, atol=1e-6)


def test_each_resample_has_its_own_forecast():
    asked = tempered("return", max_weight=0.5)
    assert len(stability(random_universe(), asked, 12).weights.round(6).drop_duplicates()) > 1


def test_what_was_delivered_is_never_a_forecast():
    universe, asked = random_universe(), tempered("return", "bad_year", "growth")
    checked = holdout(asked.applied_to(universe), asked, 78)
    later, x = universe.returns[78:], checked.solution.weights
    assert checked.delivered == pytest.approx(
        [12 * (later @ x).mean(), 1 - (1 + later).prod() @ x, 12 * np.log1p(later @ x).mean()]
    )


@pytest.mark.slow
def test_promises_stand_beside_what_came_under_both_forecasts():
    universe = random_universe()
    asked = tempered({"criterion": "return_at_probability", "probability": 0.9}, "volatility")
    years = promises(universe, asked, 60).years.set_index(["forecast", "date", "measure"])
    assert len(years) == 2 * 2 * 3
    later = universe.returns[66:78]
    for name in ("tempered", "history"):
        then = solve(windows.window(universe, 6, 66), asked.changed(forecast={"name": name}))
        earned, level = (1 + later).prod() @ then.weights - 1, then.goals[0].value
        row = years.loc[name, "2011-06-30", 1]
        assert [row["promised"], row["delivered"]] == pytest.approx([level, earned])
        assert row["held"] == (earned >= level)


def test_bounds_and_orders_are_judged_under_the_forecast(sample):
    asked = tempered("return", max_weight=0.3, bounds=[{"criterion": "bad_year", "max": 0.2}])
    solution = solve(sample, asked)
    assert solution.limits[0].value == pytest.approx(0.2)
    assert orders(sample, asked, solution, 1e6).limits[0].value == pytest.approx(0.2, abs=1e-3)


def test_the_words_tell_a_forecast_from_the_past(sample):
    past = solve(sample, starter := preset("starter", sample))
    ahead = solve(sample, starter.changed(forecast={"name": "tempered"}))
    assert "return 23.9% a year in the past" in verdict(past, "day")
    assert prospects(past).startswith("In the past: 23.9%") and "outlook" not in past.to_dict()
    assert f"expected return {ahead.goals[0].value:.1%} a year" in verdict(ahead, "day")
    average = 252 * sample.returns.mean() @ ahead.weights
    assert "in two years of three" in prospects(ahead) and f"averaged {average:.1%}" in prospects(
        ahead
    )
