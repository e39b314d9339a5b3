"""Which engine solves a convex program. Only this module knows both."""

from dataclasses import replace

import numpy as np

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.criteria.drawdowns import Deepest
from fuzzyport_core.errors import SolverError
from fuzzyport_core.solving.engines.closed_form import closed_form
from fuzzyport_core.solving.engines.conic.optimum import by_nearby_kinks, solve_exactly
from fuzzyport_core.solving.engines.conic.stand_ins import kinks_of
from fuzzyport_core.solving.engines.smooth.local_optimum import (
    MOST_FOR_SLSQP,
    climb,
    is_wide,
    nearly_held,
    scouted,
)
from fuzzyport_core.solving.engines.tangents import tangent_bound
from fuzzyport_core.solving.engines.working_set import FEW, likely_assets, top
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import CLOSED, FEASIBLE, Outcome, Program
from fuzzyport_core.solving.formulation.simplex import centre

#: Up to this many kinks in a formula, thinning them out costs more than it saves.
MANY_KINKS = 500


def solve_convex(
    program: Program, start: Floats, context: Context, view: Mask | None = None
) -> Outcome | None:
    """The optimum, or None if the floors cannot be met."""
    if closed := closed_form(program, "scipy" if suits_scipy(program, context) else "cvxpy"):
        return closed
    if not context.seconds_to_cutoff:
        return _without_clarabel(program, start, context)
    if suits_scipy(program, context):
        outcome = climb(program, start, context)
        if outcome and program.violation(outcome.x) <= FEASIBLE:
            outcome = replace(outcome, bound=tangent_bound(program, outcome.x))
            if outcome.gap <= 5 * CLOSED:
                return outcome
            if context.engine == "scipy":
                return replace(outcome, timed_out=not context.seconds_to_cutoff)
        if context.engine == "scipy":
            return None
    if program.hinged.any():
        # Where selling costs something, most of what is held stays.
        view = program.hinged | top(start, FEW)
    if max(map(kinks_of, program.addends)) > MANY_KINKS:
        guess, view = _scouting(program, start, context) if view is None else (start, view)
        return by_nearby_kinks(program, start, guess, context, view, _without_clarabel)
    view = likely_assets(program, context) if view is None else view
    return solve_exactly(program, start, context, view, _without_clarabel)


def suits_scipy(program: Program, context: Context) -> bool:
    if context.engine != "auto":
        return context.engine == "scipy"
    wanted = any(formula.suits_scipy for formula in program.formulas)
    # Among hundreds of assets, a compiled conic problem on the likely ones beats SLSQP's rounds.
    return wanted and program.smooth and (len(program.lower) <= MOST_FOR_SLSQP or is_wide(program))


def _scouting(program: Program, start: Floats, context: Context) -> tuple[Floats, Mask]:
    """Roughly where a kinked optimum lies, and the assets to look at."""
    count, wide = np.count_nonzero(program.upper), is_wide(program)
    if count > MOST_FOR_SLSQP and not wide:
        return scouted(program)
    if count <= FEW and all(isinstance(f, Deepest) for f in program.addends if kinks_of(f)):
        # A few sharp kinks decide the worst drawdown, so its slopes are no guide.
        return start, program.upper > 0
    if count > FEW and not wide:
        # Kinks spoil SLSQP's prices for the assets out of view, so it starts with some of each.
        start = 0.99 * start + 0.01 * centre(program.lower, program.upper)
    rough = climb(program, start, context, rough=not wide)
    x = rough.x if rough else start
    return x, program.upper > 0 if count <= FEW or wide else nearly_held(x)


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
        if tangent_bound(program.elastic(), start) < -FEASIBLE:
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
