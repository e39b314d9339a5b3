"""The proven optimum of a convex program, by whichever engine suits it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.errors import SolverError
from fuzzyport_core.solving.basis.context import Context
from fuzzyport_core.solving.basis.program import CLOSED, FEASIBLE, Outcome, Program
from fuzzyport_core.solving.basis.simplex import best_corner, centre
from fuzzyport_core.solving.engines.climbing.few_assets import solve_smooth, tangent_bound
from fuzzyport_core.solving.engines.climbing.many_assets import solve_wide
from fuzzyport_core.solving.engines.convex.conic import solve_conic
from fuzzyport_core.solving.engines.convex.working_set import (
    FEW,
    grow,
    likely_assets,
    near,
    scouted,
)

#: SLSQP's time grows with the cube of the assets in view, and is too long beyond this many.
MOST_FOR_SLSQP = 100
#: Up to this many kinks in a formula, thinning them out costs more than it saves.
MANY_KINKS = 500


def solve_convex(
    program: Program, start: Floats, context: Context, view: Mask | None = None
) -> Outcome | None:
    """The optimum, or None if the floors cannot be met."""
    if closed := _closed_form(program, context):
        return closed
    if not context.seconds_to_cutoff:
        return _without_clarabel(program, start, context)
    if suits_scipy(program, context):
        outcome = climb(program, start, context)
        if outcome and program.violation(outcome.x) <= FEASIBLE:
            outcome = replace(outcome, bound=tangent_bound(program, outcome))
            if outcome.gap <= 5 * CLOSED:
                return outcome
            if context.engine == "scipy":
                return replace(outcome, timed_out=not context.seconds_to_cutoff)
        if context.engine == "scipy":
            return None
    if max(formula.kinks for formula in program.formulas) > MANY_KINKS:
        return _by_nearby_kinks(program, start, context, view)
    return _by_cvxpy(program, start, context, view)


def suits_scipy(program: Program, context: Context) -> bool:
    if context.engine != "auto":
        return context.engine == "scipy"
    wanted = any(formula.suits_scipy for formula in program.formulas)
    # Among hundreds of assets, a compiled conic problem on the likely ones beats SLSQP's rounds.
    return wanted and program.smooth and (len(program.lower) <= MOST_FOR_SLSQP or is_wide(program))


def is_wide(program: Program) -> bool:
    return bool(program.essential.sum() > MOST_FOR_SLSQP)


def climb(
    program: Program,
    start: Floats,
    context: Context,
    rough: bool = False,
    rounds: int | None = None,
    tops: Sequence[Floats] = (),
    to_beat: float = -np.inf,
) -> Outcome | None:
    """SciPy's local optimum from `start`, or the nearest it came to meeting the floors."""
    wide = is_wide(program)

    def run(target: Program, origin: Floats) -> Outcome | None:
        if wide:
            precision = 1e-2 if rough else 1e-8 if program.smooth else 1e-5
            return solve_wide(target, origin, precision, context.cutoff, tops, to_beat)
        solver = partial(solve_smooth, rough=rough, cutoff=context.cutoff)
        return grow(solver, target, near(target, origin), origin, context, rounds)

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


def _closed_form(program: Program, context: Context) -> Outcome | None:
    """One row and no floors, where that row is linear or has a best response."""
    if len(program.rows) > 1 or program.pins is not None or np.isfinite(program.caps[0]):
        return None
    row, lower, upper = program.rows[0], program.lower, program.upper
    if row.formula.curvature == "linear":
        prices = program.weights[0] * row.slope * row.formula.alone
        x = best_corner(prices, lower, upper)
        reduced = prices - prices[x > lower + 1e-12].min(initial=prices.max())
    elif (best := row.formula.best_response(np.zeros(len(lower)), lower, upper)) is not None:
        x, reduced = best, np.zeros(len(lower))
    else:
        return None
    objective, engine = program.objective(x), "scipy" if suits_scipy(program, context) else "cvxpy"
    return Outcome(x, objective, engine, objective, multipliers=program.weights, reduced=reduced)


def _by_nearby_kinks(
    program: Program, start: Floats, context: Context, view: Mask | None
) -> Outcome | None:
    """A long history has thousands of kinks, and only those near the optimum matter.

    SciPy scouts where that is. Without the far kinks the program is a relaxation, so its optimum
    is the true one if the whole formulas agree with it there. If they do not, keep more.
    """
    x = start
    if view is None and np.count_nonzero(program.upper) > FEW and not is_wide(program):
        x, view = scouted(program)
    elif view is None and all(each.rugged or not each.kinks for each in program.formulas):
        view = program.upper > 0
    elif view is None:
        rough = climb(program, start, context, rough=not is_wide(program))
        x, view = rough.x if rough else start, program.upper > 0
    # An optimum lies on about as many kinks as it holds assets, unless entropy is what holds them.
    kinks = 64 if program.essential.all() else 32 * max(2, -(-int(np.sum(x > 1e-4)) // 8))
    while True:
        outcome = _by_cvxpy(program.thinned(x, kinks), x, context, view)
        if outcome is None:
            return None
        objective = program.objective(outcome.x)
        if program.violation(outcome.x) <= 3 * FEASIBLE:
            if objective >= outcome.objective - CLOSED / 100 or context.out_of_time:
                late = outcome.timed_out or objective < outcome.objective - CLOSED
                return replace(outcome, objective=objective, timed_out=late)
        elif context.out_of_time and (stopped := _without_clarabel(program, start, context)):
            return stopped
        # Without the far kinks it overshoots, so the true optimum tends to lie on the way.
        between = (x + share * (outcome.x - x) for share in (0, 0.25, 0.5, 0.75, 1))
        x, kinks = max(between, key=program.merit), 2 * kinks
        view = None if view is None else view | (outcome.x > 1e-7)


def _by_cvxpy(
    program: Program, start: Floats, context: Context, view: Mask | None
) -> Outcome | None:
    def run(target: Program, first: Mask) -> Outcome | None:
        return grow(
            lambda p, assets, _: solve_conic(p, assets, context), target, first, start, context
        )

    def feasible(outcome: Outcome | None) -> bool:
        return outcome is not None and program.violation(outcome.x) <= 3 * FEASIBLE

    if view is None:
        view = likely_assets(program, context) if context.hint is None else context.hint
    if feasible(outcome := run(program, view)):
        return outcome
    # The floors are out of reach of the assets in view, or of all, or they leave no slack.
    rescue = run(program.elastic(), view) if program.floors else None
    if rescue is None:
        return _without_clarabel(program, start, context)
    if rescue.objective < -FEASIBLE:
        return _without_clarabel(program, start, context) if rescue.timed_out else None
    view = view | (rescue.x > 1e-9)
    slack = max(-rescue.objective, 0)
    for target in (program.loosened(slack), program.loosened(slack + FEASIBLE)):
        if feasible(outcome := run(target, view)):
            return outcome
    outcome = run(program.penalised(), view)
    x = outcome.x if outcome and feasible(outcome) else rescue.x
    bound = outcome.bound if outcome else np.inf
    return Outcome(x, program.objective(x), "cvxpy", bound, context.out_of_time)


def _without_clarabel(program: Program, start: Floats, context: Context) -> Outcome | None:
    """Clarabel gave nothing: SciPy's answer, or the portfolio at hand, with what can be proven.

    Raises `SolverError` if no feasible portfolio is known, since one may still exist.
    """
    at_hand = [start, centre(program.lower, program.upper)]
    if not context.out_of_time and (climbed := climb(program, start, context)):
        at_hand.append(climbed.x)
    allowed = [x for x in at_hand if program.allows(x)]
    if not allowed and not context.out_of_time:
        # Floors that are absurdly far off stall the solvers, but even their tangents miss them.
        if tangent_bound(program.elastic(), Outcome(start, 0.0, "scipy")) < -FEASIBLE:
            return None
        raise SolverError(
            "The solver stalled before it found any portfolio. Loosen the tightest constraint "
            "slightly, and check the data for extreme values."
        )
    if not allowed:
        return None
    x = max(allowed, key=program.objective)
    if context.out_of_time:
        return Outcome(x, program.objective(x), "cvxpy", timed_out=True)
    outcome = Outcome(x, program.objective(x), "scipy")
    return replace(outcome, bound=tangent_bound(program, outcome))
