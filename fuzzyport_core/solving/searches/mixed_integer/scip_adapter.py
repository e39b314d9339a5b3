"""SCIP on the matrices that CVXPY prepares. Nothing else imports PySCIPOpt.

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

from fuzzyport_core.solving.engines.conic.cvxpy_adapter import Compiled, Found
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import GAP_TOL

_OPTIONS = {
    "limits/absgap": GAP_TOL,
    # Clarabel polishes the weights afterwards, so SCIP's own nonlinear solver is dead weight.
    "nlp/disable": True,
    "misc/catchctrlc": False,
}
#: SCIP takes this for infinity.
_HUGE = 1e19


def minimise(problem: cp.Problem, context: Context) -> Found:
    compiled, model = Compiled(problem, cp.SCIP), Model()
    model.hideOutput()
    # PySCIPOpt raises a bare Exception on numerical trouble, which leaves only a lack of proof.
    try:
        variables = _build(model, compiled)
    except Exception:
        return Found(False, -math.inf, False)
    # The clock is read last, since building the model takes time too.
    model.setParams(_OPTIONS | {"limits/time": max(context.seconds_left, 0.01)})
    try:
        model.optimizeNogil()
        status, bound = model.getStatus(), model.getDualbound()
    except Exception:
        status, bound = "failed", -math.inf
    if status == "infeasible":
        return Found(False, math.inf, False)
    if has_point := model.getNSols() > 0:
        best = model.getBestSol()
        compiled.take_scips(np.array([best[each] for each in variables]))
    return Found(has_point, bound if abs(bound) < _HUGE else -math.inf, status == "timelimit")


def _build(model: Model, compiled: Compiled) -> list[Any]:
    """The rows are equalities, then inequalities, then second-order cones of `b - A @ x`."""
    matrix, constants = csr_array(compiled.matrix), compiled.constants
    (lower, upper), binaries = compiled.bounds, compiled.binaries
    equalities, inequalities, cones = compiled.cone_sizes
    variables = [
        model.addVar(vtype="B", obj=cost)
        if index in binaries
        else model.addVar(
            obj=cost,
            lb=None if lower is None else lower[index],
            ub=None if upper is None else upper[index],
        )
        for index, cost in enumerate(compiled.costs)
    ]
    terms = [Term(variable) for variable in variables]

    def row(index: int) -> Expr:
        span = slice(matrix.indptr[index], matrix.indptr[index + 1])
        entries = zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True)
        return Expr({terms[column]: value for column, value in entries})

    start = equalities + inequalities
    for index in range(start):
        side, constant = row(index), constants[index]
        model.addCons(side == constant if index < equalities else side <= constant)
    for size in cones:
        radius, *offsets = (model.addVar(lb=None if k else 0) for k in range(size))
        for index, part in enumerate((radius, *offsets), start):
            model.addCons(part + row(index) == constants[index])
        model.addCons(quicksum(part * part for part in offsets) <= radius * radius)
        start += size
    return variables
