"""The least weight of an asset that is held at all: the buy-in threshold."""

import numpy as np
from pydantic import Field

from fuzzyport_core._record import Number
from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.constraints.base import TIGHT, for_assets
from fuzzyport_core.constraints.notation import (
    HELD,
    for_each,
    may_be_smaller,
)
from fuzzyport_core.constraints.per_asset import PerAsset
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.criteria.notation import Statement


class MinHolding(PerAsset):
    rank = 40
    key = "min_holding"
    fields = {key: (Number | None, Field(None, ge=0, le=1))}
    on_holdings = True
    general_name = "the least holding"
    plural = "least holdings"
    wish = "No holding under {}"

    def restrict(self, allowed: Restrictions) -> None:
        allowed.least_holdings = np.fmax(allowed.least_holdings, self.weights)

    def statement(self, allowed: Restrictions) -> Statement:
        least, symbols = self.written(r"\epsilon_i")
        members = ~np.isnan(self.weights) & ~may_be_smaller(allowed, self.weights)
        condition = Statement(rf"x_i \ge {least}\,y_i", [*symbols, HELD])
        return for_each(self.universe, members, condition)

    def breach(self, x: Floats, exempt: Mask) -> str | None:
        small = (x > 0) & (x < self.weights - 1e-9) & ~exempt
        if small.any():
            return f"under {self} {for_assets(self.universe, small, map(percent, x[small]))}"
        return None

    def binding(self, x: Floats, allowed: Restrictions) -> Mask:
        return np.asarray((x > 0) & (x < allowed.least_if_held + TIGHT) & ~np.isnan(self.weights))

    @property
    def loosened(self) -> float | None:
        return self.value and self.value / 2
