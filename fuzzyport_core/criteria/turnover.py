"""How much trading a portfolio takes."""

from functools import cached_property

import cvxpy as cp
import numpy as np

from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.criteria.base import PERCENT, Criterion
from fuzzyport_core.criteria.formula import Formula, Portfolio
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.universe import Universe


class Turnover(Criterion):
    name = "turnover"
    label = "Turnover"
    description = "The share of your current portfolio that would be traded."
    unit = PERCENT
    sense = "min"

    def build(self, universe: Universe) -> Formula:
        formula = _Turnover(estimates.current_weights(universe))
        if (total := formula.current.sum()) < 0.99:
            formula.notes = (
                f"The current weights add up to {percent(total)}. The "
                "rest is taken as cash to invest.",
            )
        return formula


class _Turnover(Formula):
    curvature = "convex"
    smooth = False

    def __init__(self, current: Floats) -> None:
        super().__init__(len(current))
        self.current = current

    def value(self, x: Floats) -> float:
        return float(np.abs(x - self.current).sum() / 2)

    def gradient(self, x: Floats) -> Floats:
        return np.where(x < self.current, -0.5, 0.5)

    def form(self, portfolio: Portfolio) -> cp.Expression:
        # Purchases equal sales plus idle money, so only today's holdings need to be in view.
        sales = cp.sum(cp.pos(self.current[portfolio.assets] - portfolio.weights))
        out_of_view = self.current.sum() - self.current[portfolio.assets].sum()
        return sales + out_of_view + (1 - self.current.sum()) / 2

    @cached_property
    def essential(self) -> Mask:
        return self.current > 0
