"""Where a convex program's optima can lie. Most have just one, and need no search for ties."""

from dataclasses import replace

import numpy as np
from scipy.linalg import orth

from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.criteria.deviation import SquaredShortfall
from fuzzyport_core.criteria.drawdowns import Ulcer, drawdowns_of
from fuzzyport_core.criteria.entropy import ShannonEntropy
from fuzzyport_core.criteria.formula import Formula, product
from fuzzyport_core.criteria.losses import TailLoss
from fuzzyport_core.criteria.series import Shortfall
from fuzzyport_core.criteria.shapes import Deviation, Quadratic
from fuzzyport_core.solving.formulation.program import DUAL_TOL, GAP_TOL, Outcome, Program, Row


def optimal_face(program: Program, outcome: Outcome) -> Program | None:
    """Narrow a convex program to where its optima can lie, or None if there is just one.

    By complementary slackness, no optimum holds an asset whose reduced cost is negative, and
    all agree on what a row with a positive multiplier fixes.
    """
    x, reduced, multipliers = outcome.x, outcome.reduced, outcome.multipliers
    unsettled = outcome.gap > 10 * GAP_TOL and outcome.within is None
    if reduced is None or multipliers is None or unsettled:
        return program
    unwanted = (reduced < -DUAL_TOL) & (x < program.lower + GAP_TOL)
    full = (reduced > DUAL_TOL) & (x > program.upper - GAP_TOL)
    upper = np.where(unwanted & (program.lower <= 0) & (x < 1e-9), 0.0, program.upper)
    assets = np.flatnonzero(upper > program.lower)
    free = ~(unwanted | full)[assets]
    if free.sum() <= 1:
        return None
    slack = program.levels(x) - program.membership @ program.term_values(program.levels(x))
    tight = [
        r for r, y, s in zip(program.rows, multipliers, slack, strict=True) if y > DUAL_TOL > s
    ]
    invariants = [] if program.equalities is None else [program.equalities[0][:, assets]]
    for formula in dict.fromkeys(each for row in tight for _, each in row.formula.addends):
        if (shared := _invariants(formula, x, assets)).size:
            invariants.append(shared / (np.abs(shared).max() or 1))
    lines = [_centred(row, assets) for row in tight if _is_invariant(program, row)]
    known = np.vstack([np.ones(len(assets)), *invariants, *lines])[:, free]
    if len(known) >= free.sum() and np.linalg.matrix_rank(known, tol=1e-7) == free.sum():
        return None
    narrowed = replace(program, upper=upper, equalities=None)
    if not invariants:
        return narrowed
    stacked = np.vstack(invariants)
    basis = orth((stacked - stacked.mean(axis=1, keepdims=True)).T, rcond=1e-9).T
    matrix = np.zeros((len(basis), len(x)))
    matrix[:, assets] = basis
    return replace(narrowed, equalities=(matrix, matrix @ x)) if len(basis) else narrowed


def _is_invariant(program: Program, row: Row) -> bool:
    """A tight linear row is constant over the optima, unless terms can trade against each other."""
    return row.formula.curvature == "linear" and (len(program.terms) == 1 or row in program.floors)


def _centred(row: Row, assets: Indices) -> Floats:
    figures = row.formula.alone[assets]
    return np.asarray((figures - figures.mean()) / row.formula.scale)


def _invariants(f: Formula, x: Floats, assets: Indices) -> Floats:
    """A matrix M over `assets` such that all optimisers of the formula share `M @ x`.

    Strict curvature gives one. So do the kinks that `x` lies on, because an interior-point solver
    ends inside the set of optima.
    """
    rows: Floats = np.zeros((0, len(assets)))
    match f:
        case Quadratic() | Deviation():
            rows = f.factor.columns(assets)
        case ShannonEntropy():
            rows = np.eye(len(assets))
        case SquaredShortfall():
            rows = f.matrix[np.ix_(f.below(x), assets)]
        case Shortfall():
            distances = np.abs(f.marks[:, None] - product(f.matrix, x)).min(axis=0)
            rows = f.matrix[np.ix_(distances < f.on_kink, assets)]
        case TailLoss():
            series = product(f.matrix, x)
            edge = np.sort(series)[min(int(f.tail), len(series) - 1)]
            tied = f.matrix[np.ix_(np.abs(series - edge) < f.on_kink, assets)]
            rows = tied[1:] - tied[0]
        case Ulcer():
            # The optimisers share every fall, and so the returns that end below a peak.
            below = drawdowns_of(product(f.matrix, x))[1:] > 1e-4 * f.usual_move
            rows = np.diff(f.matrix[:, assets], axis=0)[below]
    return rows
