"""The cap on every asset."""

from collections.abc import Sequence
from typing import Self

import numpy as np
import pandas as pd
from pydantic import Field

from fuzzyport_core._record import Number
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.constraints.base import against, for_assets
from fuzzyport_core.constraints.notation import (
    capped,
)
from fuzzyport_core.constraints.per_asset import PerAsset
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.criteria.notation import Statement


class MaxWeight(PerAsset):
    rank = 20
    key = "max_weight"
    side = -1
    fields = {key: (Number | None, Field(None, ge=0, le=1))}
    bounds_weights = True
    general_name = "the cap per asset"
    plural = "caps"
    #: It has a row in the report's table instead.
    wish = ""

    def restrict(self, allowed: Restrictions) -> None:
        allowed.caps = np.fmin(allowed.caps, self.weights)

    def statement(self, allowed: Restrictions) -> Statement:
        cap, symbols = self.written("U_i")
        return capped(allowed, self.weights, cap, symbols=symbols)

    def breach(self, x: Floats, exempt: Mask) -> str | None:
        caps = self.weights
        over = (x > caps + 1e-9) & (caps < 1) & ~exempt
        figures = (against(a, b, PERCENT) for a, b in zip(x[over], caps[over], strict=True))
        return f"over the cap {for_assets(self.universe, over, figures)}" if over.any() else None

    def binding(self, x: Floats, allowed: Restrictions) -> Mask:
        return self.at_its_weight(x, allowed)

    @classmethod
    def report_rows(
        cls, rules: Sequence[Self], portfolios: Sequence[pd.Series], allowed: Restrictions
    ) -> list[list[str]]:
        free = allowed.universe.names[~allowed.kept]
        return [
            [
                f"Any {'other' if allowed.kept.any() else 'one'} asset",
                f"at most {PERCENT.show(rule.value)}",
                *(
                    f"{PERCENT.show(w[free].max())} ({w[free].round(9).idxmax()})"
                    for w in portfolios
                ),
            ]
            for rule in rules
            if rule.value and len(free)
        ]
