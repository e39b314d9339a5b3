"""The return-to-variance floor, as the surplus `return - ratio * variance`."""

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria import notation
from fuzzyport_core.criteria.averages import Return
from fuzzyport_core.criteria.formula import Formula, Portfolio
from fuzzyport_core.criteria.notation import Statement, Symbol, figure
from fuzzyport_core.criteria.shapes import Linear, Sum
from fuzzyport_core.criteria.variance import Variance
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.universe import Universe


def surplus(universe: Universe, ratio: float, variance: str) -> Formula:
    # Beyond this, only a portfolio without variance keeps the floor, and the figures overflow.
    ratio = min(ratio, 1e60)
    if variance == "sample":
        return Sum([(1.0, Return().formula(universe)), (-ratio, Variance().formula(universe))])
    triangles = estimates.triangles(universe, "return")
    if variance == "bound":
        return _OverFuzzyBound(triangles, ratio)
    return Sum([(1.0, Linear(_fuzzy_means(triangles))), (-ratio, TriangleVariance(triangles))])


def floor_statement(universe: Universe, ratio: float, variance: str) -> Statement:
    """That the `surplus` is not negative."""
    least = rf"\ge {figure(ratio)}"
    if variance == "sample":
        gain, risk = Return().statement(universe), Variance().statement(universe)
        return Statement(f"{gain.latex} {least} {risk.latex}", [*gain.symbols, *risk.symbols])
    low, mean, _, high = notation.triangles(universe, "return")
    fuzzy_mean = Symbol(r"E = \frac{1}{4} \sum_i (a_i + 2 m_i + b_i) x_i", "the fuzzy mean")
    symbols = [low, mean, high, fuzzy_mean]
    if variance == "bound":
        bound = r"\left(E - \sum_i a_i x_i\right) \left(\sum_i b_i x_i - E\right)"
        return Statement(f"E {least} {bound}", symbols)
    sides = r"(\sum_i (m_i - a_i) x_i, \sum_i (b_i - m_i) x_i)"
    symbols += [
        Symbol(rf"\alpha = \max{sides}", "the longer side of the portfolio's triangle"),
        Symbol(rf"\gamma = \min{sides}", "its shorter side"),
    ]
    cubic = r"33 \alpha^3 + 21 \alpha^2 \gamma + 11 \alpha \gamma^2 - \gamma^3"
    return Statement(rf"E {least} \cdot \frac{{{cubic}}}{{384 \alpha}}", symbols)


def _fuzzy_means(triangles: estimates.Triangles) -> Floats:
    return (triangles.low + 2 * triangles.mean + triangles.high) / 4


class TriangleVariance(Formula):
    """Liu's credibilistic variance of the portfolio's triangle, with its peak at the mean.

    With `a` the longer side and `b` the shorter, it is `(33a^3 + 21a^2b + 11ab^2 - b^3) / 384a`.
    """

    curvature = "convex"
    smooth = False

    def __init__(self, triangles: estimates.Triangles) -> None:
        super().__init__(len(triangles.mean))
        self.sides = np.array([triangles.mean - triangles.low, triangles.high - triangles.mean])

    def value(self, x: Floats) -> float:
        b, a = np.sort(self.sides @ x)
        return (
            float((33 * a * a + 21 * a * b + 11 * b * b - b * b * (b / a)) / 384) if a > 0 else 0.0
        )

    def gradient(self, x: Floats) -> Floats:
        shorter, longer = self.sides[np.argsort(self.sides @ x)]
        b, a = shorter @ x, longer @ x
        share = b / a if a > 0 else 0.0
        along, across = 66 * a + 21 * b + b * share**2, 21 * a + 22 * b - 3 * b * share
        return np.asarray((along * longer + across * shorter) / 384)

    def form(self, portfolio: Portfolio) -> cp.Expression:
        usual = float(self.sides.mean()) or 1.0
        left, right = portfolio.times(self.sides) / usual

        def if_longer(a: cp.Expression, b: cp.Expression) -> cp.Expression:
            """The same cubic as a sum of convex parts. It is too low where `a` is the shorter."""
            squares = cp.square(5.5 * a + 2.5 * b) + 1.75 * cp.square(a - b)
            return squares + cp.quad_over_lin(cp.power(cp.pos(a - b), 1.5), a)

        return usual**2 / 384 * cp.maximum(if_longer(left, right), if_longer(right, left))


class _OverFuzzyBound(Formula):
    """With the fuzzy mean E, the variance is at most `(E - low'x)(high'x - E)`."""

    def __init__(self, triangles: estimates.Triangles, ratio: float) -> None:
        super().__init__(len(triangles.mean))
        self.mean = _fuzzy_means(triangles)
        self.below, self.above = self.mean - triangles.low, triangles.high - self.mean
        self.ratio = ratio

    def value(self, x: Floats) -> float:
        return float(self.mean @ x - self.ratio * (self.below @ x) * (self.above @ x))

    def gradient(self, x: Floats) -> Floats:
        bound = (self.above @ x) * self.below + (self.below @ x) * self.above
        return np.asarray(self.mean - self.ratio * bound)
