"""The ideals that need no solver."""

import numpy as np
from scipy.optimize import brentq

from fuzzyport_core.criteria.entropy import ShannonEntropy
from fuzzyport_core.criteria.turnover import HalfDistance
from fuzzyport_core.solving.formulation.program import Outcome, Program
from fuzzyport_core.solving.formulation.simplex import best_corner


def closed_form(program: Program, engine: str) -> Outcome | None:
    """The optimum of a convex program that has one row and only weight bounds, if it is known."""
    if len(program.rows) > 1 or program.equalities is not None or np.isfinite(program.caps[0]):
        return None
    row, lower, upper = program.rows[0], program.lower, program.upper
    formula, reduced = row.formula, np.zeros(len(lower))
    if formula.curvature == "linear":
        prices = program.weights[0] * row.slope * formula.alone
        x = best_corner(prices, lower, upper)
        reduced = prices - prices[x > lower + 1e-12].min(initial=prices.max())
    elif isinstance(formula, ShannonEntropy) and lower.sum() < 1 < upper.sum():
        level = brentq(lambda level: np.clip(level, lower, upper).sum() - 1, 0, 1, xtol=1e-16)
        x = np.clip(level, lower, upper)
    elif isinstance(formula, HalfDistance) and formula.of_an_account and formula.current.any():
        # Any way of investing idle cash trades as much, so it goes where the money already is.
        x = formula.current / formula.current.sum()
        if ((x < lower) | (x > upper)).any():
            return None
    else:
        return None
    objective = program.objective(x)
    return Outcome(x, objective, engine, objective, multipliers=program.weights, reduced=reduced)
