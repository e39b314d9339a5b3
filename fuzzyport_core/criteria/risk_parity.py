"""How evenly the risk is spread."""

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.base import Question, Unit
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.notation import Statement
from fuzzyport_core.criteria.shapes import Factor
from fuzzyport_core.criteria.variance import OfCovariance
from fuzzyport_core.market.universe import Universe


class RiskConcentration(OfCovariance):
    name = "risk_concentration"
    label = "Concentration of risk"
    description = "The sum of the assets' squared shares of the variance. Risk parity minimises it."
    unit = Unit(
        scale="lowest at risk parity",
        meaning=lambda value: f"like {1 / max(value, 1e-4):.1f} equal risks",
    )
    sense = "min"
    suits_scipy = True
    question = Question.SPREAD

    def build(self, universe: Universe) -> Formula:
        return _SquaredShares(self.factor(universe))

    def statement(self, universe: Universe) -> Statement:
        covariance = self.covariance_statement(universe).latex
        share = rf"\frac{{x_i \sum_j {covariance} x_j}}{{V}}"
        return Statement(rf"\sum_i \left({share}\right)^2", self.variance_symbols(universe))


class _SquaredShares(Formula):
    """A portfolio without risk has no shares of it, and counts as a single source."""

    def __init__(self, factor: Factor) -> None:
        super().__init__(len(factor.variances))
        self.factor, self.essential = factor, factor.variances > 0
        # Shares add up to 1, so their squares add up to least when they are equal.
        self.lowest = 1 / max(int(self.essential.sum()), 1)
        self.scale, self.alone = min(10 * self.lowest, 1.0), np.ones(self.size)
        self._no_risk = max(1e-14 * float(np.median(factor.variances)), 1e-100)

    def value(self, x: Floats) -> float:
        parts = x * self.factor.times(x)
        return float(np.sum((parts / parts.sum()) ** 2)) if parts.sum() > self._no_risk else 1.0

    def gradient(self, x: Floats) -> Floats:
        covariances = self.factor.times(x)
        if (variance := x @ covariances) <= self._no_risk:
            return np.zeros(self.size)
        shares = x * covariances / variance
        pulls = (shares - 2 * shares @ shares) * covariances + self.factor.times(shares * x)
        return np.asarray(2 * pulls / variance)
