"""An earlier solution's weights, judged on another account or on newer data."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from fuzzyport_core._text import listed
from fuzzyport_core._types import Floats
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import GoalResult, Solution
from fuzzyport_core.notes import solver
from fuzzyport_core.solving.standing import breaches, completed


def carried_over(universe: Universe, problem: Problem, earlier: Solution) -> Solution:
    """Where a figure has changed, nothing is claimed for it any more."""
    if len(gone := earlier.weights.index[earlier.weights > 0].difference(universe.names)):
        raise InputError(f"The data no longer has {listed(gone)}. Add it, or solve afresh.")
    ordered = problem.applied_to(universe).by_name
    wanted = earlier.weights.reindex(ordered.names, fill_value=0.0).to_numpy()
    x = _around_what_stays(wanted, problem.constraints.restrictions(ordered))
    goals = tuple(
        GoalResult(
            result.goal,
            result.goal.criterion.formula(ordered).value(x),
            result.levels,
            result.goal.criterion.details(ordered, x),
        )
        for result in earlier.goals
    )
    weights = pd.Series(x, ordered.names, name="weight")[universe.names]
    now, then = ([each.value for each in results] for results in (goals, earlier.goals))
    if np.allclose(x, wanted, rtol=0, atol=1e-9) and np.allclose(now, then, rtol=1e-9, atol=0):
        return completed(universe, problem, replace(earlier, weights=weights))
    score = problem.method.score(
        [each.satisfaction for each in goals], [g.weight for g in problem.goals]
    )
    broken = (
        solver.carried_over_breach(each) for each in breaches(ordered, problem.constraints, x)
    )
    notes = (solver.carried_over(), *broken, *universe.facts)
    return completed(
        universe, problem, Solution("local", score, None, earlier.engine, weights, goals, notes)
    )


def _around_what_stays(wanted: Floats, allowed: Restrictions) -> Floats:
    """The other weights shrink or grow alike, so that all add up to 1."""
    if not allowed.staying.any():
        return wanted
    least, free = allowed.staying, np.where(allowed.kept, 0.0, wanted)

    def weights(factor: float) -> Floats:
        return np.maximum(least, factor * free)

    if least.sum() >= 1 or not free.any():
        return np.asarray(least / least.sum())
    return weights(brentq(lambda factor: weights(factor).sum() - 1, 0, 2 / free.sum(), xtol=1e-14))
