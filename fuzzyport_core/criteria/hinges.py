"""A cost that grows in steps as single weights fall, as a tax on sales does."""

from functools import cached_property

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.criteria.formula import Formula, Portfolio


class Hinges(Formula):
    """`constant + sum_k rates[k] * max(knots[k] - x[assets[k]], 0)`, with rates above zero.

    The conic engine knows this shape, and prices it exactly.
    """

    curvature = "convex"
    smooth = False

    def __init__(
        self, size: int, assets: Indices, knots: Floats, rates: Floats, constant: float = 0.0
    ) -> None:
        super().__init__(size)
        # Each asset's hinges stand together, in the order in which a sale meets them.
        order = np.argsort(assets * (1 + np.abs(knots).max()) - knots, kind="stable")
        self.assets, self.knots, self.rates = assets[order], knots[order], rates[order]
        self.constant = self.lowest = constant

    def by_asset(self, x: Floats) -> Floats:
        below = np.maximum(self.knots - x[self.assets], 0)
        return np.bincount(self.assets, self.rates * below, self.size).astype(float)

    def value(self, x: Floats) -> float:
        return self.constant + float(self.rates @ np.maximum(self.knots - x[self.assets], 0))

    def gradient(self, x: Floats) -> Floats:
        """At a knot, the slope on the side of a rise."""
        steps = self.rates * (x[self.assets] < self.knots)
        return -np.bincount(self.assets, steps, self.size).astype(float)

    def form(self, portfolio: Portfolio) -> cp.Expression:
        seen = np.isin(self.assets, portfolio.assets)
        places = np.searchsorted(portfolio.assets, self.assets[seen])
        sold_whole = self.constant + float(self.rates[~seen] @ self.knots[~seen])
        if not seen.any():
            return cp.Constant(sold_whole)
        return sold_whole + self.rates[seen] @ cp.pos(self.knots[seen] - portfolio.weights[places])

    @cached_property
    def slopes(self) -> Floats:
        """Just below each knot, its asset's cost is `height - slope * weight`."""
        return self._running(self.rates)

    @cached_property
    def heights(self) -> Floats:
        return self._running(self.rates * self.knots)

    def _running(self, figures: Floats) -> Floats:
        """For each hinge, the sum over its asset's so far."""
        sums, counts = np.cumsum(figures), np.bincount(self.assets)
        firsts = (np.cumsum(counts) - counts)[self.assets]
        return np.asarray(sums - (sums - figures)[firsts])

    @cached_property
    def alone(self) -> Floats:
        emptied, filled = (self.by_asset(np.full(self.size, end)) for end in (0.0, 1.0))
        return np.asarray(self.constant + emptied.sum() - emptied + filled)

    @cached_property
    def scale(self) -> float:
        return float(self.rates @ self.knots) / 4
