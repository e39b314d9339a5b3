"""Solve on a few likely assets, price the rest, add those that would help, and repeat.

Few assets are ever held, so this is much faster than solving on all, and it is exact: it ends
only when no asset outside the set could raise the objective.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fuzzyport_core._types import Floats, Indices, Mask
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import GAP_TOL, Outcome, Program, Row
from fuzzyport_core.solving.formulation.simplex import best_corner, centre

#: Up to this many assets, all are in the working set from the start.
FEW = 40
#: An asset joins if a unit of it would add this much to the objective.
PRICING_TOL = 1e-8
#: An asset leaves if a unit of it would cost this much.
LEAVING_COST = 0.02

Solver = Callable[[Program, Indices, Floats], Outcome | None]


def by_pricing(
    solver: Solver,
    program: Program,
    working: Mask,
    start: Floats,
    context: Context,
) -> Outcome | None:
    working = viable(program, working, start)
    best = None
    while True:
        outcome = solver(program, np.flatnonzero(working), start)
        if outcome is None or outcome.reduced is None:
            return outcome or best
        gains = np.where(working | (program.upper <= program.lower), 0, outcome.reduced)
        wanted = min(int(np.sum(gains > PRICING_TOL)), max(12, int(working.sum()) // 2))
        if not wanted:
            return outcome
        if context.out_of_time:
            return replace(outcome, timed_out=True)
        if best is None or outcome.objective > best.objective + GAP_TOL:
            # An asset that is clearly unwanted only slows the next solve. It can come back.
            working = viable(
                program,
                working & ((outcome.x > 1e-7) | (outcome.reduced > -LEAVING_COST)),
                outcome.x,
            )
        working = working | top(gains, wanted)
        best, start = outcome, outcome.x


def likely_assets(program: Program, context: Context) -> Mask:
    """A first guess that no slider changes, so that what-ifs share one compilation."""
    if np.count_nonzero(program.upper) <= FEW or program.essential.all():
        return program.upper > 0
    if context.hint is not None:
        return context.hint
    signed: list[Row] = []
    for row in program.rows:
        typical = context.typical.get(row.formula)
        # A sum that was made for one solve has parts that last.
        parts = [(1.0, typical)] if typical else row.formula.addends
        signed += [Row(each, np.sign(multiple * row.slope)) for multiple, each in parts]
    sides = tuple(dict.fromkeys(signed))
    key = ("likely", sides, program.lower.tobytes(), program.upper.tobytes())
    return context.compiled.get(key, lambda: _visited(sides, program.lower, program.upper))


def _visited(sides: tuple[Row, ...], lower: Floats, upper: Floats, steps: int = 24) -> Mask:
    """The assets that Frank-Wolfe steps meet, for each side alone."""
    seen = np.zeros(len(lower), dtype=bool)
    for side in sides:
        x = centre(lower, upper)
        for step in range(1 if side.formula.curvature == "linear" else steps):
            prices = side.slope * side.formula.gradient(x)
            x += (best_corner(prices, lower, upper) - x) * 2 / (step + 2)
        seen |= top(x, steps) & (x > 0) | top(prices, 8)
    return seen


def following(outcome: Outcome) -> Mask | None:
    """The working set for a neighbour of this solve."""
    if outcome.reduced is None:
        return None
    held = outcome.x > 1e-7
    return top(np.where(held, np.inf, outcome.reduced), int(held.sum()) + 12)


def near(program: Program, x: Floats) -> Mask:
    """The working set for a local search from `x`."""
    if np.count_nonzero(program.upper) <= FEW:
        return program.upper > 0
    return x > 1e-9


def viable(program: Program, working: Mask, start: Floats) -> Mask:
    """The working set, with what it needs to be fully invested and to have a choice."""
    working = (working | program.essential) & (program.upper > 0)
    missing = 1.001 - program.upper[working].sum()
    if missing > 0:
        others = np.flatnonzero(~working & (program.upper > 0))
        others = others[np.argsort(-start[others], kind="stable")]
        working[others[: np.searchsorted(np.cumsum(program.upper[others]), missing) + 1]] = True
    return working


def top(scores: Floats, size: int) -> Mask:
    mask = np.zeros(len(scores), dtype=bool)
    mask[np.argsort(-scores, kind="stable")[:size]] = True
    return mask
