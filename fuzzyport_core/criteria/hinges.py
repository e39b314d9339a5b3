"""A cost that grows in steps as single weights fall, as a tax on sales does."""

from collections.abc import Sequence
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

    @staticmethod
    def segments(
        hinges: Sequence["Hinges"], lower: Floats, upper: Floats
    ) -> tuple[Indices, Floats, Floats]:
        """The stretches between bounds and knots: their assets, lengths and each one's slopes."""
        size = len(lower)
        assets = np.concatenate([np.arange(size), *(each.assets for each in hinges)])
        tops = np.concatenate([upper, *(each.knots for each in hinges)])
        tops = np.clip(tops, lower[assets], upper[assets])
        order = np.argsort(2 * assets - tops / upper.max(), kind="stable")
        source = np.repeat(np.arange(-1, len(hinges)), [size, *(len(h.rates) for h in hinges)])
        rates = np.concatenate([np.zeros(size), *(each.rates for each in hinges)])
        assets, tops = assets[order], tops[order]
        sums = np.cumsum((source[order] == np.arange(len(hinges))[:, None]) * rates[order], axis=1)
        first = np.flatnonzero(order < size)
        bottoms = np.append(tops[1:], 0.0)
        bottoms[first - 1] = lower[assets[first - 1]]
        real = tops - bottoms > 1e-13
        slopes = (sums[:, first[assets]] - sums).compress(real, axis=1)
        return assets[real], (tops - bottoms)[real], slopes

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
