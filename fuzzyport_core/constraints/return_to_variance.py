"""Aryanezhad's floor on return divided by variance."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, Self

from pydantic import Field

from fuzzyport_core._record import Number, Record
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.constraints.base import SLACK, TIGHT, Rule, a_tenth_looser, plain
from fuzzyport_core.constraints.keys import ConstraintKeys
from fuzzyport_core.constraints.restrictions import Floor, Restrictions
from fuzzyport_core.criteria.notation import Statement
from fuzzyport_core.criteria.return_to_variance import floor_statement, surplus
from fuzzyport_core.market.universe import Universe


class ReturnToVariance(Record):
    """Return must be at least `ratio` times the variance, or a fuzzy variance, or its bound."""

    ratio: Number = Field(ge=0)
    variance: Literal["sample", "credibilistic", "bound"] = "sample"


@dataclass(frozen=True, eq=False)
class ReturnToVarianceFloor(Rule):
    rank = 60
    fields = {"min_return_to_variance": (ReturnToVariance | None, None)}

    variance: str = "sample"

    @classmethod
    def given(cls, universe: Universe, constraints: ConstraintKeys) -> Iterator[Self]:
        if floor := constraints.min_return_to_variance:
            yield cls(universe, floor.ratio, ("min_return_to_variance", "ratio"), 1, floor.variance)

    @property
    def name(self) -> str:
        return "the return-to-variance floor"

    def show(self, value: float) -> str:
        return plain(value)

    def restrict(self, allowed: Restrictions) -> None:
        allowed.floors.append(self._floor)

    def statement(self, allowed: Restrictions) -> Statement:
        assert self.value is not None
        return floor_statement(self.universe, self.value, self.variance)

    def breach(self, x: Floats, exempt: Mask) -> str | None:
        return f"under {self}" if self._floor.margin(x) < -SLACK else None

    def binding(self, x: Floats, allowed: Restrictions) -> bool:
        return self._floor.margin(x) < 10 * TIGHT

    @property
    def loosened(self) -> float:
        return a_tenth_looser(self)

    @property
    def _floor(self) -> Floor:
        assert self.value is not None
        return Floor(surplus(self.universe, self.value, self.variance), 1, 0.0)
