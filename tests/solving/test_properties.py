"""What must hold for any data, checked against sampled portfolios and plain formulations."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from fuzzyport_core import Universe, preset, solve
from tests import reference
from tests.support import METHODS, market_data, problem, random_universe

seeds = st.integers(0, 10_000)
risks = st.sampled_from(["variance", "volatility", "mad", "semi_deviation", "semi_variance"])
ESG = {"criterion": "column", "column": "esg", "sense": "max"}


@pytest.mark.slow
@settings(max_examples=40)
@given(
    seeds,
    risks,
    st.sampled_from(METHODS),
    st.lists(st.integers(1, 5), min_size=3, max_size=3),
    st.booleans(),
)
def test_feasible_and_neither_beaten_nor_dominated(seed, risk, method, weights, easy):
    universe = random_universe(seed, assets=6)
    # An easy aspiration leaves gains for the second phase to find.
    levels = {"aspiration": 30, "limit": 10} if easy else {}
    goals = [{"criterion": "return"}, {"criterion": risk}, ESG | levels]
    goals = [goal | {"weight": weight} for goal, weight in zip(goals, weights, strict=True)]
    groups = [{"column": "sector", "value": "Energy", "max": 0.6}]
    solution = solve(universe, problem(*goals, method=method, max_weight=0.5, groups=groups))
    result, x = solution.to_dict(), solution.weights.to_numpy()

    def allowed(y):
        return y.max() <= 0.5 and y[::3].sum() <= 0.6 + 1e-8

    def satisfactions(y):
        return reference.uncapped(result, [reference.value(goal, universe, y) for goal in goals])

    assert solution.status == "optimal"
    assert abs(x.sum() - 1) < 1e-9 and allowed(x) and ((x == 0) | (x >= 1e-6)).all()
    own = satisfactions(x)
    best = reference.merit(method, own, weights)
    assert abs(best) == pytest.approx(solution.score, abs=1e-9)
    far = np.random.default_rng(seed).dirichlet(np.full(6, 0.6), 100)
    for mu in map(satisfactions, filter(allowed, [*far, *(0.97 * x + 0.03 * far)])):
        assert mu.min() < 0 or reference.merit(method, mu, weights) <= best + 1e-6
        assert not ((mu >= own).all() and (mu > own + 1e-4).any())


@pytest.mark.slow
@settings(max_examples=15)
@given(seeds, st.sampled_from(["variance", "mad", "skewness"]), st.sampled_from([1e-6, 1e-2, 1e7]))
def test_reordering_assets_or_rescaling_a_column_changes_nothing(seed, risk, factor):
    returns, table, _ = market_data(seed)
    asked = problem("return", risk, ESG, max_weight=0.4)
    first = solve(Universe.from_returns(returns, assets=table), asked)
    shuffled = returns.sample(frac=1, axis=1, random_state=seed)
    rescaled = table.assign(esg=table["esg"] * factor)[::-1]
    second = solve(Universe.from_returns(shuffled, assets=rescaled), asked)
    assert list(second.weights.index) == list(shuffled.columns)
    assert second.score == pytest.approx(first.score, abs=1e-6)
    assert second.weights.to_dict() == pytest.approx(first.weights.to_dict(), abs=1e-4)


@pytest.mark.slow
@settings(max_examples=40)
@given(
    seeds,
    st.sampled_from(
        [
            "variance",
            "volatility",
            "mad",
            "cvar",
            "max_drawdown",
            "semi_variance",
            "cdar",
            "ulcer_index",
            "worst_year",
            "tracking_error",
        ]
    ),
    st.sampled_from([(), ("dividend_yield",), ("turnover",)]),
    st.sampled_from([(130, 70), (55, 620)]),
    st.booleans(),
)
def test_the_fast_path_scores_as_the_plain_formulation(seed, risk, more, size, constrained):
    """Many assets bring in the working set, and many periods the relaxations."""
    universe = random_universe(seed, *size)
    energy = (universe.assets["sector"] == "Energy").to_numpy(float)
    esg = universe.assets["esg"].to_numpy()
    constraints = {
        "max_weight": 0.08,
        "groups": [{"column": "sector", "value": "Energy", "min": 0.55}],
        "bounds": [{"criterion": "column", "column": "esg", "min": 72}],
    }

    def rules(x):
        return [x <= 0.08, energy @ x >= 0.55, esg @ x >= 72] if constrained else []

    solution = solve(
        universe, problem("return", risk, *more, **(constraints if constrained else {}))
    )
    assert solution.status == "optimal"
    plain = reference.best_max_min(universe, solution.to_dict(), rules)
    assert solution.score == pytest.approx(plain, abs=5e-6)


@pytest.mark.slow
@settings(max_examples=25)
@given(
    seeds,
    st.sampled_from(
        ["variance", "volatility", "entropy", "possible_dividend", "beta_at_probability"]
    ),
    st.sampled_from(METHODS),
    st.sampled_from([8, 60]),
)
def test_both_engines_agree_on_smooth_convex_problems(seed, other, method, assets):
    asked = problem(
        "return_at_probability", other, ESG | {"weight": 2}, method=method, max_weight=0.4
    )
    universe = random_universe(seed, assets)
    by_cvxpy, by_scipy = (solve(universe, asked, engine) for engine in ("cvxpy", "scipy"))
    assert (by_cvxpy.engine, by_scipy.engine) == ("cvxpy", "scipy")
    assert by_cvxpy.status == by_scipy.status == "optimal"
    assert by_scipy.score == pytest.approx(by_cvxpy.score, abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("other", ["variance", "mad", "entropy"])
def test_holding_rules_match_trying_every_subset(other):
    universe = random_universe(5, assets=7, periods=40)
    costs = universe.assets["fixed_cost"].to_numpy()
    asked = problem(
        "return", other, "dividend_yield", max_assets=3, min_holding=0.15, fixed_cost_budget=13
    )
    solution = solve(universe, asked)
    subsets = [np.isin(range(7), s) for k in (1, 2, 3) for s in combinations(range(7), k)]
    best = max(
        reference.best_max_min(
            universe, solution.to_dict(), lambda x, h=held: [x <= h, x >= 0.15 * h]
        )
        for held in subsets
        if costs @ held <= 13
    )
    assert solution.status == "optimal"
    assert solution.score == pytest.approx(best, abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["jana_1", "jana_2"])
def test_skewness_on_30_assets_matches_a_200_start_search(model):
    assert_matches_many_starts(random_universe(11, assets=30, periods=120), model)


def assert_matches_many_starts(universe, model):
    asked = preset(model, universe)
    solution = solve(universe, asked)
    returns, year = universe.returns.to_numpy(), universe.periods_per_year
    mean, count, goals = returns.mean(axis=0), returns.shape[1], len(asked.goals)
    centred, result = returns - mean, solution.to_dict()
    spans = np.array([goal.aspiration - goal.limit for goal in solution.goals])

    def mu(x):
        d, logs = centred @ x, np.log(np.maximum(x, 1e-12))
        values = [np.mean(d * d * d), year * mean @ x, year * d.var(ddof=1), -x @ logs]
        return reference.uncapped(result, values[:goals])

    def slopes(z):
        d, logs = centred @ z[:-1], np.log(np.maximum(z[:-1], 1e-12))
        rows = [
            3 * d * d @ centred / len(d),
            year * mean,
            2 * year * d @ centred / (len(d) - 1),
            -logs - 1,
        ]
        return np.column_stack([np.array(rows[:goals]) / spans[:, None], -np.ones(goals)])

    budget, aim = np.append(np.ones(count), 0), np.append(np.zeros(count), -1)
    rules = [
        {"type": "eq", "fun": lambda z: budget @ z - 1, "jac": lambda _: budget},
        {"type": "ineq", "fun": lambda z: mu(z[:-1]) - z[-1], "jac": slopes},
    ]
    bounds = [(0, asked.constraints.max_weight)] * count + [(None, 1)]
    best = 0
    for start in np.random.default_rng(0).dirichlet(np.full(count, 0.3), 200):
        found = minimize(
            lambda z: aim @ z, [*start, 0], jac=lambda _: aim, bounds=bounds, constraints=rules
        )
        if found.success:
            best = max(best, mu(found.x[:-1]).min())
    assert (solution.status, solution.engine) == ("local", "scipy")
    assert solution.score == pytest.approx(best, abs=1e-4)
