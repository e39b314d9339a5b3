"""The least and the most that a group of assets may weigh."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Self

from pydantic import Field

from fuzzyport_core._record import Number
from fuzzyport_core._text import percent
from fuzzyport_core.constraints.groups import members_of
from fuzzyport_core.constraints.keys import ConstraintKeys
from fuzzyport_core.constraints.notation import (
    relation,
    subset,
)
from fuzzyport_core.constraints.on_formula import OnFormula, sides
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.criteria.notation import Statement, figure
from fuzzyport_core.criteria.shapes import Linear
from fuzzyport_core.market.universe import Universe


@dataclass(frozen=True, eq=False)
class GroupWeight(OnFormula):
    rank = 25
    group_fields = dict.fromkeys(("min", "max"), (Number | None, Field(None, ge=0, le=1)))

    weight: Linear = field(kw_only=True)

    @classmethod
    def given(cls, universe: Universe, constraints: ConstraintKeys) -> Iterator[Self]:
        for index, group in enumerate(constraints.groups):
            weight = Linear(members_of(universe, group))
            for side in sides(group, "groups", index):
                yield cls(universe, *side, f"weight in {group.name}", weight=weight)

    @property
    def formula(self) -> Linear:
        return self.weight

    def show(self, value: float) -> str:
        return percent(value)

    def restrict(self, allowed: Restrictions) -> None:
        super().restrict(allowed)
        if self.sign < 0 and self.value is not None and self.value < 1:
            allowed.ceilings.append((self.weight.figures, self.value))

    def statement(self, allowed: Restrictions) -> Statement:
        assert self.value is not None
        return Statement(
            rf"\sum_{{i \in A}} x_i {relation(self.sign)} {figure(self.value)}",
            [subset(self.universe, self.weight.figures > 0)],
        )
