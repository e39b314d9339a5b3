"""Diversification as entropy."""

from functools import cached_property

import cvxpy as cp
import numpy as np
from scipy.special import entr

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.criteria.base import Criterion, Question, Unit
from fuzzyport_core.criteria.formula import Formula, Portfolio
from fuzzyport_core.criteria.notation import Statement
from fuzzyport_core.market.universe import Universe

# The slope at zero is infinite, so it is taken here.
SMALLEST_WEIGHT = 1e-12


class Entropy(Criterion):
    name = "entropy"
    label = "Diversification (entropy)"
    question = Question.SPREAD
    everyday = True
    description = "How evenly the money is spread: 0 for one asset, and highest at equal weights."
    unit = Unit(meaning=lambda value: f"like {np.exp(min(value, 20)):.1f} equal holdings")
    sense = "max"
    suits_scipy = True

    def build(self, universe: Universe) -> Formula:
        return ShannonEntropy(len(universe.names))

    def statement(self, universe: Universe) -> Statement:
        return Statement(r"-\sum_i x_i\,\ln(x_i)")

    def with_idle_cash(self, universe: Universe, x: Floats) -> float:
        return float(entr(np.maximum(np.append(x, round(1 - x.sum(), 12)), 0)).sum())

    def details(self, universe: Universe, x: Floats) -> dict[str, float]:
        return {"Effective number of holdings": float(np.exp(entr(x).sum()))}


class ShannonEntropy(Formula):
    curvature = "concave"

    def value(self, x: Floats) -> float:
        return float(entr(np.maximum(x, 0)).sum())

    def gradient(self, x: Floats) -> Floats:
        return -np.log(np.maximum(x, SMALLEST_WEIGHT)) - 1

    def form(self, portfolio: Portfolio) -> cp.Expression:
        x, held = portfolio.weights, portfolio.held
        if held is None:
            return cp.sum(cp.entr(x))
        # Integer solvers take no exponential cone, so tangents bound it from above. Their
        # intercepts count only for assets that are held, which keeps the relaxation tight.
        grid = np.linspace(0.02, 1, 25)[:, None] ** 2 * np.ones(len(portfolio.assets))
        visited = [np.maximum(each[portfolio.assets], 1e-6) for each in portfolio.visited]
        even = [np.full_like(each, 1 / np.sum(each > 1e-6)) for each in visited[:1]]
        tangents = [
            cp.multiply(point, held) - cp.multiply(np.log(point) + 1, x)
            for point in (*grid, *even, *visited)
        ]
        return cp.sum(cp.min(cp.vstack(tangents), axis=0))

    @cached_property
    def essential(self) -> Mask:
        return np.ones(self.size, dtype=bool)

    @cached_property
    def alone(self) -> Floats:
        return np.zeros(self.size)
