"""Levels, the two guarantees, statuses, and awkward data."""

import json
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import InputError, Universe, solve
from tests import reference
from tests.support import METHODS, market_data, problem, random_universe


def columns(**figures):
    """A universe of assets A, B, C... and a goal to maximise each of its columns."""
    table = pd.DataFrame(figures, index=list("ABCDEFGH")[: len(next(iter(figures.values())))])
    goals = [{"criterion": "column", "column": name, "sense": "max"} for name in figures]
    return Universe.from_assets(table), goals


def levels(solution):
    return [(goal.aspiration, goal.limit) for goal in solution.goals]


def test_payoff_ties_are_broken_by_the_other_goals():
    universe, goals = columns(p=[9, 9, 1], q=[1, 4, 8])
    np.testing.assert_allclose(
        levels(solve(universe, problem(*goals))), [(9, 1), (8, 4)], atol=1e-6
    )


def test_ties_in_variance_are_broken_too():
    returns, _, _ = market_data(assets=3)
    twins = returns.assign(Twin=returns["A000"] + 0.001)
    asked = problem("return", "variance")
    with_both = solve(Universe.from_returns(twins), asked)
    with_better = solve(Universe.from_returns(twins.drop(columns="A000")), asked)
    assert with_both.weights["A000"] == 0
    np.testing.assert_allclose(levels(with_both), levels(with_better), atol=1e-6)


def test_range_levels_are_the_extremes_over_all_corners():
    universe = random_universe(2)
    corners = [np.isin(range(8), held) / 4 for held in combinations(range(8), 4)]
    solution = solve(
        universe, problem("return", "variance", method={"levels": "range"}, max_weight=0.25)
    )
    returns, variances = (
        [reference.value({"criterion": c}, universe, x) for x in corners]
        for c in ("return", "variance")
    )
    assert levels(solution)[0] == pytest.approx((max(returns), min(returns)))
    assert solution.goals[1].limit == pytest.approx(max(variances))
    assert solution.status == "local"


def test_tolerance_is_the_distance_to_the_limit():
    goals = [
        {"criterion": name, "aspiration": 0.1, "tolerance": 0.04}
        for name in ("return", "volatility")
    ]
    np.testing.assert_allclose(
        levels(solve(random_universe(), problem(*goals))), [(0.1, 0.06), (0.1, 0.14)]
    )


@pytest.mark.parametrize("method", METHODS)
def test_gains_past_the_aspirations_are_taken(method):
    universe, goals = columns(p=[5, 6, 0], q=[5, 7, 0])
    easy = [goal | {"aspiration": 2, "limit": 1} for goal in goals]
    assert solve(universe, problem(*easy, method=method)).weights.tolist() == [0, 1, 0]


@pytest.mark.parametrize("method", METHODS)
def test_unreachable_limits_give_the_closest_portfolio(method):
    universe, goals = columns(p=[10, 0], q=[0, 10])
    greedy = [goal | {"aspiration": 9, "limit": 7} for goal in goals]
    solution = solve(universe, problem(*greedy, method=method))
    assert solution.status == "limits_unreachable"
    assert solution.weights.tolist() == pytest.approx([0.5, 0.5])
    assert "The limit of 7 on p is missed: this portfolio has 5." in solution.notes
    assert any("limit on q to 1 (and its hoped-for level to 3)" in note for note in solution.notes)


def test_a_lone_limit_beyond_reach_is_no_dead_end():
    solution = solve(random_universe(), problem({"criterion": "return", "limit": 5.0}, "variance"))
    assert solution.status == "limits_unreachable"


def test_no_method_trades_a_goal_past_its_limit():
    universe, (p, q) = columns(p=[10, 0], q=[0, 10])
    goals = p | {"aspiration": 10, "limit": 0, "weight": 99}, q | {"aspiration": 10, "limit": 3}
    assert solve(universe, problem(*goals, method="additive")).weights.tolist() == pytest.approx(
        [0.7, 0.3]
    )


def test_a_goal_in_no_conflict_is_held_and_says_so():
    universe, goals = columns(p=[9, 1, 7], q=[1, 9, 7], r=[3, 3, 0])
    solution = solve(universe, problem(*goals))
    assert solution.weights.tolist() == pytest.approx([0.5, 0.5, 0])
    assert solution.goals[2].satisfaction == 1
    assert any(note.startswith("R is in no conflict") for note in solution.notes)


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ({"aspiration": 4, "limit": [2, 8]}, 0.5 + 0.5 / 7),
        ({"aspiration": [3, 5], "limit": [1, 10]}, 2 / 3),
        ({"aspiration": 4, "tolerance": 4}, 0.5 + 0.5 / 7),
    ],
)
def test_about_goals(target, expected):
    """q = 10a is wanted near the target, and p = 10a as high as can be."""
    universe, (p, q) = columns(p=[10, 0], q=[10, 0])
    solution = solve(
        universe, problem(p | {"aspiration": 10, "limit": 0}, q | {"sense": "about"} | target)
    )
    assert (solution.score, solution.weights["A"]) == pytest.approx((expected, expected))


def test_a_curved_target_is_reached_but_not_called_proven():
    goal = {"criterion": "volatility", "sense": "about", "aspiration": 0.18, "tolerance": 0.02}
    solution = solve(
        random_universe(), problem(goal, {"criterion": "return", "aspiration": 0, "limit": -1})
    )
    assert solution.status == "local"
    assert solution.goals[0].value == pytest.approx(0.18, abs=1e-6)


def test_more_weight_gives_more_unless_as_published():
    def satisfaction(weight, **method):
        asked = problem(
            {"criterion": "return", "weight": weight},
            "variance",
            method={"name": "weighted_max_min", **method},
        )
        solution = solve(random_universe(), asked)
        assert any("as published" in note for note in solution.notes) == bool(method)
        return solution.goals[0].satisfaction

    assert satisfaction(3) > satisfaction(1) > satisfaction(3, as_published=True)


AWKWARD = {
    "more assets than rows": lambda r: market_data(1, assets=50, periods=14)[0],
    "duplicate assets": lambda r: r.assign(Copy=r["A000"], Again=r["A003"]),
    "a constant asset": lambda r: r.assign(Flat=0.001),
    "only constant assets": lambda r: r.iloc[:, :2] * 0 + [0.001, 0.002],
    "every mean negative": lambda r: r - 0.05,
    "a single asset": lambda r: r[["A000"]],
    "tiny returns": lambda r: r / 1000,
}


@pytest.mark.slow
@pytest.mark.parametrize("case", AWKWARD)
@pytest.mark.parametrize(
    "goals",
    [
        ("return", "variance"),
        ("volatility",),
        ("return_at_probability", "cvar", "max_drawdown"),
        ("skewness", "return", "variance", "entropy"),
        ("skewness_approx", "semi_variance", "possible_return"),
    ],
    ids=" ".join,
)
def test_awkward_data_still_solves(case, goals):
    universe = Universe.from_returns(AWKWARD[case](market_data(assets=5)[0]))
    solution = solve(universe, problem(*goals))
    assert (
        solution.status == ("local" if "skewness" in goals else "optimal")
        or len(universe.names) < 3
    )
    assert solution.weights.sum() == pytest.approx(1, abs=1e-9)
    assert 0 < solution.score <= 1
    json.dumps(solution.to_dict(), allow_nan=False)


def test_one_goal_is_plain_optimisation():
    universe = random_universe(4, assets=3)
    inverse = np.linalg.inv(universe.returns.cov())
    unconstrained = inverse.sum(axis=0) / inverse.sum()
    assert (unconstrained > 0).all()
    solution = solve(universe, problem("variance"))
    assert solution.score == 1
    np.testing.assert_allclose(solution.weights, unconstrained, atol=1e-5)


def test_cash_earns_the_risk_free_rate_without_risk():
    solution = solve(random_universe(risk_free_rate=0.03), problem("volatility", "beta"))
    assert solution.weights["Cash"] == 1
    assert solve(random_universe(risk_free_rate=0.9), problem("return")).goals[
        0
    ].value == pytest.approx(0.9)


@pytest.mark.slow
@pytest.mark.parametrize(
    "others", [("mad",), ("variance", "entropy"), ("cvar", "return")], ids=" ".join
)
def test_skewness_solves_with_kinks_and_a_cap_on_holdings(others):
    asked = problem("skewness", *others, max_assets=3, min_holding=0.1)
    solution = solve(random_universe(6), asked)
    held = solution.weights[solution.weights > 0]
    assert solution.status == "local"
    assert len(held) <= 3 and held.min() >= 0.1 - 1e-12 and solution.score > 0.1


def test_successive_convex_steps_reach_scipys_score():
    universe, asked = random_universe(6), problem("skewness", "return", "variance")
    by_steps = solve(universe, asked, "cvxpy")
    assert by_steps.engine == "cvxpy"
    assert by_steps.score == pytest.approx(solve(universe, asked, "scipy").score, abs=1e-5)


def test_scipy_refuses_what_it_cannot_do():
    with pytest.raises(InputError, match="needs a smooth problem"):
        solve(random_universe(), problem("return", "mad"), "scipy")


def test_the_time_limit_gives_a_feasible_portfolio_and_a_gap():
    asked = problem("return", "variance", method={"time_limit": 0.01}, max_assets=6, max_weight=0.2)
    solution = solve(random_universe(0, assets=100, periods=200), asked)
    assert solution.status == "time_limit"
    assert (solution.weights > 0).sum() <= 6 and solution.weights.max() <= 0.2
    assert any("time limit" in note for note in solution.notes)


@pytest.mark.slow
def test_an_answer_depends_neither_on_earlier_solves_nor_on_other_threads():
    problems = [
        problem({"criterion": "return", "weight": 1 + k}, risk, method="weighted_max_min")
        for k, risk in enumerate(["variance"] * 5 + ["mad", "cvar", "skewness"])
    ]
    alone = [solve(random_universe(1, assets=70), asked).to_dict() for asked in problems]
    shared = random_universe(1, assets=70)
    with ThreadPoolExecutor(8) as visitors:
        together = list(visitors.map(lambda asked: solve(shared, asked).to_dict(), problems * 2))
    assert together == alone * 2


def test_a_callers_edits_cannot_reach_the_universe():
    returns = market_data()[0]
    universe, expected = Universe.from_returns(returns), returns.copy()
    returns.iloc[0, 0] = 9
    seen = universe.returns
    seen.iloc[1, 1] = 9
    np.testing.assert_array_equal(universe.returns, expected)


def test_skewness_finds_the_assets_that_jump_together():
    """The three leaders each jump alone. Four lesser ones jump on one day, and mix far better."""
    returns = market_data(3, assets=120)[0] / 4
    for k in range(3):
        returns.iloc[10 + k, k] = 0.6
    returns.iloc[40, 50:54] = 0.4
    weights = solve(Universe.from_returns(returns), problem("skewness", max_weight=0.25)).weights
    assert weights.iloc[50:54].tolist() == [0.25] * 4


@pytest.mark.parametrize("risk", ["variance", "mad"])
def test_entropy_over_many_assets_scores_as_the_plain_formulation(risk):
    universe = random_universe(2, assets=130, periods=60)
    solution = solve(universe, problem("return", risk, "entropy", max_weight=0.2))
    assert solution.status == "optimal"
    assert solution.score == pytest.approx(
        reference.best_max_min(universe, solution.to_dict(), lambda x: [x <= 0.2]), abs=2e-5
    )


@pytest.mark.slow
def test_caches_stay_bounded():
    universe = random_universe()
    for k in range(200):
        solve(
            universe,
            problem(
                {"criterion": "possible_return", "delta": k / 200},
                "mad",
                max_weight=0.5 + k % 20 / 100,
            ),
        )
    memo = universe.by_name.memo
    assert (
        len(memo) <= 128
        and len(memo.get("compiled", list)) <= 32
        and len(memo.get("regions", list)) == 8
    )
