"""Under the forecast `rates`, no leveraged or inverse fund is bought unasked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.constraints.base import TIGHT, Rule
from fuzzyport_core.constraints.groups import members_of
from fuzzyport_core.constraints.keys import ConstraintKeys
from fuzzyport_core.constraints.notation import capped, positions
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.criteria.notation import Statement
from fuzzyport_core.forecast.risk import under_rates
from fuzzyport_core.market.asset_table import numeric_column
from fuzzyport_core.market.today import risky
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import Note, forecast

#: A figure of its own in one of these columns asks for a fund.
_ASKING = ("min_weight", "max_weight", "expected_return")


@dataclass(frozen=True, eq=False)
class NoLeverage(Rule):
    """It has no key. Such a fund resets daily, so it can lose more than a year's figures show."""

    rank = 86
    bounds_weights = True
    hint = "To allow such a fund, give it a max_weight of its own in the asset table."

    funds: Mask = field(kw_only=True)

    @classmethod
    def given(cls, universe: Universe, constraints: ConstraintKeys) -> Iterator[Self]:
        if not under_rates(universe) or constraints.min_weight:
            return
        leveraged = universe.classes.leveraged
        # A list of nothing else asks for them too.
        if leveraged.any() and not leveraged[risky(universe)].all():
            funds = leveraged & ~_asked_for(universe, constraints)
            if funds.any():
                yield cls(universe, funds=funds)

    @property
    def name(self) -> str:
        return "the rule to buy no leveraged or inverse fund"

    def restrict(self, allowed: Restrictions) -> None:
        allowed.purchase_caps = np.where(self.funds, 0.0, allowed.purchase_caps)

    def statement(self, allowed: Restrictions) -> Statement:
        caps = np.where(self.funds, allowed.today, np.nan)
        if not allowed.today.any():
            return capped(allowed, caps, "0", symbols=[])
        return capped(allowed, caps, "0", "p_i", symbols=[positions(allowed)])

    def binding(self, x: Floats, allowed: Restrictions) -> Mask:
        return np.asarray(self.funds & (x > allowed.today - TIGHT))

    def remark(self, x: Floats, allowed: Restrictions) -> Note:
        return forecast.leverage_not_bought(list(self.universe.names[self.funds]))

    @classmethod
    def wishes(cls, rules: Sequence[Self]) -> list[str]:
        return ["Buy no leveraged or inverse fund"] if rules else []


def _asked_for(universe: Universe, constraints: ConstraintKeys) -> Mask:
    asked = np.any([numeric_column(universe.assets, key).fillna(0) != 0 for key in _ASKING], axis=0)
    for view in universe.forecast.views if universe.forecast else ():
        asked |= universe.names.isin([name for name, _ in view.weights])
    for group in constraints.groups:
        if group.min and not group.inside_funds:
            members = members_of(universe, group) > 0
            asked |= members & universe.classes.leveraged[members].all()
    return np.asarray(asked)
