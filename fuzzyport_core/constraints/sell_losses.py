"""Lots at a loss that are sold for the tax that they save."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from pydantic import Field

from fuzzyport_core._text import listed, unknown
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.account.tax import BY_GAIN, leading_losses
from fuzzyport_core.constraints.base import TIGHT, Rule
from fuzzyport_core.constraints.keys import ConstraintKeys
from fuzzyport_core.constraints.notation import (
    capped,
)
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.criteria.notation import Statement, figure
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.today import has_today, position_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import refusals


@dataclass(frozen=True, eq=False)
class SellLosses(Rule):
    rank = 90
    fields = {"sell_losses": (tuple[str, ...], Field((), exclude_if=lambda names: not names))}
    bounds_weights = True
    hindsight = "Today's lots at a loss are sold in every window."

    asset: str = ""
    #: Its weight without those lots.
    rest: float = 0.0

    @classmethod
    def given(cls, universe: Universe, constraints: ConstraintKeys) -> Iterator[Self]:
        if not constraints.sell_losses:
            return
        today, losing = position_weights(universe, "Selling at a loss"), _at_a_loss(universe)
        for asset in dict.fromkeys(constraints.sell_losses):
            if asset not in universe.names:
                raise InputError(unknown("asset", asset, universe.names))
            if asset not in losing:
                raise InputError(refusals.no_loss_to_sell(asset))
            rest = today[universe.names.get_loc(asset)] - losing[asset]
            yield cls(universe, asset=asset, rest=round(float(rest), 12))

    @property
    def name(self) -> str:
        return f"the sale of {self.asset} at a loss"

    def restrict(self, allowed: Restrictions) -> None:
        allowed.sold_down_to[self.universe.names == self.asset] = self.rest

    def statement(self, allowed: Restrictions) -> Statement:
        caps = np.where(self.universe.names == self.asset, self.rest, np.nan)
        return capped(allowed, caps, figure(self.rest), symbols=[])

    def binding(self, x: Floats, allowed: Restrictions) -> bool:
        return bool(x[self.universe.names == self.asset][0] > self.rest - TIGHT)

    def breach(self, x: Floats, exempt: Mask) -> str | None:
        own = self.universe.names == self.asset
        untouched = x[own][0] > position_weights(self.universe, "Selling")[own][0] - TIGHT
        return f"still holding {self.asset} at a loss" if untouched and not exempt[own][0] else None

    @classmethod
    def wishes(cls, rules: Sequence[Self]) -> list[str]:
        return [f"Sell the lots at a loss of {listed(r.asset for r in rules)}"] if rules else []

    @classmethod
    def changes(cls, before: Sequence[Self], after: Sequence[Self]) -> list[str]:
        was, now = ([rule.asset for rule in rules] for rules in (before, after))
        return [] if was == now else [f"Sold at a loss: {listed(now) or 'nothing'}"]

    @classmethod
    def carried_to(
        cls, universe: Universe, constraints: ConstraintKeys, renamed: Mapping[str, str]
    ) -> dict[str, Any]:
        losing = _at_a_loss(universe) if constraints.sell_losses and has_today(universe) else {}
        names = (renamed.get(name, name) for name in constraints.sell_losses)
        return {"sell_losses": [name for name in names if name in losing]}


def _at_a_loss(universe: Universe) -> dict[str, float]:
    """By asset, the weight of the lots that can be sold at a loss before any gain."""
    ledger, tax, weights = universe.ledger, universe.tax or BY_GAIN, dict[str, float]()
    assert ledger is not None
    for account in ledger.accounts:
        for holding in account.holdings if account.kind == "taxable" else ():
            asset, price, own = holding.entry.asset, holding.entry.price, holding.position
            if not (asset and price and own.shares):
                continue
            parcels = tax.in_selling_order(own.all_lots, price, account.date)
            if shares := sum(each.shares for each in leading_losses(parcels, price)):
                weight = holding.value * shares / own.shares / ledger.to_allocate
                weights[asset] = weights.get(asset, 0.0) + weight
    return weights
