"""Return for the risk that is taken."""

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria import notation
from fuzzyport_core.criteria.base import Question, Unit
from fuzzyport_core.criteria.formula import Formula, Portfolio, Quasiconvex
from fuzzyport_core.criteria.notation import Statement, constant, figure
from fuzzyport_core.criteria.shapes import Factor, Linear, Sum
from fuzzyport_core.criteria.years_ahead import OnExpectedReturns
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import measures

#: Cash has no ratio, so less volatility than this counts as this much.
LEAST_VOLATILITY = 1e-3


class SharpeRatio(OnExpectedReturns):
    name = "sharpe_ratio"
    label = "Sharpe ratio"
    description = "The return above the risk-free rate, per unit of volatility."
    unit = Unit(scale="return above cash, per unit of risk")
    sense = "max"
    suits_scipy = False
    question = Question.GAIN

    def build(self, universe: Universe) -> Formula:
        excess = estimates.expected_returns(universe) - (universe.risk_free_rate or 0.0)
        formula = _Ratio(excess, _Floored(self.factor(universe)))
        if universe.risk_free_rate is None:
            formula.facts = (measures.sharpe_from_zero(),)
        return formula

    def statement(self, universe: Universe) -> Statement:
        rate = constant(r"\phi", universe.risk_free_rate or 0.0, "the risk-free rate")
        return Statement(
            rf"\frac{{\sum_i r_i x_i - \phi}}{{\max(\sqrt{{V}}, {figure(LEAST_VOLATILITY)})}}",
            [*notation.expected_returns(universe), rate, *self.variance_symbols(universe)],
        )

    def with_idle_cash(self, universe: Universe, x: Floats) -> float:
        gain = estimates.expected_returns(universe) @ x + estimates.idle_gain(universe, x)
        return float(gain - (universe.risk_free_rate or 0.0)) / _Floored(
            self.factor(universe)
        ).value(x)


class _Floored(Formula):
    curvature = "convex"

    def __init__(self, factor: Factor) -> None:
        super().__init__(len(factor.variances))
        self.deviation, self.moves = factor.deviation, bool(factor.variances.any())

    def value(self, x: Floats) -> float:
        return max(self.deviation.value(x), LEAST_VOLATILITY)

    def gradient(self, x: Floats) -> Floats:
        if self.deviation.value(x) > LEAST_VOLATILITY:
            return self.deviation.gradient(x)
        return np.zeros_like(x)

    def form(self, portfolio: Portfolio) -> cp.Expression:
        deviation = self.deviation.form(portfolio) if self.moves else cp.Constant(0.0)
        return cp.maximum(deviation, LEAST_VOLATILITY)


class _Ratio(Quasiconvex):
    def __init__(self, gains: Floats, risk: Formula) -> None:
        super().__init__(len(gains))
        self.gain, self.risk = Linear(gains), risk

    def value(self, x: Floats) -> float:
        return self.gain.value(x) / self.risk.value(x)

    def gradient(self, x: Floats) -> Floats:
        return (self.gain.figures - self.value(x) * self.risk.gradient(x)) / self.risk.value(x)

    def level_set(self, level: float, x: Floats) -> tuple[Formula, float, float]:
        level = float(np.clip(level, -self.reach, self.reach))
        return Sum([(1.0, self.gain), (-level, self.risk)]), 1 / self.risk.value(x), 0.0
