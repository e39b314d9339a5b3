"""The proven optimum of a convex program, from conic solves on few assets and few kinks."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from fuzzyport_core._types import Floats, Indices, Mask
from fuzzyport_core.solving.engines.conic.interior_point import solve_conic
from fuzzyport_core.solving.engines.conic.relaxations import is_local, relaxation, valid_at
from fuzzyport_core.solving.engines.working_set import by_pricing
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import FEAS_TOL, GAP_TOL, PENALTY, Outcome, Program

#: What to do with a program and a start where Clarabel gives nothing.
Fallback = Callable[[Program, Floats, Context], Outcome | None]


def by_relaxations(
    program: Program, start: Floats, x: Floats, context: Context, working: Mask, fallback: Fallback
) -> Outcome | None:
    """A long history has thousands of kinks, and only those near the optimum matter.

    `x` is a guess at it. Without the far kinks the program is a relaxation, so its optimum is the
    true one if the whole formulas agree with it there. If they do not, look again from nearer.
    """
    # An optimum lies on about as many kinks as it holds assets, unless entropy is what holds them.
    kinks = 64 if program.essential.all() else 32 * max(2, -(-int(np.sum(x > 1e-4)) // 8))
    error = np.inf
    while True:
        relaxed = relaxation(program, x, kinks)
        if (outcome := solve_exactly(relaxed, x, context, working, fallback)) is None:
            if not (program.floors and is_local(relaxed)):
                return None
            # Far from here, it may be only the relaxation that misses the floors.
            closest = by_relaxations(program.elastic(), start, x, context, working, fallback)
            if closest is None or context.out_of_time:
                return fallback(program, start, context)
            if closest.objective < -FEAS_TOL:
                return None
            x, kinks, working = closest.x, 2 * kinks, working | (closest.x > 1e-7)
            continue
        objective, missed = program.objective(outcome.x), program.violation(outcome.x)
        valid = not is_local(relaxed) or (valid_at(relaxed, outcome.x) and outcome.gap <= GAP_TOL)
        if missed <= 3 * FEAS_TOL:
            if (valid and objective >= outcome.objective - GAP_TOL / 100) or context.out_of_time:
                late = outcome.timed_out or not valid or objective < outcome.objective - GAP_TOL
                bound = outcome.bound if valid else np.inf
                return replace(outcome, objective=objective, bound=bound, timed_out=late)
        elif context.out_of_time and (stopped := fallback(program, start, context)):
            return stopped
        # More kinks cost time, and are needed only where the relaxations stop converging.
        earlier, error = error, abs(outcome.objective - objective) + missed
        kinks *= 1 if error < earlier / 3 else 2
        x = line_search(program, x, outcome)
        working = working | (outcome.x > 1e-7)


def line_search(program: Program, x: Floats, outcome: Outcome) -> Floats:
    """Without the far kinks a solve overshoots, so the next starts at the best point on its way."""
    floors = slice(len(program.rows) - len(program.floors), None)
    prices = PENALTY if outcome.multipliers is None else 2 * outcome.multipliers[floors]

    def loss(share: float) -> float:
        levels = program.levels(x + share * (outcome.x - x))
        return -float(
            program.weights @ program.term_values(levels)
            + np.sum(prices * np.minimum(levels[floors], 0))
        )

    share = minimize_scalar(loss, bounds=(0, 1), options={"xatol": 0.01}).x
    return x + (1.0 if loss(1.0) <= loss(share) else min(share + 0.02, 1)) * (outcome.x - x)


def solve_exactly(
    program: Program, start: Floats, context: Context, working: Mask, fallback: Fallback
) -> Outcome | None:
    """The optimum over all assets, starting with those in `working`."""

    def solver(target: Program, assets: Indices, _: Floats) -> Outcome | None:
        if target.hinged.any():
            # Among the ties of a large account, most weights are fixed.
            needed = [target.upper > target.lower, *(each.essential for each in target.formulas)]
            assets = assets[np.logical_or.reduce(needed)[assets]]
        return solve_conic(target, assets, context)

    def run(target: Program, first: Mask) -> Outcome | None:
        return by_pricing(solver, target, first, start, context)

    def feasible(outcome: Outcome | None) -> bool:
        return outcome is not None and program.violation(outcome.x) <= 3 * FEAS_TOL

    if feasible(outcome := run(program, working)):
        return outcome
    # The floors are out of reach of the working set, or of all assets, or they leave no slack.
    phase_one = run(program.elastic(), working) if program.floors else None
    if phase_one is None:
        return fallback(program, start, context)
    if phase_one.objective < -FEAS_TOL:
        return fallback(program, start, context) if phase_one.timed_out else None
    working = working | (phase_one.x > 1e-9)
    slack = max(-phase_one.objective, 0)
    for target in (program.loosened(slack), program.loosened(slack + FEAS_TOL)):
        if feasible(outcome := run(target, working)):
            return outcome
    outcome = run(program.penalised(), working)
    x = outcome.x if outcome and feasible(outcome) else phase_one.x
    bound = outcome.bound if outcome else np.inf
    return Outcome(x, program.objective(x), "cvxpy", bound, context.out_of_time)
