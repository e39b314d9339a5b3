"""Raising the lowest of rows that are not concave, but above each level have a convex set.

That covers any rising curve, and ratios. Each round asks whether all rows can pass the best level
so far. Its answer is the next portfolio, and a no is the proof (Dinkelbach's method).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.formula import Quasiconvex
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import Outcome, Program, Row, Term

#: How far past the best level each round asks. It is the gap that is proven in the end.
STEP = 2e-5
MOST_ROUNDS = 40
#: Each doubles the step, which must stay a gap that counts as proven.
MOST_STALLS = 2
#: A change of a weight beyond this is no refinement.
FAR = 0.01
#: From a program, good starts and whether to explore beyond them.
Solver = Callable[[Program, Sequence[Floats], bool], Outcome | None]


def straightened(row: Row, x: Floats) -> Row:
    """A row with the same sign everywhere, and near `x` about the same size."""
    while isinstance(row.formula, Quasiconvex):
        formula, slope, offset = row.formula.level_set(-row.offset / row.slope, x)
        row = Row(formula, row.slope * slope, row.slope * offset)
    return row


def by_level_sets(
    program: Program, solver: Solver, known: Sequence[Floats], context: Context
) -> Outcome | None:
    (term,) = program.terms
    x = max(known, key=program.merit)
    level, ceiling, stalls = term.at(x), term.cap, 0
    best: Outcome | None = None
    for _ in range(MOST_ROUNDS):
        step = STEP * 2**stalls
        target = min(level + step, term.cap)
        rows = tuple(straightened(row.plus(-target), x) for row in term.rows)
        starts = [best.x, *known] if best else known
        found = solver(replace(program, terms=(Term(rows),)), starts, best is None)
        if found is None:
            break
        x, before, refuted = found.x, level if best else -math.inf, found.bound < 0
        ceiling = min(ceiling, target) if refuted else ceiling
        # Asked for too much, a ratio falls short least by shrinking, which is no reason to move.
        shrunk = refuted and best is not None and abs(x - best.x).max() > FAR
        if term.at(x) > before + 1e-9 and not shrunk:
            best, level = found, term.at(x)
        stalled = level < before + step / 2
        if ceiling - level <= 1.01 * step and (refuted or stalled or target >= term.cap):
            assert best is not None
            return Outcome(best.x, term.weight * level, best.engine, term.weight * ceiling)
        stalls += stalled
        if stalls > MOST_STALLS or found.timed_out or context.out_of_time:
            break
    late = context.out_of_time or bool(found and found.timed_out)
    return best and Outcome(best.x, term.weight * level, best.engine, timed_out=late)
