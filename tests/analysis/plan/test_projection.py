import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from fuzzyport_core import InputError, Universe, load_universe, project, solve
from fuzzyport_core.analysis.plan.plan import Plan
from tests.support import first_problem, problem

ONE_GOAL = problem("return")


def alone(returns, per_year, asked=ONE_GOAL, **plan):
    universe = Universe.from_returns(pd.DataFrame({"Fund": returns}), per_year)
    return project(universe, asked, solve(universe, asked), **plan)


def lognormal(drift, volatility, per_year, years, seed=0):
    """Returns whose logarithms have exactly this yearly mean and spread."""
    shocks = np.random.default_rng(seed).standard_normal(per_year * years)
    shocks = (shocks - shocks.mean()) / shocks.std(ddof=1)
    return np.expm1(drift / per_year + volatility / math.sqrt(per_year) * shocks)


@pytest.mark.parametrize(
    ("saving", "inflation"), [(0, 0), (12_000, 0), (12_000, 0.03), (-4_000, 0.02)]
)
@pytest.mark.parametrize("per_year", [1, 12])
def test_a_certain_rate_gives_the_annuity_formula(per_year, saving, inflation):
    rows = np.full(5 * per_year, 1.05 ** (1 / per_year) - 1)
    real = 1.05 / (1 + inflation)
    expected = np.array(
        [100_000 * real**t + saving * (real**t - 1) / (real - 1) for t in range(16)]
    )
    plan = {"amount": 100_000, "years": 15, "yearly_saving": saving, "inflation": inflation}
    found = alone(rows, per_year, **plan, target=expected[-1])
    assert list(found.percentiles.columns) == [5, 25, 50, 75, 95]
    assert found.percentiles.to_numpy() == pytest.approx(np.tile(expected, (5, 1)).T, rel=1e-10)
    assert (found.chance, found.chance_of(expected[-1] + 1)) == (1, 0)


def test_cash_earns_its_yearly_rate_on_daily_rows():
    universe, asked = load_universe(sample=True, risk_free_rate=0.03), problem("variance")
    found = project(universe, asked, solve(universe, asked), amount=100, years=10)
    assert found.percentiles.loc[10].to_numpy() == pytest.approx(100 * 1.03**10, rel=1e-4)


@pytest.mark.parametrize(("years", "chance"), [(10, 1), (11, 0)])
def test_money_lasts_until_the_withdrawal_that_it_cannot_pay(years, chance):
    payment = 1000 * 0.04 / (1 - 1.04**-10)
    found = alone([0.04] * 5, 1, amount=1000, years=years, yearly_saving=-payment)
    assert found.chance == chance and found.percentiles.at[years, 50] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(("per_year", "history"), [(1, 400), (12, 30), (52, 8), (252, 5)])
def test_lognormal_data_gives_the_lognormal(per_year, history):
    median = 100 * math.exp(0.06 * 20)
    found = alone(
        lognormal(0.06, 0.18, per_year, history), per_year, amount=100, years=20, target=median
    )
    scores = norm.ppf(found.percentiles.columns / 100)
    assert found.percentiles.loc[20].to_numpy() == pytest.approx(
        median * np.exp(0.18 * math.sqrt(20) * scores), rel=0.04
    )
    assert found.chance == pytest.approx(0.5, abs=0.015)


@pytest.mark.parametrize("probability", [0.5, 0.95])
def test_the_plan_agrees_with_the_growth_goal_under_a_forecast(sample, probability):
    goal = {"criterion": "growth", "years": 15, "probability": probability}
    asked = problem(goal, max_weight=0.2).changed(forecast={"name": "tempered"})
    solution = solve(sample, asked)
    reached = math.exp(15 * solution.goals[0].value)
    found = project(sample, asked, solution, amount=1, years=15, target=reached)
    assert found.chance == pytest.approx(probability, abs=0.025)


def test_a_table_of_returns_and_covariances_is_enough():
    names = ["A", "B"]
    universe = Universe.from_assets(
        pd.DataFrame({"expected_return": [0.08, 0.02]}, names),
        covariance=pd.DataFrame(np.diag([0.04, 0.01]), names, names),
    )
    found = project(universe, ONE_GOAL, solve(universe, ONE_GOAL), amount=1, years=1)
    spread = math.sqrt(math.log(1 + 0.04 / 1.08**2))
    assert found.percentiles.at[1, 5] == pytest.approx(
        1.08 * math.exp(-(spread**2) / 2 - 1.645 * spread), rel=0.01
    )


def test_rows_that_cancel_out_keep_their_risk():
    found = alone([0.05, 1 / 1.05 - 1] * 48, 8, amount=1, years=1)
    assert found.percentiles.at[1, 95] / found.percentiles.at[1, 5] > 1.5


def test_a_seed_gives_one_answer_whatever_the_assets_order(sample):
    asked = first_problem(sample)
    turned = Universe.from_returns(sample.returns.iloc[:, ::-1], market=sample.market)
    one, other, reseeded = (
        project(universe, asked, solve(universe, asked), amount=1, years=5, seed=seed).percentiles
        for universe, seed in ((sample, 3), (turned, 3), (sample, 4))
    )
    assert one.to_numpy() == pytest.approx(other.to_numpy()) and not one.equals(reseeded)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"years": 0}, "1 to 100 years"),
        ({"years": 2.5}, "whole years"),
        ({"amount": -1}, "zero or more"),
        ({"amount": math.nan}, "amount is nan"),
        ({"target": "much"}, "target is 'much'"),
        ({"inflation": 3}, "Inflation of 300%"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_input_is_named(given, message):
    with pytest.raises(InputError, match=message):
        alone([0.01, 0.02], 1, **({"amount": 1, "years": 1} | given))


@pytest.mark.parametrize("saving", [0, 12_000, -9_000])
def test_the_rate_the_saving_and_the_years_that_reach_a_sum(saving):
    plan, real = Plan(years=15, saving={"amount": saving}, inflation=0.02), 1.07 / 1.02
    target = 240_000 * real**15 + saving * (real**15 - 1) / (real - 1)
    assert plan.growth_needed(240_000, target) == pytest.approx(math.log(1.07))
    assert plan.saving_needed(240_000, math.log(1.07), target) == pytest.approx(saving, abs=1e-6)
    assert plan.changed(years=5).years_needed(240_000, math.log(1.07), target - 1) == 15
