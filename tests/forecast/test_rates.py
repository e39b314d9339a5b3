"""The forecast from today's rates."""

import datetime

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtri

from fuzzyport_core import (
    InputError,
    Problem,
    Universe,
    backtest,
    expected_returns,
    load_universe,
    project,
    solve,
)
from fuzzyport_core.sources.yahoo import todays_rates
from tests.countries import MIXES, record
from tests.households import household_prices
from tests.support import problem

RATES = {"name": "rates", "cash_rate": 0.037, "bond_yield": 0.044}
NAMES = ["SPY", "IEF", "BIL", "GLD", "Acme Inc", "AOR"]


def asking(*goals, forecast=RATES, **constraints):
    return problem(*(goals or ["return"]), **constraints).changed(forecast=forecast)


def history(hedge=-0.15, drift=0.0):
    """Monthly. Acme has a beta of exactly 2, and the mixed fund of 0.6."""
    shocks = np.random.default_rng(0).normal(size=(240, 5))
    market, bond, bills, gold, own = np.linalg.qr(shocks - shocks.mean(axis=0))[0].T * 239**0.5
    market *= 0.17 / 12**0.5
    columns = [market, hedge * market + 0.02 * bond, 1e-4 * bills, 0.04 * gold]
    columns += [2 * market + 0.08 * own + drift, 0.6 * market]
    dates = pd.date_range("2005-01-31", periods=240, freq="ME")
    return pd.DataFrame(np.transpose(columns) + 0.002, dates, NAMES)


def only(**weights):
    fixed = pd.Series(weights).reindex(NAMES, fill_value=0.0)
    return pd.DataFrame({"min_weight": fixed, "max_weight": fixed})


def test_each_class_earns_what_the_rates_say_and_no_past_average_enters():
    found = expected_returns(Universe.from_returns(history()), asking())
    premium, mean = found["SPY"] - 0.037, 1 + found["SPY"]
    assert mean / np.sqrt(1 + (0.194 / mean) ** 2) == pytest.approx(1.079)
    assert found[["BIL", "GLD"]].tolist() == [0.037, pytest.approx(0.037)]
    assert found["IEF"] == pytest.approx(0.045, abs=0.002)
    doubt = 0.08**2 * 12 * (1.1**2 + 1 / (240 * 0.17**2))
    beta = 1 + 0.3**2 / (0.3**2 + doubt)
    assert found["Acme Inc"] == pytest.approx(0.037 + beta * premium)
    assert found["AOR"] == pytest.approx(0.037 + 0.6 * premium)
    lucky = expected_returns(Universe.from_returns(history(drift=0.03)), asking())
    assert lucky.tolist() == pytest.approx(found.tolist())


@pytest.mark.parametrize(("asset", "rate"), [("SPY", 0.079), ("IEF", 0.044)])
def test_the_middle_outcome_compounds_at_the_rates(asset, rate):
    universe = Universe.from_returns(history(), assets=only(**{asset: 1.0}))
    found = project(universe, asking(), solve(universe, asking()), amount=1, years=20)
    assert found.percentiles.loc[20, 50] ** (1 / 20) - 1 == pytest.approx(rate, abs=0.002)


def test_a_hedge_of_one_era_is_not_counted_on():
    returns = history()
    universe = Universe.from_returns(returns, assets=only(SPY=0.5, IEF=0.5))
    loss, swings = (each.value for each in solve(universe, asking("bad_year", "volatility")).goals)
    apart = 0.5 * np.hypot(0.194, returns["IEF"].std() * 12**0.5)
    gain = expected_returns(universe, asking())[["SPY", "IEF"]].mean()
    assert loss == pytest.approx(ndtri(0.95) * apart - gain)
    assert swings == pytest.approx(returns[["SPY", "IEF"]].mean(axis=1).std() * 12**0.5)
    assert swings < 0.9 * apart


def test_missing_rates_are_typical_and_said_to_be():
    universe = Universe.from_returns(history())
    assert not solve(universe, asking("return", "volatility")).notes
    (note,) = solve(universe, asking("return", "volatility", forecast={"name": "rates"})).notes
    assert "typical 3% on cash and 4% on ten-year bonds" in note
    with_cash = Universe.from_returns(history(), risk_free_rate=0.08)
    found = expected_returns(with_cash, asking(forecast={"name": "rates"}))
    assert found[["BIL", "Cash"]].tolist() == [0.08, 0.08] and 0.085 < found["IEF"] < 0.095


def test_views_and_typed_returns_work_on_top_and_no_history_is_needed():
    table = pd.DataFrame({"expected_return": {"GLD": 0.07}})
    view = {"weights": {"SPY": 1}, "return": 0.05, "confidence": 1}
    asked = asking(forecast=RATES | {"views": [view]})
    found = expected_returns(Universe.from_returns(history(), assets=table), asked)
    assert found[["SPY", "GLD"]].tolist() == pytest.approx([0.05, 0.07])
    bare = expected_returns(Universe.from_assets(pd.DataFrame(index=["SPY", "AGG"])), asking())
    assert bare.tolist() == pytest.approx([0.095, 0.037 + 0.75 * (0.047 - 0.037)], abs=0.001)


@pytest.mark.parametrize("key", ["cash_rate", "bond_yield", "equity_premium"])
def test_a_rate_in_percent_is_refused(key):
    with pytest.raises(InputError, match=rf"{key}: 440% a year .* 0.044 for 4.4%"):
        asking(forecast=RATES | {key: 4.4})
    assert Problem.from_json(asking().to_json()) == asking()


def test_a_backtest_knows_nothing_of_todays_rates():
    universe = load_universe(example="asset_classes")
    first, second = (
        backtest(universe, asking("growth", "bad_year", forecast=RATES | other), 70, 14)
        for other in ({}, {"cash_rate": 0.2, "bond_yield": 0.01})
    )
    assert first.returns.equals(second.returns)
    assert "cash pays what Bills last did" in " ".join(first.notes)


def test_the_two_rates_come_from_yahoo(yahoo):
    days = pd.date_range(end=datetime.date.today() - datetime.timedelta(2), periods=6)
    for symbol, last in (("^IRX", 3.7), ("^TNX", 4.4)):
        yahoo.serve(symbol, pd.DataFrame(dict.fromkeys(("Close", "Adj Close"), last), days))
    # A bill of 91 days at a discount of 3.7% costs 99.0647, and 0.9353 on that is 3.79% a year.
    assert todays_rates() == (0.0379, 0.044)


@pytest.mark.shared_data
def test_the_households_figures_hardly_move_with_the_window_or_the_list():
    prices, spy = household_prices(), []
    for span in (slice(None), slice("2013", "2017"), slice("2018", "2020"), slice("2021", None)):
        for names in (prices.columns, prices.columns[30:], ["SPY", "AGG", "NVDA", "GLD"]):
            universe = Universe.from_prices(prices.loc[span, names], resample="weekly")
            found = expected_returns(universe, asking())
            assert found[universe.asset_classes == "bond"].between(0.035, 0.06).all()
            assert found["GLD"] < 0.05
            spy.append(found["SPY"])
    assert np.ptp(spy) < 0.01


@pytest.mark.slow
@pytest.mark.shared_data
@pytest.mark.parametrize(("mix", "most"), [("bonds", 1.6), ("60% stocks", 2.5), ("stocks", 3.9)])
def test_the_record_over_decades_in_eight_countries(mix, most):
    miss, held = record("rates", MIXES[mix])
    assert 100 * miss <= most and 0.82 <= held <= 0.98
