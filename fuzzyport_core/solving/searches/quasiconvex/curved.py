"""A goal's satisfaction along a curve, and the straight lines that bound it."""

from collections.abc import Iterable

import numpy as np
from scipy.optimize import brentq

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.formula import Formula, Quasiconvex
from fuzzyport_core.model.curve import Curve
from fuzzyport_core.solving.formulation.program import Row

Span = tuple[float, float]
#: A slope and an intercept.
Line = tuple[float, float]


class CurvedSatisfaction(Quasiconvex):
    """`curve(linear(x))`."""

    def __init__(self, linear: Row, curve: Curve) -> None:
        inner = linear.formula
        super().__init__(inner.size)
        self.linear, self.curve = linear, curve
        self.scale, self.essential = 1.0, inner.essential
        self.smooth, self.suits_scipy = inner.smooth, inner.suits_scipy

    def value(self, x: Floats) -> float:
        return self.curve.at(self.linear.at(x))

    def gradient(self, x: Floats) -> Floats:
        rate = self.curve.slope(self.linear.at(x)) * self.linear.slope
        return rate * self.linear.formula.gradient(x)

    def level_set(self, level: float, x: Floats) -> tuple[Formula, float, float]:
        needed = self.curve.inverse(level)
        # Where the curve is all but flat, its own slope would sink the row below the tolerances.
        row = self.linear.plus(-needed).times(float(np.clip(self.curve.slope(needed), 0.2, 20)))
        return row.formula, row.slope, row.offset

    def chord_end(self, span: Span) -> float:
        """Up to here, the tightest concave bound on the curve is a line from the start."""
        (low, high), curve = span, self.curve

        def excess(t: float) -> float:
            return curve.at(low) - curve.at(t) + curve.slope(t) * (t - low)

        if low >= curve.turn:
            return low
        if high <= curve.turn or excess(high) >= 0:
            return high
        return float(brentq(excess, curve.turn, high)) if excess(curve.turn) > 0 else curve.turn

    def lines_above(self, span: Span, points: Iterable[float]) -> list[Line]:
        """The chord, and the tangents at those of the points that lie past it."""
        (low, high), curve, end = span, self.curve, self.chord_end(span)
        if end >= high:
            slope = (curve.at(high) - curve.at(low)) / (high - low)
            return [(slope, curve.at(low) - slope * low)]
        touching = sorted({end, high, *(t for t in points if end < t < high)})
        return [(curve.slope(t), curve.at(t) - curve.slope(t) * t) for t in touching]


def tangent_if_concave(row: Row, x: Floats) -> Row:
    """Only the curve is made straight. Between the two levels, the row is nowhere lower."""
    if not isinstance(curved := row.formula, CurvedSatisfaction) or curved.curve.turn > 0:
        return row
    t = float(np.clip(curved.linear.at(x), 0, 1))
    line = curved.linear.plus(-t).times(curved.curve.slope(t)).plus(curved.curve.at(t))
    return line.times(row.slope).plus(row.offset)
