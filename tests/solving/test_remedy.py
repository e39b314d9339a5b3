"""Limits out of reach: the remedy moves few of them, and leads to a portfolio worth having."""

import re

import numpy as np
import pytest

from fuzzyport_core import solve
from fuzzyport_core.notes import solver
from fuzzyport_core.session.edits import goals
from fuzzyport_core.session.edits.data import selecting
from fuzzyport_core.session.edits.problems import stating
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.solving.questions.remedy import remedy_for
from tests.support import METHODS, problem, random_universe

ESG = {"criterion": "column", "column": "esg", "sense": "max"}


def remedied(universe, asked):
    """With the figures of the note typed in, as a reader would."""
    closest = solve(universe, asked)
    assert closest.status == "limits_unreachable"
    (note,) = (str(each) for each in closest.facts if each.is_a(solver.limits_to_relax))
    moved = []
    for k, goal in enumerate(asked.goals):
        figure = r"(-?[\d.]+)%?"
        move = rf"limit on {goal.title} to {figure}(?: \(and its hoped-for level to {figure}\))?"
        if found := re.search(move, note, re.IGNORECASE):
            levels = zip(("limit", "aspiration"), found.groups(), strict=True)
            typed = {name: float(v) / goal.criterion.unit.factor for name, v in levels if v}
            asked, moved = asked.with_goal(k, **typed), [*moved, k]
    return moved, solve(universe, asked)


@pytest.mark.parametrize("seed", range(15))
def test_one_impossible_goal_costs_no_other_limit(seed):
    universe, random = random_universe(seed), np.random.default_rng(seed)
    asked = problem("return", "volatility", ESG, method=METHODS[seed % 5], max_weight=0.4)
    asked = asked.with_levels(solve(universe, asked).levels)
    goal = asked.goals[culprit := seed % 3]
    beyond = goal.aspiration + (goal.aspiration - goal.limit) * random.uniform(0.1, 0.6)
    asked = asked.with_goal(culprit, limit=beyond, aspiration=beyond + goal.sign * abs(beyond) / 5)
    moved, after = remedied(universe, asked)
    assert moved == [culprit] and after.status == "optimal"
    balanced = solve(universe, asked.with_levels(after.levels).changed(method={}))
    assert balanced.score > 0.24


def test_of_two_limits_that_conflict_only_the_lighter_moves():
    universe = random_universe()
    gain, risk = solve(universe, problem("return", "volatility")).levels
    near = [0.9 * each.aspiration + 0.1 * each.limit for each in (gain, risk)]
    asked = problem("return", "volatility").with_goal(0, limit=near[0]).with_goal(1, limit=near[1])
    for heavier in (0, 1):
        moved, after = remedied(universe, asked.with_goal(heavier, weight=2))
        assert moved == [1 - heavier] and after.score > 0.45


@pytest.mark.parametrize("rules", [{}, {"max_assets": 2}])
@pytest.mark.parametrize("others", [[], [{"criterion": "volatility", "limit": 0.001}]])
def test_goals_that_are_all_impossible_get_levels_within_reach(others, rules):
    asked = problem({"criterion": "return", "aspiration": 0.9, "limit": 0.8}, *others, **rules)
    moved, after = remedied(random_universe(), asked)
    assert len(moved) == len(asked.goals) and after.score > 0.45


def test_a_target_keeps_its_other_side():
    target = {"criterion": "beta", "sense": "about", "aspiration": [3, 3.2], "limit": [2.8, 3.5]}
    setup = stating(selecting(Setup.starting(), resample="monthly"), problem("volatility", target))
    after = goals.relaxing(setup, remedy_for(setup.universe, setup.problem, setup.solution))
    goal = after.problem.goals[1]
    assert (goal.aspiration[1], goal.limit[1]) == (3.2, 3.5) and goal.limit[0] < 2
    assert after.problem.goals[0] == setup.problem.goals[0] and after.solution.score > 0.45
