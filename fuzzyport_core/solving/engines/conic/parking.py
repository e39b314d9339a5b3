"""A working set for programs in which selling costs something.

Hundreds of assets may then be held, but nearly all rest on a knot: at today's weight, or at the end
of a lot. They are parked out of view and priced, and it ends when none of them would move.
"""

from dataclasses import replace

import numpy as np

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.solving.engines.conic.interior_point import solve_conic
from fuzzyport_core.solving.engines.working_set import top
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import CLOSED, Outcome, Program
from fuzzyport_core.solving.formulation.simplex import rebalanced

#: Up to this many assets that can move, all are in view.
FEW_TO_PARK = 64
#: The most that join the view in one round, unless it is larger already.
JOINING = 60
#: It ends when all parked assets together could add no more than this.
SETTLED = 1e-9


def by_parking(program: Program, start: Floats, context: Context) -> Outcome | None:
    """Among many assets, the floors are a steep penalty, so the answer may miss them."""
    movable = program.upper > program.lower
    needed = np.logical_or.reduce([each.essential for each in program.formulas])
    needed &= program.upper > 0
    if np.count_nonzero(movable & ~needed) <= FEW_TO_PARK:
        return solve_conic(program, np.flatnonzero(movable | needed), context, parked=program.lower)
    # A what-if lies near the one before it.
    key = ("parked", frozenset(f.typical or f for f in program.addends), len(program.terms))
    x, view = context.compiled.get(key, lambda: (start, top(start * movable, JOINING)))
    soft, x = program.penalised(), rebalanced(x, program.lower, program.upper)
    view, best = view & movable if (view & movable).any() else top(1.0 * movable, JOINING), None
    while found := solve_conic(soft, np.flatnonzero(view | needed), context, parked=x):
        assert found.gains is not None
        if found.gains.sum() <= SETTLED or context.out_of_time:
            context.compiled.put(key, (found.x, _free(found) & view))
            late = found.gains.sum() > SETTLED
            return replace(found, objective=program.objective(found.x), timed_out=late)
        if best is None or found.objective > best.objective + CLOSED:
            # Only after progress, or assets could come and go for ever.
            view, best = view & _free(found), found
        joining = top(found.gains, max(JOINING, int(view.sum()) // 2)) & (found.gains > 0)
        view, x = view | joining, found.x
    return None


def _free(outcome: Outcome) -> Mask:
    assert outcome.within is not None
    return np.asarray(outcome.within[0] < outcome.within[1])
