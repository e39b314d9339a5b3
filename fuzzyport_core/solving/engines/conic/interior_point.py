"""A convex program on a chosen set of assets, solved by Clarabel."""

from typing import Any

import clarabel
import numpy as np
from scipy.sparse import csc_array

from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.solving.engines.conic.cones import Cones, Entries
from fuzzyport_core.solving.engines.conic.forms import Inequalities, WorkingSet, curved
from fuzzyport_core.solving.engines.conic.responses import Responses
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import FEAS_TOL, Outcome, Program
from fuzzyport_core.solving.formulation.simplex import best_corner, rebalanced


def _within(tolerance: float) -> dict[str, Any]:
    return dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), tolerance)


# Left to itself, Clarabel factors large systems with faer, which is slower on these.
_PRECISE = _within(1e-10) | {"direct_solve_method": "qdldl", "max_threads": 1, "verbose": False}
# Tried in turn. At a degenerate optimum, such as a goal met exactly in full, the last digits undo
# the feasibility already reached. Shorter steps and no rescaling get past other stalls.
_ATTEMPTS: tuple[dict[str, Any], ...] = (
    {},
    _within(1e-8),
    {"max_step_fraction": 0.8},
    {"min_switch_step_length": 1e-3, "min_terminate_step_length": 1e-8},
    {"max_step_fraction": 0.9, "equilibrate_enable": False},
)


def solve_conic(program: Program, assets: Indices, context: Context) -> Outcome | None:
    """The best portfolio in which only `assets` move, with a bound that holds over all assets.

    The others stay at their lower bounds.
    """
    if not context.seconds_to_cutoff:
        return None
    rows, formulas, terms = Inequalities.of(program), curved(program), len(program.terms)
    x = program.lower.copy()
    x[assets] = 0
    working = WorkingSet(assets, x.copy() if x.any() else None)
    cones = Cones.of(formulas, working, terms, context.compiled)
    lower, upper, count = program.lower[assets], program.upper[assets], len(assets)
    equalities, targets = program.balances
    # Below the cones' rows come the budget, the equalities, the program's rows, and the bounds.
    sizes = [len(cones.constants), len(targets), len(rows.constants), count, count]
    at_budget, at_rows, at_lower, at_upper, end = np.cumsum(sizes).tolist()
    each = np.arange(count)
    entries = [
        cones.entries,
        Entries.of(equalities[:, assets], at_budget),
        Entries.of(-rows.over(assets), at_rows),
        Entries(np.arange(at_lower, end), np.tile(each, 2), np.repeat([-1.0, 1.0], count)),
    ]
    budget, margins = 1 - x.sum(), rows.constants + rows.on_weights @ x
    constants = np.concatenate([cones.constants, targets - equalities @ x, margins, -lower, upper])
    kinds = [*cones.cones, clarabel.ZeroConeT(sizes[1]), clarabel.NonnegativeConeT(end - at_rows)]
    costs = np.zeros(cones.width)
    costs[count + len(formulas) :][:terms] = -program.weights
    raw = run(costs, Entries.joined(entries), constants, kinds, context)
    if raw is None:
        return None
    duals = np.array(raw.z)
    multipliers = duals[at_rows:at_lower]
    x[assets] = rebalanced(np.array(raw.x[:count]), lower, upper, budget)
    bound = abs(raw.obj_val - raw.obj_val_dual) + raw.r_dual - raw.obj_val
    prices = multipliers @ rows.on_weights + cones.prices(duals) - duals[at_budget]
    hinges = [(duals[own.start] / each.scale, each) for own, each in cones.hinges]
    reduced = prices - sum(rate * each.gradient(x) for rate, each in hinges)
    reduced[assets] = duals[at_upper:] - duals[at_lower:at_upper]
    room = program.upper - x
    room[assets] = 0
    if (rises := np.where(room > 0, np.maximum(reduced, 0), 0)).any():
        bound += float(rises @ best_corner(rises, np.zeros_like(x), room))
    within = None
    if hinges:
        prices -= duals[at_budget + 1 : at_rows] @ equalities[1:]
        prices[assets] = reduced[assets] - cones.savings(duals, count)
        within = Responses.of(prices, hinges, program).ties(x)
    objective, multipliers = program.objective(x), multipliers[: len(program.rows)]
    return Outcome(x, objective, "cvxpy", bound, False, multipliers, reduced, within)


def run(
    costs: Floats,
    entries: Entries,
    constants: Floats,
    cones: list[Any],
    context: Context,
) -> Any:
    """Clarabel's solution, or None if it has none that can be relied on."""
    order = np.lexsort((entries.rows, entries.columns))
    starts = np.searchsorted(entries.columns[order], np.arange(len(costs) + 1))
    matrix = csc_array(
        (entries.values[order], entries.rows[order], starts), (len(constants), len(costs))
    )
    best = None
    for attempt in _ATTEMPTS:
        settings = clarabel.DefaultSettings()
        for name, value in (_PRECISE | attempt).items():
            setattr(settings, name, value)
        settings.time_limit = max(context.seconds_to_cutoff, 1e-3)
        raw = clarabel.DefaultSolver(
            csc_array((len(costs),) * 2), costs, matrix, constants, cones, settings
        ).solve()
        status = str(raw.status)
        if status in ("PrimalInfeasible", "AlmostPrimalInfeasible", "MaxTime"):
            break
        # The bound rests on the dual alone, and the caller checks the weights for itself.
        if status == "Solved" or (status == "AlmostSolved" and raw.r_dual < FEAS_TOL):
            best = raw if best is None or raw.r_prim < best.r_prim else best
            if status == "Solved" or raw.r_prim < FEAS_TOL:
                break
    return best
