"""The SciPy engine for portfolios that hold hundreds of assets, as entropy's do.

SLSQP's steps cost the cube of the assets. L-BFGS-B's are linear in them, and an augmented
Lagrangian takes care of the rows.
"""

import math
import time
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.optimize import Bounds, minimize

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.formula import Formula, product
from fuzzyport_core.criteria.series import OfSeries
from fuzzyport_core.criteria.shapes import Quadratic
from fuzzyport_core.solving.formulation.context import stopping_if
from fuzzyport_core.solving.formulation.program import Outcome, Program
from fuzzyport_core.solving.formulation.simplex import centre, rebalanced

# A root of zero has no slope, so it could never leave.
SMALLEST_ROOT = 1e-6
#: Portfolios are in one basin if no weight differs by this much, or by this share of the cap.
BASIN_WIDTH, OF_THE_CAP = 0.06, 0.3
#: With its rows missed by so little, a solve has far less than this left to gain.
SETTLED, WELL_BELOW = 3e-4, 3e-3


def in_a_known_basin(program: Program, x: Floats, optima: Sequence[Floats]) -> bool:
    width = min(BASIN_WIDTH, OF_THE_CAP * program.upper.max())
    # Most optima differ in the largest holding already.
    largest = x.argmax()
    return any(
        abs(each[largest] - x[largest]) < width and np.abs(each - x).max() < width
        for each in optima
    )


def solve_by_lagrangian(
    program: Program,
    start: Floats,
    precision: float,
    cutoff: float = math.inf,
    optima: Sequence[Floats] = (),
    to_beat: float = -math.inf,
) -> Outcome:
    """A local optimum near `start`. It may miss the floors, so the caller must check them.

    A solve that comes close to one of `optima` would only end there too, and is given up. So is
    one that has all but settled well below `to_beat`.
    """
    count, lower, upper = len(start), program.lower, program.upper
    face, face_values = program.equalities or (np.zeros((0, count)), np.zeros(0))
    equalities, targets = np.vstack([np.ones(count), face]), np.append(1.0, face_values)
    multipliers = program.membership @ (program.weights / program.membership.sum(axis=0))
    prices, penalty = np.zeros(len(targets)), 5.0

    least_root = np.minimum(np.maximum(np.sqrt(lower), SMALLEST_ROOT), np.sqrt(upper))

    # In square roots of weights, entropy curves about equally in every direction.
    def weights(z: Floats) -> Floats:
        return np.where(z[:count] > least_root, z[:count] ** 2, lower)

    def residuals(z: Floats) -> tuple[Floats, Floats, Floats]:
        x = weights(z)
        return x, program.levels(x) - program.membership @ z[count:], equalities @ x - targets

    def lagrangian(z: Floats) -> tuple[float, Floats]:
        x = weights(z)
        both = {each: _value_and_gradient(each, x) for each in program.formulas}
        levels = np.array([row.slope * both[row.formula][0] + row.offset for row in program.rows])
        jacobian = np.array([row.slope * both[row.formula][1] for row in program.rows])
        slack, imbalance = levels - program.membership @ z[count:], equalities @ x - targets
        pull, push = np.maximum(multipliers - penalty * slack, 0), prices + penalty * imbalance
        value = (pull @ pull + push @ push) / (2 * penalty) - program.weights @ z[count:]
        slope = 2 * z[:count] * (push @ equalities - pull @ jacobian)
        return float(value), np.append(slope, pull @ program.membership - program.weights)

    def should_stop(z: Floats) -> bool:
        return in_a_known_basin(program, z[:count] ** 2, optima) or time.monotonic() > cutoff

    x = 0.9 * rebalanced(start, lower, upper) + 0.1 * centre(lower, upper)
    z = np.append(np.sqrt(x), program.term_values(program.levels(x)))
    bounds = Bounds(
        np.append(least_root, np.full(len(program.terms), -np.inf)),
        np.append(np.sqrt(upper), program.caps),
    )
    # Each round is solved only as finely as the rows were missed in the one before. A convex
    # program's answer must be finer, to be proven.
    miss, fineness = 0.1, 100 if program.convex else 10
    for _ in range(30):
        settings: Any = {
            "gtol": max(miss, precision) / fineness,
            "ftol": 1e-15,
            "maxcor": 5,
            "maxiter": 300 if precision < 1e-4 else 120,
        }
        z = minimize(
            lagrangian,
            z,
            jac=True,
            method="L-BFGS-B",
            bounds=bounds,
            options=settings,
            callback=stopping_if(should_stop),
        ).x
        x, slack, imbalance = residuals(z)
        earlier, miss = (
            miss,
            np.abs(np.append(np.minimum(slack, multipliers / penalty), imbalance)).max(),
        )
        multipliers, prices = (
            np.maximum(multipliers - penalty * slack, 0),
            prices + penalty * imbalance,
        )
        unsettled = max(miss, earlier / 100)
        beaten = unsettled < SETTLED and program.objective(x) < to_beat - WELL_BELOW
        if unsettled < precision or beaten or should_stop(z):
            break
        penalty = min(3 * penalty, 1e4) if miss > earlier / 4 else penalty
    x = rebalanced(x, lower, upper)
    return Outcome(x, program.objective(x), "scipy", multipliers=multipliers)


def _value_and_gradient(formula: Formula, x: Floats) -> tuple[float, Floats]:
    """They share the product with the data, which is most of a step's work."""
    if isinstance(formula, OfSeries):
        series = product(formula.matrix, x)
        return formula.of_series(series), formula.by_asset(formula.slopes_of(series))
    gradient = formula.gradient(x)
    return float(gradient @ x) / 2 if isinstance(formula, Quadratic) else formula.value(x), gradient
