"""The return-to-variance floor, as the surplus `return - ratio * variance`."""

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.averages import Return
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.shapes import LessVariance
from fuzzyport_core.criteria.variance import Variance
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.universe import Universe


def surplus(universe: Universe, ratio: float, fuzzy_bound: bool) -> Formula:
    # Beyond this, only a portfolio without variance keeps the floor, and the figures overflow.
    ratio = min(ratio, 1e60)
    if fuzzy_bound:
        return _OverFuzzyBound(estimates.triangles(universe, "return"), ratio)
    return LessVariance(Return().formula(universe), Variance().formula(universe), ratio)


class _OverFuzzyBound(Formula):
    """With the fuzzy mean E, the variance is at most `(E - low'x)(high'x - E)`."""

    def __init__(self, triangles: estimates.Triangles, ratio: float) -> None:
        super().__init__(len(triangles.mean))
        self.mean = (triangles.low + 2 * triangles.mean + triangles.high) / 4
        self.below, self.above = self.mean - triangles.low, triangles.high - self.mean
        self.ratio = ratio

    def value(self, x: Floats) -> float:
        return float(self.mean @ x - self.ratio * (self.below @ x) * (self.above @ x))

    def gradient(self, x: Floats) -> Floats:
        bound = (self.above @ x) * self.below + (self.below @ x) * self.above
        return np.asarray(self.mean - self.ratio * bound)
