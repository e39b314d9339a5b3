"""Which engine solves a convex program. Only this module knows both."""

from dataclasses import replace

import numpy as np

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.criteria.drawdowns import WorstDrawdown
from fuzzyport_core.errors import SolverError
from fuzzyport_core.solving.engines.closed_form import closed_form
from fuzzyport_core.solving.engines.conic.optimum import by_relaxations, solve_exactly
from fuzzyport_core.solving.engines.conic.relaxations import kinks_of
from fuzzyport_core.solving.engines.smooth.local_optimum import (
    MOST_FOR_SLSQP,
    dense_warm_start,
    is_dense,
    nearly_held,
    solve_locally,
)
from fuzzyport_core.solving.engines.tangents import tangent_bound
from fuzzyport_core.solving.engines.working_set import FEW, likely_assets, top
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import FEAS_TOL, GAP_TOL, Outcome, Program
from fuzzyport_core.solving.formulation.simplex import centre

#: Up to this many kinks in a formula, a relaxation costs more than it saves.
MANY_KINKS = 500


def solve_convex(
    program: Program, start: Floats, context: Context, working: Mask | None = None
) -> Outcome | None:
    """The optimum, or None if the floors cannot be met."""
    if closed := closed_form(program, "scipy" if suits_scipy(program, context) else "cvxpy"):
        return closed
    if not context.seconds_to_cutoff:
        return _without_clarabel(program, start, context)
    if suits_scipy(program, context):
        outcome = solve_locally(program, start, context)
        if outcome and program.violation(outcome.x) <= FEAS_TOL:
            outcome = replace(outcome, bound=tangent_bound(program, outcome.x))
            if outcome.gap <= 5 * GAP_TOL:
                return outcome
            if context.engine == "scipy":
                return replace(outcome, timed_out=not context.seconds_to_cutoff)
        if context.engine == "scipy":
            return None
    if program.hinged.any():
        # Where selling costs something, most of what is held stays.
        working = program.hinged | top(start, FEW)
    if max(map(kinks_of, program.addends)) > MANY_KINKS:
        guess, working = (
            _warm_start(program, start, context) if working is None else (start, working)
        )
        return by_relaxations(program, start, guess, context, working, _without_clarabel)
    working = likely_assets(program, context) if working is None else working
    return solve_exactly(program, start, context, working, _without_clarabel)


def suits_scipy(program: Program, context: Context) -> bool:
    if context.engine != "auto":
        return context.engine == "scipy"
    wanted = any(formula.suits_scipy for formula in program.formulas)
    # Among hundreds of assets, a compiled conic problem on the likely ones beats SLSQP's rounds.
    return wanted and program.smooth and (len(program.lower) <= MOST_FOR_SLSQP or is_dense(program))


def _warm_start(program: Program, start: Floats, context: Context) -> tuple[Floats, Mask]:
    """Roughly where a kinked optimum lies, and a working set for it."""
    count, dense = np.count_nonzero(program.upper), is_dense(program)
    if count > MOST_FOR_SLSQP and not dense:
        return dense_warm_start(program)
    if count <= FEW and all(isinstance(f, WorstDrawdown) for f in program.addends if kinks_of(f)):
        # A few sharp kinks decide the worst drawdown, so its slopes are no guide.
        return start, program.upper > 0
    if count > FEW and not dense:
        # Kinks spoil SLSQP's prices for the assets not held, so it starts with some of each.
        start = 0.99 * start + 0.01 * centre(program.lower, program.upper)
    rough = solve_locally(program, start, context, rough=not dense)
    x = rough.x if rough else start
    return x, program.upper > 0 if count <= FEW or dense else nearly_held(x)


def _without_clarabel(program: Program, start: Floats, context: Context) -> Outcome | None:
    """Clarabel gave nothing: SciPy's answer, or the portfolio at hand, with what can be proven.

    Raises `SolverError` if no feasible portfolio is known, since one may still exist.
    """
    at_hand = [start, centre(program.lower, program.upper)]
    if not context.out_of_time and (local := solve_locally(program, start, context)):
        at_hand.append(local.x)
    allowed = [x for x in at_hand if program.allows(x)]
    if not allowed and not context.out_of_time:
        # Floors that are absurdly far off stall the solvers, but even their tangents miss them.
        if tangent_bound(program.elastic(), start) < -FEAS_TOL:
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
    return Outcome(x, program.objective(x), "scipy", tangent_bound(program, x))
