import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from sklearn.covariance import LedoitWolf

from fuzzyport_core import InputError, Universe, solve
from fuzzyport_core.criteria.base import CRITERIA
from fuzzyport_core.criteria.return_to_variance import surplus
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.solving.engines.conic.forms import ConicPortfolio, WorkingSet
from fuzzyport_core.solving.engines.conic.relaxations import relaxed_formula
from tests import reference
from tests.households import random_household
from tests.support import market_data, problem, random_universe

GOALS = [
    {"criterion": "return"},
    {"criterion": "return", "window": 12},
    {"criterion": "return", "months": 36},
    {"criterion": "variance"},
    {"criterion": "volatility"},
    {"criterion": "semi_variance"},
    {"criterion": "mad"},
    {"criterion": "semi_deviation", "window": 36},
    {"criterion": "semi_deviation", "window": 36, "assetwise": True},
    {"criterion": "cvar"},
    {"criterion": "cvar", "level": 0.999},
    {"criterion": "max_drawdown"},
    {"criterion": "cdar"},
    {"criterion": "cdar", "level": 0.5},
    {"criterion": "ulcer_index"},
    {"criterion": "worst_year"},
    {"criterion": "tracking_error"},
    {"criterion": "sharpe_ratio"},
    {"criterion": "risk_concentration"},
    {"criterion": "skewness"},
    {"criterion": "skewness_approx"},
    {"criterion": "skewness_approx", "knots": [-0.1, -0.04, -0.01, 0]},
    {"criterion": "entropy"},
    {"criterion": "dividend_yield"},
    {"criterion": "beta"},
    {"criterion": "return_at_probability", "probability": 0.8},
    {"criterion": "return_at_probability", "probability": 0.3},
    {"criterion": "return_at_probability", "probability": 0.8, "horizon": "week"},
    {"criterion": "bad_year", "probability": 0.95},
    {"criterion": "growth", "probability": 0.5, "years": 10},
    {"criterion": "growth", "probability": 0.8, "years": 15},
    {"criterion": "growth", "probability": 0.2, "years": 3},
    {"criterion": "beta_at_probability", "probability": 0.7},
    {"criterion": "possible_return", "delta": 0.7, "rho": 0.95},
    {"criterion": "possible_return", "measure": "necessity", "correlated": True},
    {"criterion": "possible_dividend", "rho": 0.4},
    {"criterion": "turnover"},
    {"criterion": "column", "column": "esg", "sense": "max"},
]
UNIVERSE = random_universe()
X = np.random.default_rng(1).dirichlet(np.ones(8))


def formula_of(goal, universe=UNIVERSE):
    return Goal.from_dict(goal).criterion.formula(universe)


def assert_consistent(formula, has_form=True):
    steps = 1e-7 * np.eye(len(X))
    differences = [(formula.value(X + step) - formula.value(X - step)) / 2e-7 for step in steps]
    np.testing.assert_allclose(formula.gradient(X), differences, atol=1e-6 * formula.scale)
    np.testing.assert_allclose(formula.alone, [formula.value(e) for e in np.eye(8)], atol=1e-12)
    if has_form and formula.curvature != "neither":
        portfolio = ConicPortfolio(WorkingSet(np.arange(8)))
        form = formula.form(portfolio) / formula.scale
        aim = cp.Maximize if formula.curvature == "concave" else cp.Minimize
        at_x = cp.Problem(aim(form), [portfolio.weights == X, *portfolio.links])
        assert at_x.solve(cp.CLARABEL) == pytest.approx(formula.value(X) / formula.scale, abs=1e-6)


def test_every_criterion_is_covered():
    assert {goal["criterion"] for goal in GOALS} == set(CRITERIA) - {"tax"}


def test_the_taxs_value_form_and_gradient_agree():
    """Its definition needs an account, and is checked in `test_tax.py`."""
    universe = problem("tax").changed(tax={"rate": 0.2}).applied_to(random_household(2, 8)[0])
    assert_consistent(formula_of({"criterion": "tax"}, universe))


@pytest.mark.parametrize("goal", GOALS, ids=lambda goal: " ".join(map(str, goal.values())))
def test_definition_value_form_and_gradient_agree(goal):
    formula = formula_of(goal)
    assert formula.value(X) == pytest.approx(reference.value(goal, UNIVERSE, X), rel=1e-9)
    assert_consistent(formula)


@pytest.mark.parametrize("variance", ["sample", "credibilistic", "bound"])
def test_return_to_variance_surplus_is_consistent(variance):
    assert_consistent(surplus(UNIVERSE, 2.0, variance))


@pytest.mark.parametrize("level", [-0.5, 0.0, 0.8])
def test_a_level_set_has_the_sign_of_what_it_stands_for(level):
    ratio = formula_of({"criterion": "sharpe_ratio"})
    formula, slope, offset = ratio.level_set(level, X)
    assert_consistent(formula)
    assert slope * formula.value(X) + offset == pytest.approx(ratio.value(X) - level)
    for x in np.eye(8):
        assert (slope * formula.value(x) + offset > 0) == (ratio.value(x) > level)


@pytest.mark.parametrize(
    "name", ["mad", "cvar", "max_drawdown", "cdar", "worst_year", "skewness_approx"]
)
def test_a_relaxation_is_equal_nearby_and_never_worse(name):
    formula = formula_of({"criterion": name})
    relaxed, sign = relaxed_formula(formula, X, 10), 1 if formula.curvature == "convex" else -1
    assert relaxed.value(X) == pytest.approx(formula.value(X), rel=1e-9)
    others = np.random.default_rng(0).dirichlet(np.full(8, 0.3), 200)
    gaps = np.array([sign * (formula.value(x) - relaxed.value(x)) for x in others])
    assert gaps.min() >= -1e-12 < gaps.max()
    assert_consistent(relaxed, has_form=name != "cdar")


@pytest.mark.parametrize("name", ["semi_variance", "ulcer_index"])
def test_a_local_relaxation_has_tangents_that_are_never_worse_where_it_is_valid(name):
    formula, rng = formula_of({"criterion": name}), np.random.default_rng(0)
    relaxed, others = relaxed_formula(formula, X, 16), rng.dirichlet(np.full(8, 0.3), 200)
    assert relaxed.value(X) == pytest.approx(formula.value(X), rel=1e-9)
    assert_consistent(relaxed, has_form=False)
    points = X + np.geomspace(1e-3, 1, 200)[:, None] * (others - X)
    valid = [x for x in points if relaxed.addends[0][1].still_short(x)]
    assert 0 < len(valid) < len(points)
    values = np.array([formula.value(y) for y in (*others, *points)])
    for x in valid:
        tangent = relaxed.value(x) + (np.vstack([others, points]) - x) @ relaxed.gradient(x)
        assert (tangent <= values + 1e-12).all()


def test_shrinkage_is_ledoit_and_wolfs():
    shrunk = LedoitWolf().fit(UNIVERSE.returns).covariance_ * 12 * 90 / 89
    formula = formula_of({"criterion": "variance", "shrinkage": True})
    assert formula.value(X) == pytest.approx(X @ shrunk @ X)
    assert_consistent(formula)


def test_own_expected_returns_replace_the_mean_where_filled():
    returns, _, _ = market_data()
    views = pd.DataFrame({"expected_return": [0.5]}, index=["A002"])
    expected = (12 * returns.mean()).mask(returns.columns == "A002", 0.5)
    formula = formula_of({"criterion": "return"}, Universe.from_returns(returns, assets=views))
    np.testing.assert_allclose(formula.alone, expected)


def test_a_given_covariance_is_matched_by_name():
    returns, _, _ = market_data()
    given = 5 * returns.cov()
    universe = Universe.from_returns(returns, covariance=given.iloc[::-1, ::-1])
    assert formula_of({"criterion": "variance"}, universe).value(X) == pytest.approx(X @ given @ X)


def test_yields_and_their_triangles_come_from_dividends():
    dates = pd.date_range("2020-01-31", "2022-12-31", freq="ME")
    prices = pd.DataFrame({"A": np.arange(36) + 65.0, "B": 50.0 + np.arange(36) % 2}, dates)
    paid = pd.DataFrame(
        {"A": [1.0, 2.0, 1.5, 1.5]}, ["2020-06-15", "2021-12-15", "2022-01-15", "2022-07-15"]
    )
    universe = Universe.from_prices(prices, dividends=paid)
    np.testing.assert_allclose(
        formula_of({"criterion": "dividend_yield"}, universe).alone, [0.03, 0]
    )
    yearly = np.array([1 / 76, 2 / 88, 3 / 100])
    peak = yearly.mean() + reference.z(0.1) * yearly.std(ddof=1)
    possible = formula_of({"criterion": "possible_dividend"}, universe).alone[0]
    assert possible == pytest.approx(0.2 * yearly.max() + 0.8 * peak)


def test_months_mean_the_same_at_any_frequency(sample):
    formula = formula_of({"criterion": "return", "months": 12}, sample)
    np.testing.assert_allclose(formula.alone, 252 * sample.returns[-252:].mean())


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ("beta", "Add a market series"),
        ("dividend_yield", "Add a dividends file"),
        ("tracking_error", "needs a market series"),
        ({"criterion": "tracking_error", "against": "today"}, "Add a list of positions"),
        ("turnover", "current_weight"),
        ("possible_dividend", "dividend_low"),
        ({"criterion": "return", "window": 91}, "needs 91 periods of history, and the data has 90"),
    ],
)
def test_missing_data_is_named_with_its_remedy(goal, message):
    with pytest.raises(InputError, match=message):
        solve(Universe.from_returns(market_data()[0]), problem(goal))


def test_companion_figures():
    solution = solve(UNIVERSE, problem("skewness", "entropy"))
    series = UNIVERSE.returns @ solution.weights
    standardised = ((series - series.mean()) ** 3).mean() / series.std(ddof=0) ** 3
    skewness, entropy = solution.goals
    assert skewness.details == {"Standardised skewness": pytest.approx(standardised)}
    assert entropy.details == {"Effective number of holdings": pytest.approx(np.exp(entropy.value))}
