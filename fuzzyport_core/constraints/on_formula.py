"""A floor or a ceiling on a function of the weights."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.constraints.base import SLACK, TIGHT, Rule, against
from fuzzyport_core.constraints.restrictions import Floor, Restrictions
from fuzzyport_core.criteria.base import PERCENT, Unit
from fuzzyport_core.criteria.formula import Formula


@dataclass(frozen=True, eq=False)
class OnFormula(Rule):
    #: What is limited: 'volatility', 'weight in Energy'.
    subject: str = ""
    unit: Unit = PERCENT

    @property
    @abstractmethod
    def formula(self) -> Formula: ...

    @property
    def name(self) -> str:
        return f"the {'floor' if self.sign > 0 else 'ceiling'} on {self.subject}"

    def show(self, value: float) -> str:
        return self.unit.show(value)

    def measured(self, x: Floats) -> tuple[float, float]:
        """Its figure for weights that may leave cash idle, and that figure's scale."""
        return self.formula.value(x), 1.0

    def restrict(self, allowed: Restrictions) -> None:
        allowed.floors.append(self._floor)

    def breach(self, x: Floats, exempt: Mask) -> str | None:
        (figure, scale), level = self.measured(x), self._floor.level
        if self.sign * (figure - level) >= -SLACK * scale:
            return None
        side = "under" if self.sign > 0 else "over"
        return f"{side} {self.name} ({against(figure, level, self.unit)})"

    def binding(self, x: Floats, allowed: Restrictions) -> bool:
        return self._floor.margin(x) < 10 * TIGHT

    @property
    def _floor(self) -> Floor:
        assert self.value is not None
        return Floor(self.formula, self.sign, self.value)


def sides(limited: Any, *place: str | int) -> Iterator[tuple[float, tuple[str | int, ...], int]]:
    """The value, the path and the sign of its `min` and its `max`, where it has them."""
    for end, sign in (("min", 1), ("max", -1)):
        if (value := getattr(limited, end)) is not None:
            yield value, (*place, end), sign
