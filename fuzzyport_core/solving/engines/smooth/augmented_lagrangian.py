"""The SciPy engine for portfolios that hold hundreds of assets, as entropy's do.

SLSQP's steps cost the cube of the assets. L-BFGS-B's are linear in them, and an augmented
Lagrangian takes care of the rows.
"""

import math
import time
from typing import Any

import numpy as np
from scipy.optimize import Bounds, minimize

from fuzzyport_core._types import Floats
from fuzzyport_core.solving.formulation.context import stopping_if
from fuzzyport_core.solving.formulation.program import Outcome, Program
from fuzzyport_core.solving.formulation.simplex import centre, rebalanced

# A root of zero has no slope, so it could never leave.
SMALLEST_ROOT = 1e-6


def solve_by_lagrangian(
    program: Program,
    start: Floats,
    precision: float,
    cutoff: float = math.inf,
) -> Outcome:
    """A local optimum near `start`. It may miss the floors, so the caller must check them."""
    count, lower, upper = len(start), program.lower, program.upper
    equalities, targets = program.balances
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
        x, slack, imbalance = residuals(z)
        pull, push = np.maximum(multipliers - penalty * slack, 0), prices + penalty * imbalance
        value = (pull @ pull + push @ push) / (2 * penalty) - program.weights @ z[count:]
        slope = 2 * z[:count] * (push @ equalities - pull @ program.jacobian(x))
        return float(value), np.append(slope, pull @ program.membership - program.weights)

    def should_stop(z: Floats) -> bool:
        return time.monotonic() > cutoff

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
        if max(miss, earlier / 100) < precision or should_stop(z):
            break
        penalty = min(3 * penalty, 1e4) if miss > earlier / 4 else penalty
    x = rebalanced(x, lower, upper)
    return Outcome(x, program.objective(x), "scipy", multipliers=multipliers)
