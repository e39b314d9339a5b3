"""A goal: a criterion, a direction, and the levels that turn its value into satisfaction."""

from dataclasses import dataclass
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from fuzzyport_core._record import Number
from fuzzyport_core.criteria.base import Measured, Sense
from fuzzyport_core.model.curve import Curve
from fuzzyport_core.notes import refusals

Level = float | tuple[float, float]


@dataclass(frozen=True)
class Ramp:
    """A straight line from satisfaction 0 at `limit` to 1 at `aspiration`, and on past both."""

    aspiration: float
    limit: float

    def at(self, value: float) -> float:
        return (value - self.limit) / (self.aspiration - self.limit)


@dataclass(frozen=True)
class Levels:
    """Both levels of a goal. An 'about' goal has pairs; equal levels mean no conflict."""

    aspiration: Level
    limit: Level
    curve: Curve | None = None

    @property
    def ramps(self) -> tuple[Ramp, ...]:
        if self.aspiration == self.limit:
            return ()
        sides = zip(ends(self.aspiration), ends(self.limit), strict=True)
        return tuple(dict.fromkeys(Ramp(aspiration, limit) for aspiration, limit in sides))

    def uncapped(self, value: float) -> float:
        linear = min((ramp.at(value) for ramp in self.ramps), default=1.0)
        return self.curve.at(linear) if self.curve else linear

    def satisfaction(self, value: float) -> float:
        return min(max(self.uncapped(value), 0.0), 1.0)


def ends(level: Level) -> tuple[float, float]:
    return level if isinstance(level, tuple) else (level, level)


class Goal(Measured):
    sense: Sense | None = None
    aspiration: Number | tuple[Number, Number] | None = None
    limit: Number | tuple[Number, Number] | None = None
    tolerance: Number | None = Field(None, gt=0)
    weight: Number = Field(1.0, gt=0)
    curve: Curve | None = None

    @property
    def direction(self) -> Sense:
        """The sense that applies: the goal's own, else its criterion's."""
        sense = self.sense or self.criterion.sense
        assert sense is not None
        return sense

    @property
    def sign(self) -> int:
        """1 where more is better, -1 where less is."""
        return -1 if self.direction == "min" else 1

    @property
    def title(self) -> str:
        return self.criterion.title

    @property
    def has_typed_levels(self) -> bool:
        return (self.aspiration, self.limit, self.tolerance) != (None, None, None)

    def with_levels(self, levels: Levels | None) -> Self:
        """The goal with these levels typed in, or with none."""
        if levels is None or not levels.ramps:
            target = self.aspiration if self.direction == "about" else None
            return self.changed(aspiration=target, limit=None, tolerance=None)
        return self.changed(aspiration=levels.aspiration, limit=levels.limit, tolerance=None)

    @field_validator("aspiration", "limit", mode="wrap")
    @classmethod
    def _number_or_pair(cls, given: Any, validate: Any) -> Any:
        try:
            return validate(given)
        except ValueError:
            raise ValueError(
                f"Give a number, or for an 'about' goal a pair of numbers, not {given!r:.60}."
            ) from None

    @model_validator(mode="after")
    def _check_levels(self) -> Self:
        if self.sense is None and self.criterion.sense is None:
            raise ValueError(refusals.no_sense(self.title))
        if self.limit is not None and self.tolerance is not None:
            raise ValueError("Give a limit or a tolerance, not both.")
        if self.direction == "about":
            self._check_trapezoid()
        elif isinstance(self.aspiration, tuple) or isinstance(self.limit, tuple):
            raise ValueError(refusals.needless_range())
        elif self.aspiration is not None and self.limit is not None:
            self._check_order(self.aspiration, self.limit)
        return self

    def _check_order(self, aspiration: float, limit: float) -> None:
        if self.sign * (aspiration - limit) <= 0:
            show = self.criterion.unit.show
            raise ValueError(
                refusals.levels_reversed(self.title, show(aspiration), show(limit), self.sign > 0)
            )

    def _check_trapezoid(self) -> None:
        if self.aspiration is None:
            raise ValueError(refusals.no_target())
        low, high = ends(self.aspiration)
        if low > high:
            raise ValueError(refusals.range_reversed())
        if self.limit is not None and not (
            ends(self.limit)[0] < low and high < ends(self.limit)[1]
        ):
            raise ValueError(refusals.range_too_narrow(self.title))
