"""Holdings by rounding the optimum that ignores the rules, and exchanging one asset at a time."""

import math
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from fuzzyport_core._interrupts import check_interrupt
from fuzzyport_core._types import DUST, Floats, Mask
from fuzzyport_core._workers import POOL
from fuzzyport_core.criteria.shapes import Linear
from fuzzyport_core.errors import SolverError
from fuzzyport_core.solving.engines.chooser import solve_convex
from fuzzyport_core.solving.engines.smooth.local_optimum import MOST_FOR_SLSQP, solve_locally
from fuzzyport_core.solving.formulation.cardinality import Cardinality
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import GAP_TOL, Outcome, Program, Row, Term
from fuzzyport_core.solving.searches.mixed_integer.in_worker import in_worker
from fuzzyport_core.solving.searches.mixed_integer.integer_solvers import choose_holdings
from fuzzyport_core.solving.searches.multi_start.search import search

#: How many outside assets are tried in place of each held one.
ENTERING = 6
#: How many exchanges a first answer may try.
FIRST_TRIALS = 30


def by_exchanges(
    program: Program,
    holdings: Cardinality,
    relaxed: Outcome,
    known: Floats | None,
    context: Context,
) -> Outcome | None:
    supports = [_dive(program, holdings, relaxed.x, context)]
    if known is not None and holdings.kept_by(known):
        supports.append(known >= DUST)
    held = max(
        (held for held in supports if held is not None),
        key=lambda held: _rough_solve(program, holdings, held, relaxed.x, context)[0],
        default=None,
    )
    if held is None and not program.convex:
        held = _nearest_holdings(program, holdings, relaxed.x, context)
    if held is not None:
        supports.insert(0, _swapped(program, holdings, held, relaxed.x, context.share(0.3)))
    origin = relaxed.x if known is None else known
    solved = (exact(program, holdings, held, origin, context) for held in supports)
    return next(filter(None, solved), None)


def exact(
    program: Program, holdings: Cardinality, held: Mask | None, start: Floats, context: Context
) -> Outcome | None:
    if held is None or not (fixed := holdings.holding(program, held)).has_room:
        return None
    if program.convex:
        try:
            return solve_convex(fixed, start, context)
        except SolverError:
            return None
    # The weights must be settled even if the search for the holdings used up the time.
    context = replace(context, deadline=min(context.deadline + 1, context.cutoff))
    return search(fixed, [_rough_solve(program, holdings, held, start, context)[1], start], context)


def _rough_solve(
    program: Program, holdings: Cardinality, held: Mask, start: Floats, context: Context
) -> tuple[float, Floats, Floats | None]:
    """A quick, rough solve with these holdings: its merit, weights and reduced costs."""
    fixed = holdings.holding(program, held)
    if not fixed.has_room or not holdings.allows(held):
        return -math.inf, start, None
    if held.sum() > MOST_FOR_SLSQP:
        return -1e9, start, None
    outcome = solve_locally(fixed, start, context)
    if outcome is None:
        return -math.inf, start, None
    return outcome.objective - 100 * program.violation(outcome.x), outcome.x, outcome.reduced


def _dive(program: Program, holdings: Cardinality, x: Floats, context: Context) -> Mask | None:
    """Keep the largest weights that the rules allow, and fill up with the most promising."""
    slopes = program.jacobian(x).sum(axis=0)
    order = np.lexsort((-slopes, -np.where(x >= DUST, x, 0), program.lower <= 0))
    held = np.zeros(len(x), dtype=bool)
    for asset in order[program.upper[order] > 0]:
        enough = held.sum() >= holdings.fewest and program.upper[held].sum() >= 1
        if enough and x[asset] < max(holdings.least[asset] / 2, DUST) and program.lower[asset] <= 0:
            break
        held[asset] = True
        least = np.maximum(program.lower, holdings.least)[held].sum()
        if least > 1 or not holdings.has_room_for(held):
            held[asset] = False
    if holdings.allows(held) and holdings.holding(program, held).has_room:
        return held
    return _nearest_holdings(program, holdings, x, context)


def _nearest_holdings(
    program: Program, holdings: Cardinality, x: Floats, context: Context
) -> Mask | None:
    """Holdings like those of `x` that meet the linear floors."""
    linear = tuple(row for row in program.floors if row.formula.curvature == "linear")
    alike = Program((Term((Row(Linear(x), 1.0),)),), linear, program.lower, program.upper)
    task = partial(choose_holdings, alike, holdings, -math.inf, [])
    # It is small and has no cones, so it need not wait for a worker to start.
    worker, context = POOL.take(start=False), context.share(0.2)
    choice = in_worker(worker, context, task) if worker else task(context)
    return choice.held if choice else None


def _swapped(
    program: Program, holdings: Cardinality, held: Mask, start: Floats, context: Context
) -> Mask:
    """Add, drop or exchange one asset at a time, for as long as that helps."""
    merit, x, reduced = _rough_solve(program, holdings, held, start, context)
    trials = count()
    while reduced is not None:
        outside = np.flatnonzero(~held & (program.upper > 0))
        joining = outside[np.argsort(-reduced[outside], kind="stable")]
        leaving = np.flatnonzero(held & (program.lower <= 0))
        leaving = leaving[np.argsort(x[leaving], kind="stable")][:12]
        # Branch and bound follows on a convex program. Otherwise this search is all there is.
        joining = joining[: 2 if program.convex else 3 * ENTERING]
        moves = ((new, old) for new in (*joining, None) for old in (None, *leaving))
        for new, old in moves:
            check_interrupt()
            if context.out_of_time or (not context.prove and next(trials) >= FIRST_TRIALS):
                return held
            trial, origin = held.copy(), x.copy()
            if old is not None:
                trial[old] = False
            if new is not None:
                trial[new], origin[new] = True, 0 if old is None else x[old]
            tried = _rough_solve(program, holdings, trial, origin, context)
            if tried[0] > merit + 10 * GAP_TOL:
                held, (merit, x, reduced) = trial, tried
                break
        else:
            break
    return held
