"""The least and the most that a group of assets may weigh."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from pydantic import Field

from fuzzyport_core._record import Number
from fuzzyport_core._text import percent, sentence
from fuzzyport_core.constraints.groups import counted_in
from fuzzyport_core.constraints.inside_funds import WITH_FUNDS, funds_add_to
from fuzzyport_core.constraints.keys import ConstraintKeys
from fuzzyport_core.constraints.notation import (
    relation,
    subset,
)
from fuzzyport_core.constraints.on_formula import OnFormula, sides
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.criteria.notation import Statement, Symbol, figure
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
            weight, subject = Linear(counted_in(universe, group)), f"weight in {group.name}"
            if group.inside_funds and funds_add_to(universe, group.column, group.value):
                subject += f" {WITH_FUNDS}"
            for side in sides(group, "groups", index):
                yield cls(universe, *side, subject, weight=weight)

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
        shares, limit = self.weight.figures, f"{relation(self.sign)} {figure(self.value)}"
        if np.isin(shares, (0, 1)).all():
            members = subset(self.universe, shares > 0)
            return Statement(rf"\sum_{{i \in A}} x_i {limit}", [members])
        meaning, column = f"the asset's own {self.subject}", (sentence(self.subject), shares)
        return Statement(rf"\sum_i f_i x_i {limit}", [Symbol("f_i", meaning, column, local=True)])
