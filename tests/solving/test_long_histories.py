"""A long history is solved through relaxations. Plain CVXPY, with every period, must agree."""

from functools import cache

import cvxpy as cp
import numpy as np
import pytest

from fuzzyport_core import InfeasibleError, Universe, solve
from fuzzyport_core.solving.engines.chooser import MANY_KINKS
from tests.support import market_data, problem

RISKS = ["semi_variance", "ulcer_index", "max_drawdown", "cdar"]
TIGHT = {"tol_gap_abs": 1e-9, "tol_gap_rel": 1e-9, "tol_feas": 1e-9}


@cache
def history(assets, cash=False):
    returns = market_data(1, assets, MANY_KINKS + 20)[0]
    return Universe.from_returns(returns.assign(Z=0.001) if cash else returns)


def plain(universe, risk):
    """The weights, their return and risk, and what makes them a portfolio."""
    returns = universe.returns.to_numpy()
    x, series, periods = cp.Variable(returns.shape[1]), cp.Variable(len(returns)), len(returns)
    rules = [x >= 0, cp.sum(x) == 1, series == returns @ x]
    gain = 12 * returns.mean(axis=0) @ x
    if risk == "semi_variance":
        return x, gain, 12 * cp.sum_squares(cp.neg(series - gain / 12)) / (periods - 1), rules
    falls, edge = cp.Variable(periods, nonneg=True), cp.Variable()
    rules.append(falls >= cp.hstack([0, falls[:-1]]) - series)
    risks = {
        "ulcer_index": cp.norm(falls) / np.sqrt(periods),
        "max_drawdown": cp.max(falls),
        "cdar": edge + cp.sum(cp.pos(falls - edge)) / (0.05 * periods),
    }
    return x, gain, risks[risk], rules


def least(universe, risk):
    _, _, value, rules = plain(universe, risk)
    return cp.Problem(cp.Minimize(value), rules).solve(cp.CLARABEL, **TIGHT)


@pytest.mark.parametrize("risk", RISKS)
@pytest.mark.parametrize("assets, cash", [(8, False), (8, True), (45, False)])
def test_the_compromise_and_its_levels_are_the_plain_models(risk, assets, cash):
    universe = history(assets, cash)
    solution = solve(universe, problem("return", risk))
    x, *values, rules = plain(universe, risk)
    met = [
        (value - goal.limit) / (goal.aspiration - goal.limit)
        for value, goal in zip(values, solution.goals, strict=True)
    ]
    best = cp.Problem(cp.Maximize(cp.minimum(*met)), rules).solve(cp.CLARABEL, **TIGHT)
    assert solution.status == "optimal"
    assert solution.score == pytest.approx(best, abs=1e-6)
    assert solution.weights.to_numpy() == pytest.approx(x.value, abs=1e-3)
    assert solution.goals[1].aspiration == pytest.approx(least(universe, risk), rel=1e-5, abs=1e-7)


@pytest.mark.parametrize("risk", RISKS)
def test_a_bound_is_refused_only_if_it_is_out_of_reach(risk):
    universe = history(8)
    _, gain, value, rules = plain(universe, risk)
    lowest = least(universe, risk)
    solution = solve(
        universe, problem("return", bounds=[{"criterion": risk, "max": 1.01 * lowest}])
    )
    best = cp.Problem(cp.Maximize(gain), [*rules, value / lowest <= 1.01]).solve(cp.CLARABEL)
    assert (solution.status, solution.goals[0].value) == ("optimal", pytest.approx(best, abs=1e-5))
    with pytest.raises(InfeasibleError):
        solve(universe, problem("return", bounds=[{"criterion": risk, "max": 0.99 * lowest}]))


@pytest.mark.parametrize("risk", RISKS)
def test_the_best_two_holdings_are_those_of_trying_every_pair(risk):
    universe = history(5)
    pairs = [[a, b] for a in universe.names for b in universe.names if a < b]
    best = min(least(Universe.from_returns(universe.returns[pair]), risk) for pair in pairs)
    solution = solve(universe, problem(risk, max_assets=2))
    assert (solution.status, solution.goals[0].value) == ("optimal", pytest.approx(best, rel=1e-5))
