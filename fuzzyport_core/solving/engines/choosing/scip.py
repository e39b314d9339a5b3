"""SCIP on the matrices that CVXPY prepares.

It runs without Python's global lock, which would freeze every other visitor's page, and so must
never call back into Python. CVXPY's own model does so to print, and takes seconds to build.
"""

import math
from typing import Any

import cvxpy as cp
import numpy as np
from pyscipopt import Expr, Model, quicksum
from pyscipopt.scip import Term
from scipy.sparse import csr_array

from fuzzyport_core._types import Floats
from fuzzyport_core.solving.basis.context import Context
from fuzzyport_core.solving.basis.program import CLOSED

_OPTIONS = {
    "limits/absgap": CLOSED,
    # Clarabel polishes the weights afterwards, so SCIP's own nonlinear solver is dead weight.
    "nlp/disable": True,
    "misc/catchctrlc": False,
}
#: SCIP takes this for infinity.
_HUGE = 1e19


def minimise(data: dict[str, Any], context: Context) -> tuple[Floats | None, float, bool]:
    """The best point found, a lower bound on the objective, and whether time ran out."""
    model = Model()
    model.hideOutput()
    # PySCIPOpt raises a bare Exception on numerical trouble, which leaves only a lack of proof.
    try:
        variables = _build(model, data)
    except Exception:
        return None, -math.inf, False
    # The clock is read last, since building the model takes time too.
    model.setParams(_OPTIONS | {"limits/time": max(context.seconds_left, 0.01)})
    try:
        model.optimizeNogil()
        status, bound = model.getStatus(), model.getDualbound()
    except Exception:
        status, bound = "failed", -math.inf
    if status == "infeasible":
        return None, math.inf, False
    point = None
    if model.getNSols() > 0:
        best = model.getBestSol()
        point = np.array([best[each] for each in variables])
    return point, bound if abs(bound) < _HUGE else -math.inf, status == "timelimit"


def _build(model: Model, data: dict[str, Any]) -> list[Any]:
    """The rows are equalities, then inequalities, then second-order cones of `b - A @ x`."""
    keys = cp.settings
    matrix, constants, cones = csr_array(data[keys.A]), data[keys.B], data[keys.DIMS]
    lower, upper = data.get(keys.LOWER_BOUNDS), data.get(keys.UPPER_BOUNDS)
    variables = [
        model.addVar(vtype="B", obj=cost)
        if index in data[keys.BOOL_IDX]
        else model.addVar(
            obj=cost,
            lb=None if lower is None else lower[index],
            ub=None if upper is None else upper[index],
        )
        for index, cost in enumerate(data[keys.C])
    ]
    terms = [Term(variable) for variable in variables]

    def row(index: int) -> Expr:
        span = slice(matrix.indptr[index], matrix.indptr[index + 1])
        entries = zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True)
        return Expr({terms[column]: value for column, value in entries})

    start = cones.zero + cones.nonneg
    for index in range(start):
        side, constant = row(index), constants[index]
        model.addCons(side == constant if index < cones.zero else side <= constant)
    for size in cones.soc:
        radius, *offsets = (model.addVar(lb=None if k else 0) for k in range(size))
        for index, part in enumerate((radius, *offsets), start):
            model.addCons(part + row(index) == constants[index])
        model.addCons(quicksum(part * part for part in offsets) <= radius * radius)
        start += size
    return variables
