"""A problem with a known feasible portfolio never ends in a solver error."""

import os
import subprocess
import sys

import numpy as np
import pytest

from fuzzyport_core import (
    InfeasibleError,
    SolverError,
    Universe,
    adopt,
    explain,
    frontier,
    load_universe,
    solve,
)
from fuzzyport_core.solving.questions import diagnosis
from tests.stress import problems
from tests.support import METHODS, ROOT, market_data, problem, random_universe


def adopted_points_come_back(universe, method, points):
    asked = problem("return", "volatility", "dividend_yield", method=method, max_weight=0.3)
    solution = solve(universe, asked)
    for between in ((0, 1), (1, 2), None):
        front = frontier(universe, asked, points, between=between)
        for values in front.values:
            again = solve(universe, adopt(asked, solution, values))
            assert again.status == "optimal"
            assert min(goal.satisfaction for goal in again.goals) > 1 - 1e-5


@pytest.mark.parametrize("method", METHODS)
def test_an_adopted_point_is_a_degenerate_optimum_and_is_still_proven(method):
    adopted_points_come_back(load_universe(sample=True, resample="monthly"), method, 10)


@pytest.mark.slow
def test_adopting_works_with_the_rounding_of_another_processor():
    cpu = np._core._multiarray_umath.__cpu_features__
    if not (cpu.get("AVX2") and cpu.get("FMA3")):
        pytest.skip("needs a processor that can run the AVX2 kernels")
    test = "tests/analysis/tradeoffs/test_tradeoffs.py::test_adopting_a_point_makes_solving_give_it"
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", test],
        cwd=ROOT,
        env=os.environ | {"OPENBLAS_CORETYPE": "Haswell"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout


@pytest.mark.slow
@pytest.mark.parametrize("method", ["max_min", "compensatory"])
@pytest.mark.parametrize("risk", ["volatility", "cvar"])
@pytest.mark.parametrize(
    "rules",
    [{}, {"groups": [{"column": "sector", "value": "Tech", "max": 0.1}]}, {"max_assets": 3}],
)
def test_with_clarabel_out_of_action_the_answer_is_feasible_and_honest(
    monkeypatch, method, risk, rules
):
    asked = problem("return", risk, method=method, max_weight=0.4, **rules)
    best = solve(random_universe(), asked)
    asked, universe = asked.with_levels(best.levels), random_universe()
    monkeypatch.setattr("fuzzyport_core.solving.engines.conic.interior_point.run", lambda *_: None)
    found = solve(universe, asked)
    assert found.weights.sum() == pytest.approx(1) and found.weights.max() <= 0.4 + 1e-9
    assert (found.weights > 0).sum() <= rules.get("max_assets", 8)
    if "groups" in rules:
        assert found.weights[universe.assets["sector"] == "Tech"].sum() <= 0.1 + 1e-6
    assert found.score <= best.score + 1e-5
    assert found.gap is None or found.score + found.gap >= best.score - 1e-5
    assert found.status != "optimal" or found.score >= best.score - 1e-4
    assert explain(universe, asked, found).sentences
    assert len(frontier(universe, asked, 4).values) >= 2


def test_bounds_that_leave_one_portfolio_give_it():
    solution = solve(random_universe(), problem("return", "cvar", max_weight=0.125))
    assert solution.status == "optimal" and (solution.weights == 0.125).all()


def test_a_stall_on_part_of_the_rules_does_not_hide_their_conflict(sample, monkeypatch):
    found = diagnosis._any_portfolio

    def stalling(region, context):
        if len(region.program.floors) < 2:
            raise SolverError("stalled")
        return found(region, context)

    monkeypatch.setattr(diagnosis, "_any_portfolio", stalling)
    bounds = [{"criterion": "return", "min": 0.3}, {"criterion": "volatility", "max": 0.15}]
    with pytest.raises(InfeasibleError, match="contradict each other"):
        solve(sample, problem("return", bounds=bounds))


def test_moves_too_small_to_cube_still_give_a_portfolio():
    tiny = Universe.from_returns(market_data(0, 12, 120)[0] * 1e-150)
    solution = solve(tiny, problem("return", "skewness_approx", max_assets=3, max_weight=0.4))
    assert solution.weights.sum() == pytest.approx(1) and solution.goals[1].value == 0


def test_a_bound_that_is_absurdly_far_off_is_named_and_not_called_a_stall():
    universe = problems._universe(287, np.random.default_rng(287))
    rules = {"min_return_to_variance": {"ratio": 50, "variance": "credibilistic"}}
    with pytest.raises(InfeasibleError, match="No portfolio can keep the"):
        solve(universe, problem("return", bounds=[{"criterion": "cvar", "max": -1e12}], **rules))
