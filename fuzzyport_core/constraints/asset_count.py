"""How many assets are held, in all or of a group: the cardinality constraint."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, Field

from fuzzyport_core._record import Count
from fuzzyport_core._text import counted
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.constraints.base import Rule, plain
from fuzzyport_core.constraints.groups import members_of
from fuzzyport_core.constraints.keys import ConstraintKeys, GroupKeys
from fuzzyport_core.constraints.notation import (
    HELD,
    for_each,
    may_be_smaller,
    relation,
    subset,
)
from fuzzyport_core.constraints.restrictions import Quota, Restrictions
from fuzzyport_core.criteria.notation import Statement, figure
from fuzzyport_core.market.universe import Universe

_SIDES = {"min_assets": 1, "max_assets": -1}


def _countable(count: int | None) -> int | None:
    if count and count > sys.float_info.max:
        raise ValueError("There are not that many assets. Give a smaller number, or none.")
    return count


@dataclass(frozen=True, eq=False)
class AssetCount(Rule):
    rank = 30
    fields = dict.fromkeys(_SIDES, (Annotated[Count | None, AfterValidator(_countable)], None))
    group_fields = dict.fromkeys(_SIDES, (int | None, Field(None, strict=True, ge=0, le=10**6)))
    on_holdings = True
    whole = True

    group: GroupKeys | None = None

    @classmethod
    def given(cls, universe: Universe, constraints: ConstraintKeys) -> Iterator[Self]:
        for key, sign in _SIDES.items():
            if count := getattr(constraints, key):
                yield cls(universe, count, (key,), sign)
            for index, group in enumerate(constraints.groups):
                if (count := getattr(group, key)) is not None and (count or sign < 0):
                    yield cls(universe, count, ("groups", index, key), sign, group)

    @property
    def name(self) -> str:
        name = f"the {'least' if self.sign > 0 else 'greatest'} number of holdings"
        return f"{name} in {self.group.name}" if self.group else name

    def show(self, value: float) -> str:
        return plain(value)

    def restrict(self, allowed: Restrictions) -> None:
        assert self.value is not None
        if self.group:
            ends = {"fewest" if self.sign > 0 else "most": self.value}
            allowed.quotas.append(Quota(members_of(self.universe, self.group) > 0, **ends))
        elif self.sign > 0:
            allowed.fewest = int(self.value)
        else:
            allowed.most = int(self.value)

    def statement(self, allowed: Restrictions) -> Statement:
        assert self.value is not None
        assets, symbols, counting = "i", [HELD], np.ones(len(self.universe.names), dtype=bool)
        if self.group:
            counting = members_of(self.universe, self.group) > 0
            assets, symbols = r"{i \in A}", [HELD, subset(self.universe, counting)]
        count = rf"\sum_{assets} y_i {relation(self.sign)} {figure(self.value)}"
        least = allowed.usual_least_holding
        counting &= allowed.lacking_a_least_holding & ~may_be_smaller(allowed, least)
        if self.sign < 0 or not counting.any():
            return Statement(count, symbols)
        both = Statement(rf"{count}, \qquad x_i \ge {figure(least)}\,y_i", symbols)
        return for_each(self.universe, counting, both, "H")

    def breach(self, x: Floats, exempt: Mask) -> str | None:
        assert self.value is not None
        if self.sign * (self._held(x) - self.value) >= 0:
            return None
        return f"{'under' if self.sign > 0 else 'over'} {self}, with {plain(self._held(x))}"

    def binding(self, x: Floats, allowed: Restrictions) -> bool:
        return self._held(x) == self.value

    @property
    def loosest(self) -> float:
        return len(self.universe.names) if self.sign < 0 else 0 if self.group else 1

    @property
    def loosened(self) -> float:
        assert self.value is not None
        return max(round(self.value) - self.sign, 0 if self.group else 1)

    @classmethod
    def group_terms(cls, group: GroupKeys) -> list[str]:
        return [
            f"at {'least' if sign > 0 else 'most'} {counted(count, 'holding')}"
            for key, sign in _SIDES.items()
            if (count := getattr(group, key)) is not None
        ]

    @classmethod
    def wishes(cls, rules: Sequence[Self]) -> list[str]:
        return [
            f"Holdings: at {'least' if rule.sign > 0 else 'most'} {plain(rule.value)}"
            for rule in rules
            if rule.value and not rule.group
        ]

    def _held(self, x: Floats) -> int:
        return int(np.sum((x > 0) * (members_of(self.universe, self.group) if self.group else 1)))
