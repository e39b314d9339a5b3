"""How much trading a portfolio takes."""

from functools import cached_property

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.criteria.base import PERCENT, Criterion, Question
from fuzzyport_core.criteria.formula import Formula, Portfolio
from fuzzyport_core.criteria.notation import Statement, Symbol
from fuzzyport_core.market.asset_table import numeric_column
from fuzzyport_core.market.today import current_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import measures


class Turnover(Criterion):
    name = "turnover"
    label = "Turnover"
    question = Question.LIKENESS
    everyday = True
    description = "The share of your current portfolio that would be traded."
    unit = PERCENT
    sense = "min"

    def build(self, universe: Universe) -> Formula:
        typed = numeric_column(universe.assets, "current_weight").notna().any()
        formula = HalfDistance(current_weights(universe), of_an_account=not typed)
        if (total := formula.current.sum()) < 0.99 and typed:
            formula.facts = (measures.weights_short_of_all(total),)
        if typed and universe.ledger and universe.ledger.entries:
            formula.facts += (measures.turnover_from_table(),)
        return formula

    def statement(self, universe: Universe) -> Statement:
        start = Symbol(
            "n_i", "the asset's current weight", ("Current weight", current_weights(universe))
        )
        return Statement(r"\frac{1}{2} \sum_i |x_i - n_i|", [start])


class HalfDistance(Formula):
    """Half the sum of the weights' distances from the current ones."""

    curvature = "convex"
    smooth = False

    def __init__(self, current: Floats, of_an_account: bool) -> None:
        super().__init__(len(current))
        self.current, self.of_an_account = current, of_an_account

    def value(self, x: Floats) -> float:
        return float(np.abs(x - self.current).sum() / 2)

    def gradient(self, x: Floats) -> Floats:
        return np.where(x < self.current, -0.5, 0.5)

    def form(self, portfolio: Portfolio) -> cp.Expression:
        # Purchases equal sales plus idle money, so only today's holdings are essential.
        sales = cp.sum(cp.pos(self.current[portfolio.assets] - portfolio.weights))
        outside = self.current.sum() - self.current[portfolio.assets].sum()
        return sales + outside + (1 - self.current.sum()) / 2

    @cached_property
    def essential(self) -> Mask:
        return self.current > 0
