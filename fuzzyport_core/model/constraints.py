"""Hard rules that every portfolio must keep."""

import sys
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from fuzzyport_core._record import Count, Flag, Number, Record
from fuzzyport_core.criteria.base import Measured


def _need_an_end(low: float | None, high: float | None) -> None:
    if low is None and high is None:
        raise ValueError("Give a min, a max or both.")


class Group(Record):
    """Limits on the assets whose `column` has this `value`: their weight, and how many are held."""

    column: str
    value: str | bool | int | float
    min: Number | None = Field(None, ge=0, le=1)
    max: Number | None = Field(None, ge=0, le=1)
    min_assets: int | None = Field(None, strict=True, ge=0, le=10**6)
    max_assets: int | None = Field(None, strict=True, ge=0, le=10**6)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.min_assets is None and self.max_assets is None:
            _need_an_end(self.min, self.max)
        return self

    @property
    def counted(self) -> bool:
        return bool(self.min_assets) or self.max_assets is not None


class Bound(Measured):
    """Hard limits on any criterion."""

    min: Number | None = None
    max: Number | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        _need_an_end(self.min, self.max)
        return self


class ReturnToVariance(Record):
    """Return must be at least `ratio` times the variance, or a fuzzy variance, or its bound."""

    ratio: Number = Field(ge=0)
    variance: Literal["sample", "credibilistic", "bound"] = "sample"


class Constraints(Record):
    min_weight: Number | None = Field(None, ge=0, le=1)
    max_weight: Number | None = Field(None, ge=0, le=1)
    groups: tuple[Group, ...] = ()
    bounds: tuple[Bound, ...] = ()
    min_assets: Count | None = None
    max_assets: Count | None = None
    min_holding: Number | None = Field(None, ge=0, le=1)
    fixed_cost_budget: Number | None = Field(None, ge=0)
    min_return_to_variance: ReturnToVariance | None = None
    # Written only when set, so that a problem without them is the file that it always was.
    keep: tuple[str, ...] = Field((), exclude_if=lambda names: not names)
    no_selling: Flag = Field(False, exclude_if=lambda on: not on)

    @field_validator("min_assets", "max_assets")
    @classmethod
    def _countable(cls, count: int | None) -> int | None:
        if count and count > sys.float_info.max:
            raise ValueError("There are not that many assets. Give a smaller number, or none.")
        return count

    @property
    def on_holdings(self) -> bool:
        """Whether they restrict which assets are held, which makes the problem an integer one."""
        others = self.fixed_cost_budget is not None or any(group.counted for group in self.groups)
        return bool(self.min_assets or self.max_assets or self.min_holding or others)
