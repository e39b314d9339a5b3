"""Maximising a convex function within weight bounds, such as the worst possible variance.

The maximum lies at a corner. Finding the right one is hard in general, so this is a search.
"""

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import Outcome, Program, Row
from fuzzyport_core.solving.formulation.simplex import best_corner, distinct

STARTS = 12
#: How many assets, by slope and by their own value, are tried in an exchange.
ENTERING = 6
#: How many of the held assets, the weakest first, are offered in an exchange.
LEAVING = 8


def best_of_corners(program: Program, context: Context) -> Outcome | None:
    """The best corner found, or None if the program is not of this kind."""
    row, lower, upper = program.rows[0], program.lower, program.upper
    if (
        len(program.rows) > 1
        or program.equalities is not None
        or row.formula.curvature == "neither"
    ):
        return None
    engine = "scipy" if context.engine == "scipy" or row.formula.suits_scipy else "cvxpy"
    alone = row.slope * row.formula.alone
    if not lower.any() and (upper >= 1).all():
        # Every corner is a single asset, so the best of them is proven.
        x = best_corner(alone, lower, upper)
        return Outcome(x, program.objective(x), engine, bound=program.objective(x))
    improved = [
        _frank_wolfe(row, x, lower, upper) for x in greedy_corners(row, lower, upper, STARTS)
    ]
    leaders = distinct(sorted(improved, key=row.at, reverse=True))[:2]
    x = max((_exchanged(row, x, lower, upper) for x in leaders), key=row.at)
    return Outcome(x, program.objective(x), engine)


def greedy_corners(row: Row, lower: Floats, upper: Floats, count: int) -> list[Floats]:
    """For each of the assets that do best alone, the corner of it and its best companions."""
    alone = np.where(upper > 0, row.slope * row.formula.alone, -np.inf)
    corners = []
    for asset in np.argsort(-alone, kind="stable")[:count]:
        companions = row.slope * row.formula.gradient(np.eye(1, len(lower), asset)[0])
        companions[asset] = np.inf
        corners.append(best_corner(companions, lower, upper))
    return distinct(corners)


def _frank_wolfe(row: Row, x: Floats, lower: Floats, upper: Floats) -> Floats:
    """Move to the tangent's best corner for as long as that helps."""
    level = row.at(x)
    while True:
        following = best_corner(row.slope * row.formula.gradient(x), lower, upper)
        if (reached := row.at(following)) <= level + 1e-12:
            return x
        x, level = following, reached


def _exchanged(row: Row, x: Floats, lower: Floats, upper: Floats) -> Floats:
    """Move weight along one edge at a time. A tangent misses an outsider's own variance."""
    while True:
        slopes = row.slope * row.formula.gradient(x)
        room, spare = np.flatnonzero(x < upper - 1e-12), np.flatnonzero(x > lower + 1e-12)
        rankings = (slopes[room], row.slope * row.formula.alone[room])
        joining = np.unique([room[np.argsort(-r, kind="stable")[:ENTERING]] for r in rankings])
        neighbours = []
        for old in spare[np.argsort(slopes[spare], kind="stable")[:LEAVING]]:
            for new in joining[joining != old]:
                moved, amount = x.copy(), min(x[old] - lower[old], upper[new] - x[new])
                moved[old] -= amount
                moved[new] += amount
                neighbours.append(moved)
        best = max(neighbours, key=row.at, default=x)
        if row.at(best) <= row.at(x) + 1e-12:
            return x
        x = _frank_wolfe(row, best, lower, upper)
