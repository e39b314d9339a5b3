"""The least weight of every asset."""

import numpy as np
from pydantic import Field

from fuzzyport_core._record import Number
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.constraints.base import against, for_assets
from fuzzyport_core.constraints.notation import (
    for_each,
)
from fuzzyport_core.constraints.per_asset import PerAsset
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.criteria.notation import Statement


class MinWeight(PerAsset):
    rank = 10
    key = "min_weight"
    fields = {key: (Number | None, Field(None, ge=0, le=1))}
    bounds_weights = True
    general_name = "the least weight per asset"
    plural = "least weights"
    wish = "At least {} in every asset"
    hint = "To keep out small holdings, set the least holding instead"

    def restrict(self, allowed: Restrictions) -> None:
        allowed.least_weights = np.fmax(allowed.least_weights, self.weights)

    def statement(self, allowed: Restrictions) -> Statement:
        least, symbols = self.written(r"\ell_i")
        members = ~np.isnan(self.weights) & ~allowed.kept
        return for_each(self.universe, members, Statement(rf"x_i \ge {least}", symbols))

    def breach(self, x: Floats, exempt: Mask) -> str | None:
        least = self.weights
        under = (x < least - 1e-9) & (least > 0) & ~exempt
        figures = (against(a, b, PERCENT) for a, b in zip(x[under], least[under], strict=True))
        if under.any():
            return f"under the least weight {for_assets(self.universe, under, figures)}"
        return None

    def binding(self, x: Floats, allowed: Restrictions) -> Mask:
        return self.at_its_weight(x, allowed)

    @property
    def loosened(self) -> float | None:
        return self.value and self.value / 2
