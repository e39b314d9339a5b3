"""A proof for any answer to a convex program, whichever engine found it."""

import math

import numpy as np
from scipy.optimize import linprog

from fuzzyport_core._types import Floats
from fuzzyport_core.solving.formulation.program import Program


def tangent_bound(program: Program, x: Floats) -> float:
    """An upper bound on a convex program, from a linear one: no row rises above its tangent."""
    jacobian, terms = program.jacobian(x), len(program.terms)
    equalities, targets = program.balances
    result = linprog(
        np.append(np.zeros(len(x)), -program.weights),
        A_ub=np.hstack([-jacobian, program.membership]),
        b_ub=program.levels(x) - jacobian @ x,
        A_eq=np.hstack([equalities, np.zeros((len(equalities), terms))]),
        b_eq=targets,
        bounds=[
            *zip(program.lower, program.upper, strict=True),
            *((None, c) for c in program.caps),
        ],
    )
    return -float(result.fun) if result.success and result.fun is not None else math.inf
