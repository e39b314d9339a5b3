"""Positions that stay exactly as they are held."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import pandas as pd
from pydantic import Field

from fuzzyport_core._text import listed, percent, unknown
from fuzzyport_core._types import Floats
from fuzzyport_core.account.ledger import Entry
from fuzzyport_core.account.position import symbol_key
from fuzzyport_core.constraints.base import Rule
from fuzzyport_core.constraints.keys import ConstraintKeys
from fuzzyport_core.constraints.notation import (
    for_each,
)
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.criteria.notation import Statement, figure
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.today import has_today, position_weights
from fuzzyport_core.market.universe import Universe


@dataclass(frozen=True, eq=False)
class Keep(Rule):
    rank = 70
    fields = {"keep": (tuple[str, ...], Field((), exclude_if=lambda names: not names))}
    bounds_weights = True
    hindsight = "Positions that are not to be sold have today's weights in every window."

    asset: str = ""

    @classmethod
    def given(cls, universe: Universe, constraints: ConstraintKeys) -> Iterator[Self]:
        return (cls(universe, asset=each) for each in kept_assets(universe, constraints.keep))

    @property
    def name(self) -> str:
        weight = position_weights(self.universe, "Keeping")[self.universe.names == self.asset]
        return f"the kept {self.asset} ({percent(weight.sum())})"

    def restrict(self, allowed: Restrictions) -> None:
        own = self.universe.names == self.asset
        allowed.kept[own] = allowed.unsold[own] = True
        allowed.staying[own] = allowed.today[own]

    def statement(self, allowed: Restrictions) -> Statement:
        own = self.universe.names == self.asset
        return for_each(self.universe, own, Statement(f"x_i = {figure(allowed.lower[own][0])}"))

    def binding(self, x: Floats, allowed: Restrictions) -> bool:
        return True

    @classmethod
    def wishes(cls, rules: Sequence[Self]) -> list[str]:
        return [f"Keep {listed(rule.asset for rule in rules)}"] if rules else []

    @classmethod
    def report_rows(
        cls, rules: Sequence[Self], portfolios: Sequence[pd.Series], allowed: Restrictions
    ) -> list[list[str]]:
        return [
            [f"Kept: {asset}", "as it is held", *(PERCENT.show(each[asset]) for each in portfolios)]
            for asset in (rule.asset for rule in rules)
        ]

    @classmethod
    def changes(cls, before: Sequence[Self], after: Sequence[Self]) -> list[str]:
        was, now = ([rule.asset for rule in rules] for rules in (before, after))
        return [] if was == now else [f"Kept: {listed(now) or 'no position'}"]

    @classmethod
    def carried_to(
        cls, universe: Universe, constraints: ConstraintKeys, renamed: Mapping[str, str]
    ) -> dict[str, Any]:
        held = {key for key, entry in _entries(universe).items() if entry.treatment != "sell"}
        names = (renamed.get(name, name) for name in constraints.keep)
        return {"keep": [name for name in names if symbol_key(name) in held]}


def kept_assets(universe: Universe, names: Sequence[str]) -> list[str]:
    """The assets behind these names, which may be the broker's. What is outside stays anyway."""
    if not names:
        return []
    position_weights(universe, "Keeping a position")
    held = _entries(universe)
    for name in names:
        entry = held.get(symbol_key(name))
        if entry is None and name in universe.names:
            raise InputError(
                f"The account holds no {name} to keep. Take it off the kept positions."
            )
        if entry is None:
            raise InputError(
                unknown("position", name, (e.asset or e.symbol for e in held.values()))
            )
        if entry.treatment == "sell":
            raise InputError(f"{name} is both to be kept and to be sold. Choose one.")
    return list(dict.fromkeys(filter(None, (held[symbol_key(name)].asset for name in names))))


def _entries(universe: Universe) -> dict[str, Entry]:
    entries = universe.ledger.entries if universe.ledger and has_today(universe) else ()
    return {symbol_key(name): e for e in entries for name in (e.symbol, e.asset) if name}
