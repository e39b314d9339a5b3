"""A convex program with holding rules, as a mixed-integer program for HiGHS or SCIP."""

import math
from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.solving.engines.conic.cvxpy_adapter import Compiled, Found
from fuzzyport_core.solving.engines.conic.forms import (
    ConicPortfolio,
    Inequalities,
    WorkingSet,
    curved,
    unit,
)
from fuzzyport_core.solving.formulation.cardinality import Cardinality
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import GAP_TOL, Program
from fuzzyport_core.solving.searches.mixed_integer import scip_adapter


@dataclass(frozen=True)
class Choice:
    """The solver's holdings and weights, if it found any, and its bound on the objective."""

    held: Mask | None
    x: Floats | None
    bound: float
    timed_out: bool


def choose_holdings(
    program: Program, holdings: Cardinality, to_beat: float, visited: list[Floats], context: Context
) -> Choice:
    """The best holdings that beat `to_beat`. Where none do, that is the bound."""
    assets = np.flatnonzero(program.upper > 0)
    portfolio = ConicPortfolio(WorkingSet(assets))
    x, held = portfolio.weights, cp.Variable(len(assets), boolean=True)
    portfolio.held, portfolio.visited = held, visited
    formulas = curved(program)
    others = cp.Variable(len(formulas) + len(program.terms))
    unknowns, terms = cp.hstack([x, others]), others[len(formulas) :]
    ties = [others[k] <= each.form(portfolio) / unit(each) for k, each in enumerate(formulas)]
    rows, objective = Inequalities.of(program), program.weights @ terms
    constraints = [
        *ties,
        *portfolio.links,
        rows.over(assets) @ unknowns + rows.constants >= 0,
        cp.sum(x) == 1,
        x >= program.lower[assets],
        x >= cp.multiply(holdings.least[assets], held),
        x <= cp.multiply(program.upper[assets], held),
        cp.sum(held) >= holdings.fewest,
        cp.sum(held) <= holdings.most,
    ]
    for quota in holdings.quotas:
        count = quota.members[assets].astype(float) @ held
        constraints += [count >= quota.fewest, count <= min(quota.most, len(assets))]
    if math.isfinite(holdings.budget):
        usual = holdings.costs.max() or 1.0
        constraints.append(holdings.costs[assets] / usual @ held <= holdings.budget / usual)
    if math.isfinite(to_beat):
        constraints.append(objective >= to_beat + GAP_TOL)
    problem = cp.Problem(cp.Minimize(-objective), constraints)
    found = (_by_highs if problem.is_lp() else scip_adapter.minimise)(problem, context)
    bound = max(-found.bound, to_beat + GAP_TOL)
    if not found.has_point:
        return Choice(None, None, bound, found.timed_out)
    chosen, weights = np.zeros(len(program.lower), dtype=bool), np.zeros(len(program.lower))
    chosen[assets], weights[assets] = np.asarray(held.value) > 0.5, x.value
    return Choice(chosen, weights, bound, found.timed_out)


def _by_highs(problem: cp.Problem, context: Context) -> Found:
    return Compiled(problem, cp.HIGHS).by_highs(
        time_limit=max(context.seconds_left, 0.05),
        mip_rel_gap=0.0,
        mip_abs_gap=GAP_TOL,
        mip_feasibility_tolerance=1e-8,
    )
