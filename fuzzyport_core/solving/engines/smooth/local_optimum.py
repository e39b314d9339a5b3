"""SciPy's optimum near a start, by whichever of its methods suits the number of assets."""

from functools import partial

import numpy as np

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.solving.engines.smooth.augmented_lagrangian import solve_by_lagrangian
from fuzzyport_core.solving.engines.smooth.slsqp import solve_by_slsqp
from fuzzyport_core.solving.engines.working_set import by_pricing, near, top
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import FEAS_TOL, Outcome, Program
from fuzzyport_core.solving.formulation.simplex import best_corner, centre

#: SLSQP's time grows with the cube of the working set, and is too long beyond this size.
MOST_FOR_SLSQP = 100


def is_dense(program: Program) -> bool:
    return bool(program.essential.sum() > MOST_FOR_SLSQP)


def solve_locally(
    program: Program,
    start: Floats,
    context: Context,
    rough: bool = False,
) -> Outcome | None:
    """SciPy's local optimum from `start`, or the nearest it came to meeting the floors."""
    dense = is_dense(program)

    def run(target: Program, origin: Floats) -> Outcome | None:
        if dense:
            precision = 1e-2 if rough else 1e-8 if program.smooth else 1e-5
            return solve_by_lagrangian(target, origin, precision, context.cutoff)
        solver = partial(solve_by_slsqp, rough=rough, cutoff=context.cutoff)
        return by_pricing(solver, target, near(target, origin), origin, context)

    if not dense and np.count_nonzero(start) > MOST_FOR_SLSQP:
        # Begin from a corner: a start that holds everything would fill the working set.
        slopes = program.jacobian(start)
        start = best_corner(slopes.sum(axis=0), program.lower, program.upper)
    tolerance = FEAS_TOL if program.smooth and not rough else 1e-2 if dense else 1e-4
    if program.floors and program.violation(start) > tolerance:
        # SLSQP takes hundreds of steps to give up on floors that cannot be met, so meet them first.
        phase_one = run(program.elastic(), start)
        start = phase_one.x if phase_one else start
        if not phase_one or phase_one.objective < -tolerance:
            return Outcome(start, program.objective(start), "scipy")
    outcome = run(program, start)
    if outcome is None or program.violation(outcome.x) > max(tolerance, program.violation(start)):
        return Outcome(start, program.objective(start), "scipy")
    return outcome


def dense_warm_start(program: Program) -> tuple[Floats, Mask]:
    """A rough optimum over all assets, and the assets that it holds or nearly does."""
    x = solve_by_lagrangian(program, centre(program.lower, program.upper), 1e-3).x
    return x, nearly_held(x)


def nearly_held(x: Floats) -> Mask:
    return top(x, int(1.15 * np.sum(x > 1e-4)) + 6)
