"""How much trading a portfolio takes."""

from functools import cached_property

import cvxpy as cp
import numpy as np

from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.criteria.base import PERCENT, Criterion
from fuzzyport_core.criteria.formula import Formula, Portfolio
from fuzzyport_core.data.asset_table import numeric_column
from fuzzyport_core.data.universe import Universe
from fuzzyport_core.errors import InputError


class Turnover(Criterion):
    name = "turnover"
    label = "Turnover"
    description = "The share of your current portfolio that would be traded."
    unit = PERCENT
    sense = "min"

    def build(self, universe: Universe) -> Formula:
        given = numeric_column(universe.assets, "current_weight")
        if given.isna().all():
            raise InputError(
                "Turnover needs your holdings. Add a current_weight column to the asset table."
            )
        current = given.fillna(0.0).to_numpy()
        if current.min() < 0 or current.sum() > 1.01:
            raise InputError(
                f"The current weights run from {percent(current.min())} and add up to "
                f"{percent(current.sum())}. Give fractions from 0 that add up to at most 1."
            )
        return _Turnover(current)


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
