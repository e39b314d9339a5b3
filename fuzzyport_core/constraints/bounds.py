"""A hard limit on any criterion."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Self

from pydantic import model_validator

from fuzzyport_core._record import Number
from fuzzyport_core._text import lowered
from fuzzyport_core._types import Floats
from fuzzyport_core.constraints.base import a_tenth_looser
from fuzzyport_core.constraints.keys import ConstraintKeys
from fuzzyport_core.constraints.notation import (
    relation,
)
from fuzzyport_core.constraints.on_formula import OnFormula, sides
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.criteria.base import Criterion, Measured
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.notation import Statement, figure
from fuzzyport_core.market.universe import Universe


class Bound(Measured):
    min: Number | None = None
    max: Number | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("Give a min, a max or both.")
        return self


@dataclass(frozen=True, eq=False)
class CriterionBound(OnFormula):
    rank = 27
    fields = {"bounds": (tuple[Bound, ...], ())}

    criterion: Criterion = field(kw_only=True)

    @classmethod
    def given(cls, universe: Universe, constraints: ConstraintKeys) -> Iterator[Self]:
        for index, bound in enumerate(constraints.bounds):
            criterion = bound.criterion
            for side in sides(bound, "bounds", index):
                subject, unit = (
                    lowered(criterion.title),
                    criterion.unit.of(universe.account_currency),
                )
                yield cls(universe, *side, subject, unit, criterion=criterion)

    @property
    def formula(self) -> Formula:
        return self.criterion.formula(self.universe)

    def measured(self, x: Floats) -> tuple[float, float]:
        return self.criterion.with_idle_cash(self.universe, x), self.formula.scale

    def statement(self, allowed: Restrictions) -> Statement:
        assert self.value is not None
        own = self.criterion.statement(self.universe)
        return Statement(f"{own.latex} {relation(self.sign)} {figure(self.value)}", own.symbols)

    @property
    def loosened(self) -> float:
        return a_tenth_looser(self)
