"""Each method's score, as the terms of a program."""

import math
from collections.abc import Sequence

import numpy as np

from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.model.goal import Levels
from fuzzyport_core.model.method import Method, shares
from fuzzyport_core.solving.formulation.program import Row, Term
from fuzzyport_core.solving.searches.quasiconvex.curved import CurvedSatisfaction


def satisfaction(formula: Formula, levels: Levels) -> Term:
    """A goal's uncapped satisfaction. A trapezoid has a top, so it stays capped."""
    slopes = [(1 / (ramp.aspiration - ramp.limit), ramp.limit) for ramp in levels.ramps]
    rows = tuple(Row(formula, slope, -slope * limit) for slope, limit in slopes)
    if levels.curve and not levels.curve.straight:
        rows = tuple(Row(CurvedSatisfaction(row, levels.curve), 1.0) for row in rows)
    return Term(rows, cap=1.0 if len(rows) > 1 else math.inf)


def score_terms(method: Method, goals: Sequence[Term], weights: Sequence[float]) -> list[Term]:
    """Terms whose sum is the score, up to a constant and its sign. A held goal has no rows."""
    w = shares(weights)

    def lowest(factors: np.ndarray, cap: float, shift: float = 0.0, weight: float = 1.0) -> Term:
        pairs = zip(goals, factors, strict=True)
        rows = tuple(row.plus(shift).times(factor) for goal, factor in pairs for row in goal.rows)
        return Term(rows, weight, cap)

    def average(weight: float) -> list[Term]:
        return [Term(goal.rows, weight * share, 1.0) for goal, share in zip(goals, w, strict=True)]

    match method.name:
        case "max_min":
            terms = [lowest(np.ones(len(w)), 1.0)]
        case "weighted_max_min" if method.as_published:
            terms = [lowest(w, w.min())]
        case "weighted_max_min":
            terms = [lowest(w.max() / w, 1.0)]
        case "additive":
            terms = average(1.0)
        case "min_max_deviation":
            terms = [lowest(w, 0.0, shift=-1.0)]
        case "compensatory":
            terms = [lowest(np.ones(len(w)), 1.0, weight=method.tau), *average(1 - method.tau)]
    return [term for term in terms if term.rows and term.weight > 0]
