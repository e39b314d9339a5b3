"""SciPy's optimum near a start, by whichever of its methods suits the number of assets."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.solving.engines.smooth.augmented_lagrangian import solve_wide
from fuzzyport_core.solving.engines.smooth.slsqp import solve_smooth
from fuzzyport_core.solving.engines.working_set import grow, near, top
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import FEASIBLE, Outcome, Program
from fuzzyport_core.solving.formulation.simplex import best_corner, centre

#: SLSQP's time grows with the cube of the assets in view, and is too long beyond this many.
MOST_FOR_SLSQP = 100


def is_wide(program: Program) -> bool:
    return bool(program.essential.sum() > MOST_FOR_SLSQP)


def climb(
    program: Program,
    start: Floats,
    context: Context,
    rough: bool = False,
    tops: Sequence[Floats] = (),
) -> Outcome | None:
    """SciPy's local optimum from `start`, or the nearest it came to meeting the floors."""
    wide = is_wide(program)

    def run(target: Program, origin: Floats) -> Outcome | None:
        if wide:
            precision = 1e-2 if rough else 1e-8 if program.smooth else 1e-5
            return solve_wide(target, origin, precision, context.cutoff, tops)
        solver = partial(solve_smooth, rough=rough, cutoff=context.cutoff)
        return grow(solver, target, near(target, origin), origin, context)

    if not wide and np.count_nonzero(start) > MOST_FOR_SLSQP:
        # Begin from a corner: a start that holds everything would keep everything in view.
        slopes = program.jacobian(start)
        start = best_corner(slopes.sum(axis=0), program.lower, program.upper)
    tolerance = FEASIBLE if program.smooth and not rough else 1e-2 if wide else 1e-4
    if program.floors and program.violation(start) > tolerance:
        # SLSQP takes hundreds of steps to give up on floors that cannot be met, so meet them first.
        rescue = run(program.elastic(), start)
        start = rescue.x if rescue else start
        if not rescue or rescue.objective < -tolerance:
            return Outcome(start, program.objective(start), "scipy")
    outcome = run(program, start)
    if outcome is None or program.violation(outcome.x) > max(tolerance, program.violation(start)):
        return Outcome(start, program.objective(start), "scipy")
    return outcome


def scouted(program: Program) -> tuple[Floats, Mask]:
    """A rough optimum over all assets, and the assets that it holds or nearly does."""
    x = solve_wide(program, centre(program.lower, program.upper), 1e-3).x
    return x, nearly_held(x)


def nearly_held(x: Floats) -> Mask:
    return top(x, int(1.15 * np.sum(x > 1e-4)) + 6)
