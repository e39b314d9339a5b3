"""A proof for any answer to a convex program, whichever engine found it."""

import math

import numpy as np
from scipy.optimize import linprog

from fuzzyport_core._types import Floats
from fuzzyport_core.solving.formulation.program import CLOSED, Outcome, Program
from fuzzyport_core.solving.formulation.simplex import best_corner


def tangent_bound(program: Program, outcome: Outcome) -> float:
    """An upper bound on a convex program: no row rises above its tangent.

    That is a linear program. SLSQP's multipliers usually solve its dual already.
    """
    if outcome.multipliers is None:
        return _tangent_program(program, outcome.x)
    bound = _dual_bound(program, outcome.x, outcome.multipliers)
    if bound - outcome.objective > 10 * CLOSED or program.pins is not None:
        bound = min(bound, _tangent_program(program, outcome.x))
    return bound


def _dual_bound(program: Program, x: Floats, multipliers: Floats) -> float:
    """The Lagrangian's maximum, which bounds the program for any multipliers of zero or more."""
    totals = multipliers @ program.membership
    capped = np.isfinite(program.caps)
    if (totals[~capped] <= 0).any():
        return math.inf
    # A term's multipliers and its cap's must add up to its weight.
    shares = np.where(capped, np.minimum(totals, program.weights), program.weights)
    multipliers = multipliers * (1 + program.membership @ (shares / np.maximum(totals, 1e-300) - 1))
    base = (
        multipliers @ program.levels(x) + (program.weights - shares)[capped] @ program.caps[capped]
    )
    prices = multipliers @ program.jacobian(x)
    gain = prices @ (best_corner(prices, program.lower, program.upper) - x)
    for row, multiplier in zip(program.rows, multipliers, strict=True):
        rate = multiplier * row.slope
        if rate > 1e-9 and row.formula.curvature == "concave":
            # A row with a closed-form best response needs no tangent.
            rest = prices - rate * row.formula.gradient(x)
            best = row.formula.best_response(rest / rate, program.lower, program.upper)
            if best is not None:
                gain = min(gain, rest @ (best - x) + multiplier * (row.at(best) - row.at(x)))
    return float(base + gain)


def _tangent_program(program: Program, x: Floats) -> float:
    jacobian, terms = program.jacobian(x), len(program.terms)
    pins, pinned = program.pins or (np.zeros((0, len(x))), np.zeros(0))
    equalities = np.vstack([np.ones(len(x)), pins])
    result = linprog(
        np.append(np.zeros(len(x)), -program.weights),
        A_ub=np.hstack([-jacobian, program.membership]),
        b_ub=program.levels(x) - jacobian @ x,
        A_eq=np.hstack([equalities, np.zeros((len(equalities), terms))]),
        b_eq=np.append(1.0, pinned),
        bounds=[
            *zip(program.lower, program.upper, strict=True),
            *((None, c) for c in program.caps),
        ],
    )
    return -float(result.fun) if result.success and result.fun is not None else math.inf
