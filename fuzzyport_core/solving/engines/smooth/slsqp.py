"""SLSQP with analytic gradients, on a chosen set of assets."""

import math
from typing import Any

import numpy as np
from scipy.optimize import Bounds, minimize

from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.solving.formulation.context import stopping_at
from fuzzyport_core.solving.formulation.program import Outcome, Program
from fuzzyport_core.solving.formulation.simplex import rebalanced


def solve_by_slsqp(
    program: Program, assets: Indices, start: Floats, rough: bool, cutoff: float = math.inf
) -> Outcome:
    """A local optimum near `start`. It may miss the floors, so the caller must check them."""
    count, terms = len(assets), len(program.terms)
    lower, upper = program.lower[assets], program.upper[assets]
    equalities, targets = program.balances
    balance = np.hstack([equalities[:, assets], np.zeros((len(equalities), terms))])
    slope = np.append(np.zeros(count), -program.weights)

    def weights(z: Floats) -> Floats:
        x = np.zeros(len(start))
        x[assets] = z[:count]
        return x

    def rows(z: Floats) -> Floats:
        return program.levels(weights(z)) - program.membership @ z[count:]

    def rows_jacobian(z: Floats) -> Floats:
        return np.hstack([program.jacobian(weights(z))[:, assets], -program.membership])

    first = rebalanced(start[assets], lower, upper)
    constraints: Any = [
        {"type": "eq", "fun": lambda z: balance @ z - targets, "jac": lambda _: balance},
        {"type": "ineq", "fun": rows, "jac": rows_jacobian},
    ]
    tolerance, steps = _effort(program, rough)
    result: Any = minimize(  # type: ignore[call-overload]
        lambda z: float(slope @ z),
        np.append(first, program.term_values(program.levels(weights(first)))),
        jac=lambda _: slope,
        method="SLSQP",
        bounds=Bounds(np.append(lower, np.full(terms, -np.inf)), np.append(upper, program.caps)),
        constraints=constraints,
        callback=stopping_at(cutoff),
        options={"ftol": tolerance, "maxiter": steps},
    )
    x = weights(
        rebalanced(result.x[:count] if np.isfinite(result.x).all() else first, lower, upper)
    )
    duals = np.nan_to_num(result.multipliers)
    multipliers = np.maximum(duals[len(equalities) :], 0)
    reduced = multipliers @ program.jacobian(x) + duals[: len(equalities)] @ equalities
    return Outcome(x, program.objective(x), "scipy", multipliers=multipliers, reduced=reduced)


def _effort(program: Program, rough: bool) -> tuple[float, int]:
    """SLSQP's tolerance and its most steps."""
    if rough or not program.smooth:
        # A warm start for a conic solve is ranked against no other, so it may be rougher.
        return 1e-5 if program.convex and rough else 1e-6, 60
    return (1e-13, 400) if program.convex else (1e-11, 150)
