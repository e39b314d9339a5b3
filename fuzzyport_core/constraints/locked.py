"""What a locked account holds counts in every goal, and is never traded."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.constraints.base import TIGHT, Rule
from fuzzyport_core.constraints.keys import ConstraintKeys
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.criteria.notation import Statement, Symbol
from fuzzyport_core.market.today import has_today, risky
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import Note, solver


@dataclass(frozen=True, eq=False)
class Locked(Rule):
    """It has no key, since it comes with the accounts."""

    rank = 85
    bounds_weights = True
    hindsight = "Locked accounts have today's weights in every window."

    weights: Floats = field(kw_only=True)

    @classmethod
    def given(cls, universe: Universe, constraints: ConstraintKeys) -> Iterator[Self]:
        ledger = universe.ledger
        if ledger is None or not has_today(universe):
            return
        if locked := [account for account in ledger.accounts if account.kind == "locked"]:
            money = np.where(risky(universe), 0.0, max(sum(each.cash for each in locked), 0.0))
            for holding in (each for account in locked for each in account.holdings):
                money[universe.names.get_loc(holding.entry.asset)] += holding.value
            yield cls(universe, weights=money / ledger.to_allocate)

    @property
    def name(self) -> str:
        return "the locked accounts"

    def restrict(self, allowed: Restrictions) -> None:
        allowed.staying = np.maximum(allowed.staying, self.weights)

    def statement(self, allowed: Restrictions) -> Statement:
        locked = Symbol(r"\lambda_i", "the weight in locked accounts", ("Locked", self.weights))
        return Statement(r"x_i \ge \lambda_i", [locked])

    def binding(self, x: Floats, allowed: Restrictions) -> Mask:
        return np.asarray((self.weights > 0) & (x < self.weights + TIGHT))

    @classmethod
    def wishes(cls, rules: Sequence[Self]) -> list[str]:
        return ["Leave the locked accounts as they are"] if rules else []

    def remark(self, x: Floats, allowed: Restrictions) -> Note | None:
        above = list(self.universe.names[self.weights > allowed.caps + 1e-9])
        return solver.locked_above_cap(above) if above else None
