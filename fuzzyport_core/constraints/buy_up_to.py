"""A cap on purchases, which forces no sale."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import Field

from fuzzyport_core._record import Number
from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.constraints.base import SLACK, TIGHT, Rule, for_assets
from fuzzyport_core.constraints.groups import members_of
from fuzzyport_core.constraints.keys import ConstraintKeys, GroupKeys
from fuzzyport_core.constraints.notation import (
    capped,
    positions,
)
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.criteria.notation import Statement, figure
from fuzzyport_core.market.universe import Universe


@dataclass(frozen=True, eq=False)
class BuyUpTo(Rule):
    rank = 26
    fields = group_fields = {"buy_up_to": (Number | None, Field(None, ge=0, le=1))}
    bounds_weights = True
    hindsight = "What may be bought is measured from today's weights in every window."

    #: None for every asset.
    group: GroupKeys | None = None

    @classmethod
    def given(cls, universe: Universe, constraints: ConstraintKeys) -> Iterator[Self]:
        if constraints.buy_up_to is not None:
            yield cls(universe, constraints.buy_up_to, ("buy_up_to",), -1)
        for index, group in enumerate(constraints.groups):
            if group.buy_up_to is not None:
                yield cls(
                    universe, group.buy_up_to, ("groups", index, "buy_up_to"), -1, group=group
                )

    @property
    def name(self) -> str:
        if self.group is None:
            return "the cap on buying any one asset"
        return f"the cap on buying {self.group.name}"

    def restrict(self, allowed: Restrictions) -> None:
        allowed.purchase_caps = np.minimum(allowed.purchase_caps, self._caps)

    def statement(self, allowed: Restrictions) -> Statement:
        assert self.value is not None
        members = members_of(self.universe, self.group) > 0 if self.group else True
        caps = np.where(members, np.maximum(self.value, allowed.today), np.nan)
        if not allowed.today.any():
            return capped(allowed, caps, figure(self.value), symbols=[])
        return capped(allowed, caps, figure(self.value), "p_i", symbols=[positions(allowed)])

    def breach(self, x: Floats, exempt: Mask) -> str | None:
        # Fees shrink the whole, so a position that is left alone can weigh a little more.
        over = (
            x > np.maximum(self._caps, 1.01 * Restrictions(self.universe).today) + SLACK
        ) & ~exempt
        where = for_assets(self.universe, over, map(percent, x[over]))
        return f"over {self} {where}" if over.any() else None

    def binding(self, x: Floats, allowed: Restrictions) -> Mask:
        return np.asarray((self._caps < 1) & (x > np.maximum(self._caps, allowed.today) - TIGHT))

    @classmethod
    def group_terms(cls, group: GroupKeys) -> list[str]:
        if (most := group.buy_up_to) is None:
            return []
        return [f"each bought up to {percent(most)}" if most else "none bought"]

    @property
    def _caps(self) -> Floats:
        assert self.value is not None
        if self.group is None:
            return np.full(len(self.universe.names), self.value)
        return np.where(members_of(self.universe, self.group) > 0, self.value, 1.0)
