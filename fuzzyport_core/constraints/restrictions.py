"""What a set of rules comes to. The solve and the orders read this, and know no rule by name."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fuzzyport_core._types import DUST, Floats, Mask
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.market.today import has_today, position_weights
from fuzzyport_core.market.universe import Universe

#: Without a least holding, a count of holdings could be met with dust.
DEFAULT_LEAST_HOLDING = 0.001


@dataclass(frozen=True)
class Floor:
    """`sign * (formula(x) - level)` may not be negative."""

    formula: Formula
    sign: int
    level: float

    def margin(self, x: Floats) -> float:
        """In units of the formula's scale."""
        return self.sign * (self.formula.value(x) - self.level) / self.formula.scale


@dataclass(frozen=True, eq=False)
class Quota:
    """How many of these assets may be held."""

    members: Mask
    fewest: float = 0
    most: float = math.inf

    def count(self, held: Mask) -> int:
        return int(np.count_nonzero(held & self.members))


class Restrictions:
    """It starts by allowing everything, and each rule then tightens its part."""

    def __init__(self, universe: Universe) -> None:
        self.universe, count = universe, len(universe.names)
        self.least_weights, self.caps = np.zeros(count), np.ones(count)
        #: No purchase takes an asset above this.
        self.purchase_caps = np.ones(count)
        #: Sales take an asset down to this, as nearly as whole shares can.
        self.sold_down_to = np.ones(count)
        #: The weight that cannot be sold. It may lie above a cap, or below the least holding.
        self.staying = np.zeros(count)
        #: The positions that no order sells, and those that none touches at all.
        self.unsold, self.kept = np.zeros(count, dtype=bool), np.zeros(count, dtype=bool)
        self.floors: list[Floor] = []
        #: Sets of assets with the most that they may weigh, which orders keep to the cent.
        self.ceilings: list[tuple[Floats, float]] = []
        # The rest make the problem an integer one.
        self.fewest, self.most = 1, count
        self.least_holdings = np.zeros(count)
        self.costs, self.budget = np.zeros(count), math.inf
        self.quotas: list[Quota] = []

    @cached_property
    def today(self) -> Floats:
        """Without an account, nothing is held."""
        if not has_today(self.universe):
            return np.zeros(len(self.caps))
        return position_weights(self.universe, "Today's portfolio")

    @property
    def lower(self) -> Floats:
        least = np.where(self.least_weights < DUST, 0.0, self.least_weights)
        return np.where(self.kept, self._stays, np.maximum(least, self._stays))

    @property
    def upper(self) -> Floats:
        most = np.minimum(self.caps, np.maximum(self.purchase_caps, _undusted(self.today)))
        most = np.minimum(most, self.sold_down_to)
        return np.where(self.kept, self._stays, np.maximum(most, self._stays))

    @property
    def lacking_a_least_holding(self) -> Mask:
        """The assets that could otherwise count toward a least number of holdings with dust."""
        wanted = [np.full(len(self.caps), self.fewest > 1)]
        wanted += [quota.members for quota in self.quotas if quota.fewest]
        return np.asarray(np.any(wanted, axis=0) & (self.least_holdings == 0))

    @property
    def usual_least_holding(self) -> float:
        return min(DEFAULT_LEAST_HOLDING, 1 / len(self.caps))

    @property
    def least_if_held(self) -> Floats:
        least = np.where(
            self.lacking_a_least_holding, self.usual_least_holding, self.least_holdings
        )
        least = np.where(least > 0, np.maximum(least, 2 * DUST), 0.0)
        return np.where(self._stays > 0, np.minimum(least, self._stays), least)

    @property
    def _stays(self) -> Floats:
        return _undusted(self.staying)


def _undusted(weights: Floats) -> Floats:
    return np.where(weights < 2 * DUST, 0.0, weights)
