"""The best of a seeded multi-start, for programs that are not convex."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzyport_core._interrupts import check_interrupt
from fuzzyport_core._types import Floats
from fuzzyport_core.errors import SolverError
from fuzzyport_core.solving.engines.chooser import solve_convex
from fuzzyport_core.solving.engines.smooth.local_optimum import solve_locally
from fuzzyport_core.solving.engines.working_set import FEW, near
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import FEAS_TOL, GAP_TOL, Outcome, Program
from fuzzyport_core.solving.formulation.simplex import best_corner, centre, distinct, rebalanced
from fuzzyport_core.solving.searches.multi_start.corners import best_of_corners, greedy_corners

SEED = 20_170_726
#: How many of the assets that do best alone get a start of their own.
GREEDY_STARTS = 12
#: Among few assets a start is cheap, and there are twice as many.
RANDOM_STARTS = 4
FINALISTS = 3


def search(
    program: Program, known: Sequence[Floats], context: Context, explore: bool = True
) -> Outcome | None:
    """The best local optimum from the `known` portfolios and, if exploring, from seeded starts."""
    if corner := best_of_corners(program, context):
        return corner
    starts = [rebalanced(x, program.lower, program.upper) for x in known]
    starts += _seeded_starts(program) if explore else []
    # Every start gets a rough local solve, and only the most promising a precise one.
    found: list[Outcome] = []
    for start in starts if explore or not program.smooth else ():
        if found and context.out_of_time:
            break
        check_interrupt()
        if reached := solve_locally(program, start, context, rough=True):
            found.append(reached)
    # Rough points miss their floors slightly, and must not be ranked by that.
    merits = {o: o.objective - 10 * program.violation(o.x) for o in found}
    found.sort(key=lambda o: -round(merits[o], 10))
    close = [o.x for o in found if merits[o] > merits[found[0]] - 0.02]
    origins = distinct(close or starts)[:FINALISTS]
    if program.smooth and context.engine != "cvxpy":
        finished = [solve_locally(program, x, context) for x in origins]
    else:
        finished = [_convex_steps(program, x, context) for x in origins[: 2 if explore else 1]]
    candidates = [o for o in finished if o and program.violation(o.x) <= 3 * FEAS_TOL]
    candidates = candidates or [o for o in found if program.violation(o.x) <= FEAS_TOL]
    if not candidates:
        return None
    best = max(candidates, key=lambda o: round(o.objective, 10))
    if len(program.rows) == 1 and (row := program.rows[0]).slope < 0:
        bound = program.terms[0].weight * (row.slope * row.formula.lowest + row.offset)
        if bound - best.objective <= GAP_TOL:
            return replace(best, bound=bound, reduced=None, multipliers=None)
    return replace(best, bound=np.inf, reduced=None, timed_out=context.out_of_time)


def _convex_steps(program: Program, x: Floats, context: Context, most: int = 60) -> Outcome:
    """Replace what is not convex by its tangent, solve within a trust region, and repeat."""
    # The tangent of a convex function lies below it, so such a step can be trusted at any length.
    radius = 0.05 if any(f.curvature == "neither" for f in program.formulas) else 1.0
    merit, working, multipliers = program.merit(x), near(program, x), None
    for _ in range(most):
        if context.out_of_time or radius < 1e-6:
            break
        local = replace(
            program.convexified(x),
            lower=np.maximum(program.lower, x - radius),
            upper=np.minimum(program.upper, x + radius),
        )
        try:
            step = solve_convex(local.penalised(), x, replace(context, engine="cvxpy"), working)
        except SolverError:
            break
        if step is None or step.objective - merit < 2e-7:
            multipliers = step.multipliers if step else None
            break
        working = working | (step.x > 1e-7)
        gained = program.merit(step.x) - merit
        if gained < 0.25 * (step.objective - merit):
            radius = float(np.abs(step.x - x).max()) / 4
        elif gained > 0.75 * (step.objective - merit):
            radius = min(2 * radius, 1.0)
        if gained > 0:
            x, merit = step.x, merit + gained
    return Outcome(x, program.objective(x), "cvxpy", multipliers=multipliers)


def _seeded_starts(program: Program) -> list[Floats]:
    lower, upper = program.lower, program.upper
    starts = [centre(lower, upper)]
    for row in dict.fromkeys(replace(r, slope=np.sign(r.slope), offset=0) for r in program.rows):
        if not row.convex:
            starts += greedy_corners(row, lower, upper, GREEDY_STARTS)
    generator = np.random.default_rng(SEED)
    for _ in range(RANDOM_STARTS if len(lower) > FEW else 2 * RANDOM_STARTS):
        corners = [best_corner(generator.random(len(lower)), lower, upper) for _ in range(3)]
        starts.append(generator.dirichlet(np.ones(3)) @ corners)
    return starts
