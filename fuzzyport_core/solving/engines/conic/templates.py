"""The common formulas as a fixed form of a product, so that CVXPY compiles each form only once.

Any other formula is compiled from its own `form`, for each set of assets.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.drawdowns import TailDrawdown, Ulcer, WorstDrawdown
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.losses import TailLoss
from fuzzyport_core.criteria.series import Shortfall
from fuzzyport_core.criteria.shapes import Deviation, Factor, Quadratic
from fuzzyport_core.solving.engines.conic.peaks import Drawdowns, Squares, SumAndTail


@dataclass(frozen=True)
class Template:
    """`size * form(matrix @ x / usual)`, where `form` is convex and `name` tells it from others."""

    name: Hashable
    form: Callable[[cp.Expression], cp.Expression]
    matrix: Floats
    usual: float
    size: float
    #: More entries for `form`, after the product.
    drawdowns: Drawdowns | None = None

    @property
    def rotates(self) -> bool:
        """Whether only the length of the product counts."""
        return self.name in ("square", "length")


def template_of(f: Formula) -> Template | None:
    name: Hashable
    match f:
        case (
            Quadratic(factor=Factor(shared=np.ndarray() as rows, own=None))
            | Squares(rows=rows, drawdowns=None)
        ):
            return Template("square", cp.sum_squares, rows, np.sqrt(f.scale), f.scale)
        case Deviation(factor=Factor(shared=np.ndarray() as rows, own=None)):
            return Template("length", cp.norm, rows, f.usual, f.usual)
        case Squares():
            return Template("length", cp.norm, f.rows, f.scale, f.scale, f.drawdowns)
        case Shortfall() if not f.marks.any():
            size = float(f.rates.sum()) * f.usual_move
            return Template("shortfall", lambda y: cp.sum(cp.neg(y)), f.matrix, f.usual_move, size)
        case TailLoss() | TailDrawdown() | WorstDrawdown() | Ulcer():
            name = type(f), round(getattr(f, "tail", 0), 12)
            return Template(name, f.form_of, f.matrix, f.usual_move, f.usual_move)
        case SumAndTail():
            name = type(f), round(f.worst.tail, 12)
            return Template(name, f.form_of, f.drawdowns.rows[:0], f.scale, f.scale, f.drawdowns)
    return None
