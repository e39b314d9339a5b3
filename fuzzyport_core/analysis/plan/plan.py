"""Savings and sums over the years, and the arithmetic of a rate that is certain."""

import math
from typing import Self

import numpy as np
from pydantic import Field, model_validator
from scipy.optimize import brentq

from fuzzyport_core._record import Number, Record
from fuzzyport_core._types import Floats
from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.errors import InputError

MOST_YEARS = 100
#: The compound rates between which one that reaches a sum is looked for.
_RATES = (-1.0, 1.0)


class Plan(Record):
    """Sums are in today's money. Savings go in at each year's end, and rise with inflation."""

    years: int = Field(10, strict=True)
    #: A withdrawal is a negative saving.
    yearly_saving: Number = Field(0.0, gt=-MOST_MONEY, lt=MOST_MONEY)
    inflation: Number = 0.02
    hoped_sum: Number | None = None
    least_sum: Number | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 1 <= self.years <= MOST_YEARS:
            raise ValueError(f"A plan runs for 1 to {MOST_YEARS} years, not {self.years}.")
        if not -0.5 < self.inflation < 1:
            raise ValueError(
                f"Inflation of {100 * self.inflation:g}% a year is too far from zero to plan "
                "with. Give one between −50% and 100%."
            )
        if any(not 0 <= each < MOST_MONEY for each in self.sums.values()):
            raise ValueError("Give a sum to reach of zero or more, or none.")
        return self

    @property
    def sums(self) -> dict[str, float]:
        """Those that are set, by what the investor calls them."""
        named = {"hoped for": self.hoped_sum, "could live with": self.least_sum}
        return {name: amount for name, amount in named.items() if amount is not None}

    def comes_to(self, amount: float, growth: float) -> float:
        """At a continuously compounded rate before inflation. Below zero if it runs out."""
        factors = self._factors(growth)
        return float(amount * factors[-1] + self.yearly_saving * factors[:-1].sum())

    def growth_needed(self, amount: float, target: float) -> float:
        """The continuously compounded rate at which the money comes to `target`."""
        low, high = (self.comes_to(amount, rate) - target for rate in _RATES)
        if low >= 0:
            raise InputError(
                f"Your savings reach {target:,.0f} with next to no help from the portfolio. "
                "Name a larger sum."
            )
        if high <= 0:
            raise InputError(
                f"No rate of return reaches {target:,.0f} in that time. Name a smaller sum, "
                "more years or more savings."
            )
        return float(brentq(lambda rate: self.comes_to(amount, rate) - target, *_RATES, xtol=1e-13))

    def saving_needed(self, amount: float, growth: float, target: float) -> float:
        factors = self._factors(growth)
        return float((target - amount * factors[-1]) / factors[:-1].sum())

    def years_needed(self, amount: float, growth: float, target: float) -> int | None:
        """The first year after the plan's own by which the money comes to `target`."""
        later = (self.changed(years=years) for years in range(self.years + 1, MOST_YEARS + 1))
        return next((plan.years for plan in later if plan.comes_to(amount, growth) >= target), None)

    def _factors(self, growth: float) -> Floats:
        real = growth - math.log1p(self.inflation)
        return np.asarray(np.exp(real * np.arange(self.years + 1)))
