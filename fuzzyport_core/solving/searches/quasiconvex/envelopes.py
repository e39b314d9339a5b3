"""A sum of curved satisfactions, by straight lines above each curve.

Where a curve is concave, tangents close in on it. Where it is convex, its span is split, and each
part gets a chord of its own (branch and bound).
"""

import heapq
import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import GAP_TOL, Outcome, Program, Row, Term
from fuzzyport_core.solving.searches.quasiconvex.curved import CurvedSatisfaction, Span
from fuzzyport_core.solving.searches.quasiconvex.level_sets import Solver

MOST_NODES = 400
#: The score is flat at its maximum, so it must be this close for the weights to be precise.
TIGHT = 1e-7
#: Each refinement cuts the gap between two tangents into this many.
PARTS = 8
Spans = dict[CurvedSatisfaction, Span]


def suits_envelopes(program: Program) -> bool:
    """Whether only its curves keep it from being convex."""
    rows = (
        r.formula.linear if isinstance(r.formula, CurvedSatisfaction) else r for r in program.rows
    )
    return all(row.convex for row in rows)


def by_envelopes(
    program: Program, solver: Solver, known: Sequence[Floats], context: Context
) -> Outcome | None:
    curves = [formula for formula in program.formulas if isinstance(formula, CurvedSatisfaction)]
    points = {curved: np.linspace(0, 1, PARTS + 1).tolist() for curved in curves}
    order = count()
    waiting = [(-math.inf, next(order), dict.fromkeys(curves, (0.0, 1.0)))]
    best, score, closed, late = None, -math.inf, -math.inf, False
    for _ in range(MOST_NODES):
        if not waiting or -waiting[0][0] <= score + TIGHT or late:
            break
        node = heapq.heappop(waiting)
        spans = node[2]
        found = solver(_relaxed(program, spans, points), [best.x, *known] if best else known, False)
        late = context.out_of_time or bool(found and found.timed_out)
        if found is None:
            if late:
                waiting.append(node)
            continue
        if program.objective(found.x) > score:
            best, score = found, program.objective(found.x)
        bound = min(-node[0], found.bound)
        parts = _refined(spans, points, found.x) if found.objective > score + TIGHT else []
        closed = closed if parts else max(closed, bound)
        for part in parts:
            heapq.heappush(waiting, (-bound, next(order), part))
    bound = max(closed, score, *(-node[0] for node in waiting))
    return best and Outcome(best.x, score, best.engine, bound, late and bound > score + 5 * GAP_TOL)


def _relaxed(
    program: Program, spans: Spans, points: dict[CurvedSatisfaction, list[float]]
) -> Program:
    """No lower than the program, for portfolios whose satisfactions lie in these spans."""
    terms = []
    for term in program.terms:
        rows, cap = list[Row](), term.cap
        for row in term.rows:
            if not isinstance(curved := row.formula, CurvedSatisfaction):
                rows.append(row)
                continue
            lines = curved.lines_above(spans[curved], points[curved])
            rows += [
                curved.linear.times(a).plus(b).times(row.slope).plus(row.offset) for a, b in lines
            ]
            cap = min(cap, row.slope * curved.curve.at(spans[curved][1]) + row.offset)
        terms.append(Term(tuple(rows), term.weight, cap))
    floors = (curved.linear.plus(-low) for curved, (low, _) in spans.items() if low > 0)
    return replace(program, terms=tuple(terms), floors=(*program.floors, *floors))


def _refined(spans: Spans, points: dict[CurvedSatisfaction, list[float]], x: Floats) -> list[Spans]:
    """The spans to go on with, after adding tangents where `x` lies. None if nothing would help."""
    errors, on_chord = {}, {}
    for curved, span in spans.items():
        t = float(np.clip(curved.linear.at(x), *span))
        errors[curved] = min(
            a * t + b for a, b in curved.lines_above(span, points[curved])
        ) - curved.curve.at(t)
        if t < curved.chord_end(span):
            on_chord[curved] = t
        elif errors[curved] > TIGHT / 10:
            below = max(each for each in points[curved] if each <= t)
            above = min(each for each in points[curved] if each >= t)
            points[curved] += np.linspace(below, above, PARTS + 1)[1:-1].tolist()
    worst = max(errors, key=errors.__getitem__)
    if errors[worst] <= TIGHT / 10:
        return []
    if worst not in on_chord:
        return [spans]
    low, high = spans[worst]
    cut = float(np.clip(on_chord[worst], 0.9 * low + 0.1 * high, 0.1 * low + 0.9 * high))
    return [spans | {worst: (low, cut)}, spans | {worst: (cut, high)}]
