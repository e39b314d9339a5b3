"""Where each asset would go by itself, at a solve's prices and with its costs of selling."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.hinges import Hinges
from fuzzyport_core.solving.formulation.program import DUAL_TOL, Program


@dataclass(frozen=True, eq=False)
class Responses:
    """The Lagrangian is `prices @ x - costs(x)`, which parts into one small problem per asset."""

    prices: Floats
    costs: Hinges
    program: Program

    @classmethod
    def of(cls, prices: Floats, hinges: Sequence[tuple[float, Hinges]], program: Program) -> Self:
        """Each of the hinges comes with what a unit of it takes from the objective."""
        parts = zip(
            *((each.assets, each.knots, rate * each.rates) for rate, each in hinges), strict=True
        )
        assets, knots, rates = map(np.concatenate, parts)
        return cls(prices, Hinges(len(prices), assets, knots, rates), program)

    def best(self, shift: float = 0.0) -> Floats:
        """A weight falls to the first knot below which selling costs more than it brings."""
        costs, prices = self.costs, self.prices + shift
        stops = prices[costs.assets] + costs.slopes > 0
        x = np.where(prices > 0, self.program.upper, self.program.lower)
        np.maximum.at(x, costs.assets[stops], costs.knots[stops])
        return np.minimum(x, self.program.upper)

    def ties(self, x: Floats) -> tuple[Floats, Floats]:
        """The least and greatest weights that any optimum can have, if `x` is one."""
        low, high = self.best(-DUAL_TOL), self.best(DUAL_TOL)
        settled = low == high
        return np.where(settled, x, np.minimum(low, x)), np.where(settled, x, np.maximum(high, x))
