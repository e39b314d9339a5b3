"""What we rely on inside CVXPY and PySCIPOpt. These fail first when a new version moves it."""

import math
import warnings

import cvxpy as cp
import numpy as np
import pytest

from fuzzyport_core._memo import Memo
from fuzzyport_core.solving.engines.conic.cvxpy_adapter import Compiled
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.searches.mixed_integer import scip_adapter


def knapsack(cone):
    taken = cp.Variable(3, boolean=True)
    room = cp.norm(taken) <= 1.5 if cone else cp.sum(taken) <= 2
    return taken, cp.Problem(cp.Minimize(-np.array([3, 1, 2]) @ taken), [room])


def test_highs_gives_a_point_a_bound_and_a_refusal():
    taken, problem = knapsack(cone=False)
    found = Compiled(problem, cp.HIGHS).by_highs(mip_rel_gap=0.0)
    assert [*taken.value, found.bound, found.gap] == pytest.approx([1, 0, 1, -5, 0])
    impossible = cp.Problem(problem.objective, [cp.sum(taken) >= 4])
    assert Compiled(impossible, cp.HIGHS).by_highs().bound == math.inf


def test_scip_gives_a_point_and_a_bound():
    taken, problem = knapsack(cone=True)
    found = scip_adapter.minimise(problem, Context.lasting(60, "auto", Memo(1)))
    assert [*taken.value, found.bound] == pytest.approx([1, 0, 1, -5], abs=1e-5)


def test_the_matrices_for_clarabel_have_each_variable_in_its_columns():
    first, second = cp.Variable(), cp.Variable(2)
    problem = cp.Problem(cp.Minimize(first), [2 * first + np.array([3, 5]) @ second <= 7])
    compiled = Compiled(problem, cp.CLARABEL)
    row = compiled.matrix.toarray()[0]
    assert [*row[compiled.columns_of(first)], *row[compiled.columns_of(second)]] == [2, 3, 5]
    assert compiled.constants.tolist() == [7] and len(compiled.clarabel_cones) == 1


def test_compiling_warns_of_nothing():
    x = cp.Variable(2, nonneg=True)
    with warnings.catch_warnings(action="error"):
        Compiled(cp.Problem(cp.Minimize(cp.max(np.eye(2) @ x))), cp.HIGHS)
