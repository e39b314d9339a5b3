"""The forecast `rates` pays no more for a thing than for its parts, and knows a bad year."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import Problem, Universe, expected_returns, load_universe, project, solve
from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from fuzzyport_core.analysis.plan.years import possible_years
from fuzzyport_core.criteria.years_ahead import BadYear
from fuzzyport_core.market.holdings import FundHoldings
from tests.forecast.test_rates import RATES, asking, history, only
from tests.households import LISTS, account
from tests.support import ROOT, SHARED_DATA, meeting_files

CASES = ROOT / "tests" / "cases" / "forecast"
NAMES = [
    *("Fund", "S&P 500 Index ETF", "Total Bond Market ETF", "Money Market Fund", "Acme Corp"),
    *("Physical Gold ETC", "Balanced Fund", "ProShares Short S&P500", "VOO", "BND", "UPRO"),
]


def case(name, **changes):
    files = {key: CASES / name / f"{key}.csv" for key in ("prices", "assets")} | changes
    universe = load_universe(**{key: path for key, path in files.items() if path and path.exists()})
    asked = Problem.from_json((CASES / name / "problem.json").read_text("utf-8"))
    return universe, asked, expected_returns(universe, asked), solve(universe, asked)


def test_a_name_makes_no_inverse_fund_the_market():
    assert case("inverse_fund")[2]["SPY"] == pytest.approx(0.096, abs=0.001)


def test_an_inverse_fund_loses_and_is_not_bought(command):
    assert case("inverse_fund", assets=None)[2]["SH"] == pytest.approx(-0.022, abs=0.001)
    problem, prices = (CASES / "inverse_fund" / name for name in ("problem.json", "prices.csv"))
    result = json.loads(command("solve", problem, "--prices", prices, "--format", "json")[1])
    assert result["weights"]["SH"] == 0 and "not bought unless you ask: SH" in result["notes"][0]


def test_half_in_cash_earns_half_the_premium():
    found = case("half_in_cash")[2]
    assert found["HALF"] == pytest.approx((found["SPY"] + 0.037) / 2, abs=1e-4)


def test_a_leveraged_fund_is_narrow_and_bought_only_on_request():
    universe, asked, _, solution = case("leveraged_fund")
    assert universe.classes.table.loc["UPRO", ["breadth", "market"]].tolist() == ["narrow", False]
    assert solution.weights["UPRO"] == 0
    nameless = universe.returns.rename(columns={"UPRO": "Z"})
    assert solve(Universe.from_returns(nameless), asked).weights["Z"] == 0
    allowed = Universe.from_returns(nameless, assets=pd.DataFrame({"max_weight": {"Z": 0.1}}))
    assert solve(allowed, asked).weights["Z"] == pytest.approx(0.1)


def test_bonds_alone_are_bonds():
    universe, _, found, _ = case("only_bonds")
    assert set(universe.asset_classes) == {"bond"} and found.between(0.037, 0.06).all()


def test_rates_compound_alike_at_forty_percent():
    universe, asked, found, solution = case("high_rates")
    assert found["SPY"] > found["AGG"] > found["BIL"] == 0.4
    for asset, rate in (("BIL", 0.4), ("SPY", 0.435)):
        alone = replace(solution, weights=1.0 * (solution.weights.index.to_series() == asset))
        middle = project(universe, asked, alone, amount=1, years=10).percentiles.at[10, 50]
        assert middle**0.1 - 1 == pytest.approx(rate, abs=0.002)


def market(rng):
    """Cash is the last column. Calm and rough samples, with a hedge or without one."""
    rows, per_year = [(60, 12), (180, 12), (1300, 252)][rng.integers(3)]
    stocks, rates, *own = rng.normal(size=(8, rows)) / per_year**0.5
    stocks *= rng.uniform(0.1, 0.25)
    bonds = rng.uniform(0.05, 0.08) * rates + rng.uniform(-0.2, 0.15) * stocks
    columns = {
        "SPY": stocks,
        "IEF": bonds,
        "TLT": 2 * bonds - 0.05 * stocks + 0.03 * own[0],
        "LQD": 0.8 * bonds + 0.2 * stocks + 0.04 * own[1],
        "EFA": 0.9 * stocks + 0.09 * own[2],
        "GLD": 0.1 * stocks + 0.16 * own[3],
        "Wild Inc": 1.8 * stocks + 0.35 * own[4],
        "Tame Inc": 0.4 * stocks + 0.15 * own[5],
        "Cash": 0 * stocks,
    }
    return pd.DataFrame(columns) + 0.04 / per_year, per_year


@pytest.mark.parametrize("seed", range(66))
def test_a_fixed_mix_gets_the_mix_of_the_forecasts_whatever_it_is_called(seed):
    rng, name = np.random.default_rng(seed), NAMES[seed % len(NAMES)]
    returns, per_year = market(rng)
    parts = rng.choice(returns.columns, rng.integers(1, 4), replace=False)
    mix = pd.Series(rng.dirichlet(np.ones(len(parts))), parts).reindex(returns.columns).fillna(0)
    times = rng.choice([1, 1, 1, 2, 3, -1, -2])
    mix = times * mix + (1 - times) * (mix.index == "Cash")
    fund = returns @ mix + rng.normal(0, 0.003 / per_year**0.5, len(returns))
    assets = returns.drop(columns="Cash")
    before, after = (
        expected_returns(Universe.from_returns(each, per_year, risk_free_rate=0.037), asking())
        for each in (assets, assets.assign(**{name: fund}))
    )
    assert after[name] == pytest.approx(after[mix.index] @ mix, abs=0.004 if times == 1 else 0.01)
    assert after["SPY"] == pytest.approx(before["SPY"], abs=0.002)


@pytest.mark.parametrize("name", ["Physical Gold ETC", "BND", "Z"])
@pytest.mark.parametrize(
    ("part", "times"), [("EFA", -1), ("EFA", 3), ("Wild Inc", 0.5), ("GLD", 1)]
)
def test_a_false_name_does_not_sway_the_forecast_of_what_the_fund_holds(name, part, times):
    returns, per_year = market(np.random.default_rng(1))
    table = pd.DataFrame({"asset_class": {"Wild Inc": "stock"}})
    before, after = (
        expected_returns(Universe.from_returns(each, per_year, assets=table), asking())
        for each in (returns, returns.assign(**{name: times * returns[part]}))
    )
    assert after[before.index].tolist() == pytest.approx(before.tolist(), abs=0.002)


def test_a_funds_cost_comes_off_its_forecast():
    table = pd.DataFrame({"expense_ratio": {"SPY": 0.01}})
    told = dict.fromkeys(("SPY", "IEF"), (FundHoldings(source="Yahoo", expense_ratio=0.002),))
    costly = replace(Universe.from_returns(history(), assets=table), funds=told)
    free = expected_returns(Universe.from_returns(history()), asking())
    costs = free - expected_returns(costly, asking())
    assert costs.tolist() == pytest.approx([0.01, 0.002, 0, 0, 0, 0])


def test_an_accounts_cash_earns_the_rate_on_cash():
    lists = Household.of(account("taxable", 3000, {"SPY": 100}, SPY=[(10, None, None)]))
    universe = Universe.from_returns(history()).with_account(lists, Choices())
    asked = asking("return", "bad_year")
    gain = expected_returns(universe, asked)["SPY"] / 4 + 0.037 * 3 / 4
    today = [each.value for each in solve(universe, asked).today.goals]
    assert today == pytest.approx([gain, 1.644854 * 0.194 / 4 - gain])
    x, rng = np.eye(6)[0] / 4, np.random.default_rng(0)
    years = possible_years(asked.applied_to(universe), x, 1000, rng)[0]
    assert years.mean() == pytest.approx(1 + gain)


def bad_years(universe):
    loss = BadYear().formula(asking().applied_to(universe))
    mixes = ({"SPY": 1.0}, {"SPY": 0.6, "IEF": 0.4})
    return [loss.value(np.array([mix.get(n, 0) for n in universe.names])) for mix in mixes]


@pytest.mark.parametrize("seed", range(8))
def test_no_sample_makes_a_bad_year_mild(seed):
    returns, per_year = market(np.random.default_rng(seed))
    stocks, balanced = bad_years(Universe.from_returns(returns, per_year))
    assert 0.19 <= stocks <= 0.26 and 0.105 <= balanced <= 0.155


@pytest.mark.parametrize("name", ["Z", "Acme Large Cap Fund", "Acme Corp"])
def test_calm_stocks_bear_the_centurys_risk_whatever_they_are_called(name):
    moves = np.random.default_rng(0).normal(size=(60, 2))
    returns = pd.DataFrame(
        moves / moves.std(axis=0) * [0.1, 0.055] / 12**0.5, columns=[name, "IEF"]
    )
    loss = BadYear().formula(asking().applied_to(Universe.from_returns(returns, 12)))
    assert loss.value(np.array([1.0, 0.0])) == pytest.approx(0.223, abs=0.005)
    assert 0.105 <= loss.value(np.array([0.6, 0.4])) <= 0.155


@pytest.mark.parametrize("gold", [0, 0.1])
@pytest.mark.parametrize("stocks", [0.08, 0.15])
def test_a_money_market_fund_that_holds_stocks_is_paid_for_them(stocks, gold):
    moves = np.random.default_rng(0).normal(size=(60, 3)) * [0.1, 0.055, 0.15] / 12**0.5
    returns = pd.DataFrame(moves, columns=["SPY", "IEF", "GLD"])
    returns["Money Market"] = returns @ [stocks, 0, gold] + 0.002
    found = expected_returns(Universe.from_returns(returns, 12), asking()) - 0.037
    assert found["Money Market"] == pytest.approx(found @ [stocks, 0, gold, 0], abs=0.001)


def test_the_plan_meets_the_same_risk():
    universe = Universe.from_returns(history() / 2, assets=only(SPY=1.0))
    asked = asking(forecast=RATES).applied_to(universe)
    years = possible_years(asked, np.eye(6)[0], 20_000, np.random.default_rng(0))[0]
    # The plan keeps the history's skew, where a bad year is a normal quantile.
    assert 0.19 <= 1 - np.quantile(years, 0.05) <= 0.23


@pytest.mark.shared_data
@pytest.mark.parametrize("resample", [None, "monthly"])
def test_a_bad_year_on_every_five_years_of_real_prices(resample):
    path = SHARED_DATA / "history" / "etf13_daily_prices.csv"
    prices = pd.read_csv(path, index_col=0, parse_dates=True)[["SPY", "IEF", "AGG", "GLD"]]
    for first in range(2007, 2022, 2):
        window = prices[str(first) : str(first + 4)]
        stocks, balanced = bad_years(Universe.from_prices(window, resample=resample))
        assert 0.19 <= stocks <= 0.26 and 0.105 <= balanced <= 0.155


@pytest.mark.slow
@pytest.mark.shared_data
def test_the_household_sells_as_much_on_daily_rows_as_on_monthly_ones():
    prices, assets = meeting_files(None)
    goals = (
        {"criterion": "return", "aspiration": 0.06, "limit": 0.04},
        {"criterion": "bad_year", "aspiration": 0.135, "limit": 0.15},
    )
    asked = asking(*goals, method={"good_enough": 0.02})
    daily, monthly = (
        solve(load_universe(prices=prices, assets=assets, holdings=LISTS, resample=rows), asked)
        for rows in (None, "monthly")
    )
    assert daily.change.sold > 100_000
    assert daily.change.sold == pytest.approx(monthly.change.sold, abs=40_000)
