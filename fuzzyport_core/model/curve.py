"""How satisfaction grows between a goal's two levels, where that is not a straight line."""

import math
from typing import Any, Literal, Self

from pydantic import Field, model_serializer, model_validator

from fuzzyport_core._record import Number, Record
from fuzzyport_core.criteria.notation import Symbol, figure

#: A curve that is gentler than this is a straight line, to well within the solvers' precision.
STRAIGHT = 1e-7


class Curve(Record):
    """It maps the linear satisfaction from 0 to 1 onto 0 to 1, and leaves it as it is beyond."""

    name: Literal["exponential", "s_curve"]
    #: Above 0 the first gains count most, and below 0 the last.
    bend: Number = Field(2.0, ge=-20, le=20)
    steepness: Number = Field(8.0, gt=0, le=40)

    @model_validator(mode="after")
    def _one_option(self) -> Self:
        if stray := self.model_fields_set - {"name", self.option}:
            raise ValueError(f"The curve {self.name} takes {self.option}, not {stray.pop()}.")
        return self

    @model_serializer
    def _written(self) -> dict[str, Any]:
        return {"name": self.name, self.option: self.strength}

    @property
    def option(self) -> str:
        return "bend" if self.name == "exponential" else "steepness"

    @property
    def strength(self) -> float:
        return self.bend if self.name == "exponential" else self.steepness

    @property
    def straight(self) -> bool:
        return abs(self.strength) < STRAIGHT

    @property
    def turn(self) -> float:
        """It is convex below this point, and concave above."""
        return 0.5 if self.name == "s_curve" else float(self.bend < 0)

    def __str__(self) -> str:
        return (
            f"{'S-curve' if self.name == 's_curve' else self.name}, {self.option} {self.strength:g}"
        )

    def at(self, t: float) -> float:
        if self.straight or not 0 < t < 1:
            return t
        if self.name == "exponential":
            return math.expm1(-self.bend * t) / math.expm1(-self.bend)
        # The logistic function, written so that a gentle one loses no digits.
        half = self.steepness / 2
        return (1 + math.tanh(half * (t - 0.5)) / math.tanh(half / 2)) / 2

    def symbol(self, name: str) -> Symbol:
        """`at`, as a function of this name."""
        if self.name == "exponential":
            rate = figure(-self.bend)
            latex = rf"\frac{{1 - \exp({rate}\,u)}}{{1 - \exp({rate})}}"
        else:
            rise = rf"\tanh({figure(self.steepness / 2)}\,(u - 0.5))"
            latex = rf"\frac{{1}}{{2}} + \frac{{{rise}}}{{2 \tanh({figure(self.steepness / 4)})}}"
        return Symbol(f"{name}(u) = {'u' if self.straight else latex}", f"the curve ({self})")

    def slope(self, t: float) -> float:
        if self.straight or not 0 <= t <= 1:
            return 1.0
        if self.name == "exponential":
            return -self.bend * math.exp(-self.bend * t) / math.expm1(-self.bend)
        half = self.steepness / 2
        return half / math.cosh(half * (t - 0.5)) ** 2 / math.tanh(half / 2) / 2

    def inverse(self, satisfaction: float) -> float:
        if self.straight or not 0 < satisfaction < 1:
            return satisfaction
        if self.name == "exponential":
            return -math.log1p(satisfaction * math.expm1(-self.bend)) / self.bend
        half = self.steepness / 2
        return 0.5 + math.atanh((2 * satisfaction - 1) * math.tanh(half / 2)) / half
