"""A convex program with holding rules, as a mixed-integer program for HiGHS or SCIP."""

import math
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solvers.conic_solvers.scip_conif import SCIP
from pyscipopt import Model

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.solving.conic import Inequalities, Portfolio, curved, formulate
from fuzzyport_core.solving.context import Context
from fuzzyport_core.solving.holdings import Holdings
from fuzzyport_core.solving.program import CLOSED, Program


@dataclass(frozen=True)
class Choice:
    """The solver's holdings and weights, if it found any, and its bound on the objective."""

    held: Mask | None
    x: Floats | None
    bound: float
    timed_out: bool


class _Scip(SCIP):  # type: ignore[misc]
    """SCIP without Python's global lock, which would freeze every other visitor's page.

    It must then never call back into Python. CVXPY's own model does so to print, and crashes.
    """

    def run(self, data: dict[str, Any], options: dict[str, Any], context: Context) -> Any:
        model = Model()
        model.hideOutput()
        matrix, constants, costs, dimensions = self._define_data(data)
        variables = self._create_variables(model, data, costs)
        self._add_constraints(model, variables, matrix, constants, dimensions)
        # The clock is read last, since building the model can take seconds.
        model.setParams(options | {"limits/time": max(context.seconds_left, 0.01)})
        # PySCIPOpt raises a bare Exception on numerical trouble, which leaves only a lack of proof.
        try:
            model.optimizeNogil()
        except Exception:
            return model, variables, False
        return model, variables, True


def choose_holdings(
    program: Program, holdings: Holdings, to_beat: float, visited: list[Floats], context: Context
) -> Choice:
    """The best holdings that beat `to_beat`. Where none do, that is the bound."""
    assets = np.flatnonzero(program.upper > 0)
    portfolio = Portfolio(assets)
    x, held = portfolio.weights, cp.Variable(len(assets), boolean=True)
    portfolio.held, portfolio.visited = held, visited
    unknowns, terms, ties = formulate(portfolio, curved(program), len(program.terms))
    rows, objective = Inequalities.of(program), program.weights @ terms
    constraints = [
        *ties,
        rows.over(assets) @ unknowns + rows.constants >= 0,
        cp.sum(x) == 1,
        x >= program.lower[assets],
        x >= cp.multiply(holdings.least[assets], held),
        x <= cp.multiply(program.upper[assets], held),
        cp.sum(held) >= holdings.fewest,
        cp.sum(held) <= holdings.most,
    ]
    if math.isfinite(holdings.budget):
        usual = holdings.costs.max() or 1.0
        constraints.append(holdings.costs[assets] / usual @ held <= holdings.budget / usual)
    if math.isfinite(to_beat):
        constraints.append(objective >= to_beat + CLOSED)
    problem = cp.Problem(cp.Minimize(-objective), constraints)
    found, bound, timed_out = (_by_highs if problem.is_lp() else _by_scip)(problem, context)
    bound = max(bound, to_beat + CLOSED)
    if not found:
        return Choice(None, None, bound, timed_out)
    chosen, weights = np.zeros(len(program.lower), dtype=bool), np.zeros(len(program.lower))
    chosen[assets], weights[assets] = np.asarray(held.value) > 0.5, x.value
    return Choice(chosen, weights, bound, timed_out)


def _by_highs(problem: cp.Problem, context: Context) -> tuple[bool, float, bool]:
    data, chain, inverse = problem.get_problem_data(cp.HIGHS, solver_opts={})
    options = {
        "time_limit": max(context.seconds_left, 0.05),
        "mip_rel_gap": 0.0,
        "mip_abs_gap": CLOSED,
        "mip_feasibility_tolerance": 1e-8,
    }
    raw = chain.solver.solve_via_data(data, False, False, options)
    if raw["model_status"] == "kInfeasible":
        return False, -math.inf, False
    found = raw["info"].primal_solution_status == 2
    if found:
        problem.unpack(chain.invert(raw, inverse))
    finished = raw["model_status"] in ("kOptimal", "kTimeLimit")
    bound = -raw["info"].mip_dual_bound if finished else math.inf
    return found, bound, raw["model_status"] == "kTimeLimit"


def _by_scip(problem: cp.Problem, context: Context) -> tuple[bool, float, bool]:
    data, chain, inverse = problem.get_problem_data(cp.SCIP, solver_opts={})
    options = {
        "limits/absgap": CLOSED,
        # Clarabel polishes the weights afterwards, so SCIP's own nonlinear solver is dead weight.
        "nlp/disable": True,
        "misc/catchctrlc": False,
    }
    model, variables, finished = _Scip().run(data, options, context)
    status = model.getStatus() if finished else "failed"
    if status == "infeasible":
        return False, -math.inf, False
    if found := model.getNSols() > 0:
        best = model.getBestSol()
        raw = {
            "primal": np.array([best[each] for each in variables]),
            "status": cp.OPTIMAL,
            "value": 0.0,
        }
        problem.unpack(
            chain.invert(raw | {cp.settings.SOLVE_TIME: 0, cp.settings.NUM_ITERS: 0}, inverse)
        )
    bound = -model.getDualbound() if finished else math.inf
    return found, bound if abs(bound) < 1e19 else math.inf, status == "timelimit"
