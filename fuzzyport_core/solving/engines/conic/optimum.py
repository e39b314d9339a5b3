"""The proven optimum of a convex program, from conic solves on few assets and few kinks."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.solving.engines.conic.interior_point import solve_conic
from fuzzyport_core.solving.engines.conic.segments import by_segments, suits_segments
from fuzzyport_core.solving.engines.working_set import grow
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import CLOSED, FEASIBLE, Outcome, Program

#: Beyond this many assets that can move, a covariance makes Clarabel the slower method.
MANY_ASSETS = 64
#: What to do with a program and a start where Clarabel gives nothing.
Fallback = Callable[[Program, Floats, Context], Outcome | None]


def by_nearby_kinks(
    program: Program, start: Floats, x: Floats, context: Context, view: Mask, fallback: Fallback
) -> Outcome | None:
    """A long history has thousands of kinks, and only those near the optimum matter.

    `x` is a guess at it. Without the far kinks the program is a relaxation, so its optimum is the
    true one if the whole formulas agree with it there. If they do not, keep more.
    """
    # An optimum lies on about as many kinks as it holds assets, unless entropy is what holds them.
    kinks = 64 if program.essential.all() else 32 * max(2, -(-int(np.sum(x > 1e-4)) // 8))
    while True:
        outcome = solve_exactly(program.thinned(x, kinks), x, context, view, fallback)
        if outcome is None:
            return None
        objective = program.objective(outcome.x)
        if program.violation(outcome.x) <= 3 * FEASIBLE:
            if objective >= outcome.objective - CLOSED / 100 or context.out_of_time:
                late = outcome.timed_out or objective < outcome.objective - CLOSED
                return replace(outcome, objective=objective, timed_out=late)
        elif context.out_of_time and (stopped := fallback(program, start, context)):
            return stopped
        x, kinks = outcome.x, 2 * kinks
        view = view | (outcome.x > 1e-7)


def solve_exactly(
    program: Program, start: Floats, context: Context, view: Mask, fallback: Fallback
) -> Outcome | None:
    """The optimum over all assets, starting with those in `view`."""

    def run(target: Program, first: Mask) -> Outcome | None:
        return grow(
            lambda p, assets, _: solve_conic(p, assets, context), target, first, start, context
        )

    def first_run(target: Program) -> Outcome | None:
        return _with_hinges(target, context) if target.hinged else run(target, view)

    def feasible(outcome: Outcome | None) -> bool:
        return outcome is not None and program.violation(outcome.x) <= 3 * FEASIBLE

    if feasible(outcome := first_run(program)):
        return outcome
    # The floors are out of reach of the assets in view, or of all, or they leave no slack.
    rescue = first_run(program.elastic()) if program.floors else None
    if rescue is None:
        return fallback(program, start, context)
    if rescue.objective < -FEASIBLE:
        return fallback(program, start, context) if rescue.timed_out else None
    view = view | (rescue.x > 1e-9)
    slack = max(-rescue.objective, 0)
    for target in (program.loosened(slack), program.loosened(slack + FEASIBLE)):
        if feasible(outcome := run(target, view)):
            return outcome
    outcome = run(program.penalised(), view)
    x = outcome.x if outcome and feasible(outcome) else rescue.x
    bound = outcome.bound if outcome else np.inf
    return Outcome(x, program.objective(x), "cvxpy", bound, context.out_of_time)


def _with_hinges(program: Program, context: Context) -> Outcome | None:
    """Where selling costs something, most of what is held stays, so all assets are in view."""
    movable = program.upper > program.lower
    large = movable.sum() > MANY_ASSETS and suits_segments(program)
    if large and (found := by_segments(program, context)):
        return found
    needed = np.logical_or.reduce([each.essential for each in program.formulas])
    assets = np.flatnonzero(movable | (needed & (program.upper > 0)))
    return solve_conic(program, assets, context, parked=program.lower)
