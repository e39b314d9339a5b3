"""Money that goes in or out over a span of years."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from fuzzyport_core._record import Flag, Number, Record
from fuzzyport_core._types import Floats
from fuzzyport_core.account.money import MOST_MONEY


class Flow(Record):
    """It falls at the end of each year from `first` to `last`. Spending is negative."""

    amount: Number = Field(gt=-MOST_MONEY, lt=MOST_MONEY)
    first: int = Field(1, strict=True)
    #: The plan's end, unless given.
    last: int | None = Field(None, strict=True)
    #: Whether it rises with inflation.
    indexed: Flag = True
    name: str = Field("", max_length=60)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.last is not None and self.last < self.first:
            raise ValueError("This flow ends before it starts. Change its first or its last year.")
        return self

    def in_todays_money(self, prices: Floats) -> Floats:
        """By year from 1. `prices` is what 1 of today costs at each year's end."""
        years = np.arange(1, prices.shape[-1] + 1)
        falls = (years >= self.first) & (years <= (self.last or years[-1]))
        return np.asarray(self.amount * falls / (np.ones_like(prices) if self.indexed else prices))


class Spending(Record):
    """What is lived on each year, from `first` to the plan's end. Both sums are positive."""

    first: int = Field(1, strict=True)
    hoped: Number | None = None
    least: Number | None = None
