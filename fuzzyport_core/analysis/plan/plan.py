"""A life's flows and sums, and the arithmetic of a rate that is certain."""

import math
from typing import Self

import numpy as np
from pydantic import Field, model_validator
from scipy.optimize import brentq

from fuzzyport_core._record import Number, Record
from fuzzyport_core._text import counted
from fuzzyport_core._types import Floats
from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.analysis.plan.flows import Flow, Spending
from fuzzyport_core.errors import InputError
from fuzzyport_core.notes import plan as notes

MOST_YEARS, USUAL_YEARS = 100, 10
#: The compound rates between which one that reaches a sum is looked for.
_RATES = (-1.0, 1.0)
#: Spending that even this rate would pay for asks for no less.
_LEAST_RATE = -0.05


class Terms(Record):
    """What holds for the whole of a plan. Sums are in today's money."""

    inflation: Number = 0.02
    #: The share of the money that is paid each year.
    fee: Number = 0.0
    #: How sure the investor wants to be that the money lasts.
    chance: Number = 0.85
    hoped_sum: Number | None = None
    least_sum: Number | None = None

    @model_validator(mode="after")
    def _check_terms(self) -> Self:
        if not -0.5 < self.inflation < 1:
            raise ValueError(
                f"Inflation of {100 * self.inflation:g}% a year is too far from zero to plan "
                "with. Give one between −50% and 100%."
            )
        if not 0 <= self.fee <= 0.2:
            raise ValueError(notes.fee_beyond_belief(self.fee))
        if not 0 < self.chance < 1:
            raise ValueError(notes.chance_out_of_range(self.chance))
        if any(not 0 <= each < MOST_MONEY for each in self.sums.values()):
            raise ValueError("Give a sum to reach of zero or more, or none.")
        return self

    @property
    def sums(self) -> dict[str, float]:
        """Those that are set, by what the investor calls them."""
        return _named(self.hoped_sum, self.least_sum)


class Plan(Terms):
    """Flows by year from now. Each year has its return, then its fee, and then its flows."""

    years: int = Field(USUAL_YEARS, strict=True)
    #: In the first year. With it, years are shown as ages.
    age: int | None = Field(None, strict=True)
    #: None once the spending has begun.
    saving: Flow | None = None
    spending: Spending | None = None
    pension: Flow | None = None
    others: tuple[Flow, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 1 <= self.years <= MOST_YEARS:
            raise ValueError(f"A plan runs for 1 to {MOST_YEARS} years, not {self.years}.")
        for subject, lifelong in (("The spending", self.spending), ("The pension", self.pension)):
            self._check_years(subject, lifelong.first if lifelong else None)
        for number, flow in enumerate(self.others, 1):
            self._check_years(flow.name or f"Flow {number}", flow.first, flow.last)
        return self

    def _check_years(self, subject: str, *years: int | None) -> None:
        for year in years:
            if year is not None and not 1 <= year <= self.years:
                raise ValueError(
                    f"{subject} is set for {self.when(year)}, but the plan runs from "
                    f"{self.when(1)} through {self.when(self.years)}. Move it, or make the plan "
                    "longer."
                )

    @property
    def spendings(self) -> dict[str, float]:
        return _named(self.spending.hoped, self.spending.least) if self.spending else {}

    @property
    def yearly_spending(self) -> float:
        """What the projection takes out: the hope, if there is one."""
        return next(iter(self.spendings.values()), 0.0)

    @property
    def yearly_saving(self) -> float:
        return self.saving.amount if self.saving else 0.0

    @property
    def draws(self) -> bool:
        """Whether the money could run out."""
        return bool(self.spendings) or bool((self.net_flows(0.0) < 0).any())

    @property
    def lives_on_it(self) -> bool:
        return self.spending is not None

    def sure_enough(self, lasting: float) -> bool:
        """In whole percent, as it is shown."""
        return round(lasting, 2) >= round(self.chance, 2)

    def when(self, year: int) -> str:
        return f"year {year}" if self.age is None else f"age {self.age + year - 1}"

    @property
    def span(self) -> str:
        """'to age 95', or 'for 34 years'."""
        if self.age is None:
            return f"for {counted(self.years, 'year')}"
        return f"to age {self.age + self.years}"

    @property
    def spending_years(self) -> Floats:
        first = self.spending.first if self.spending else 1
        return np.asarray(np.arange(1, self.years + 1) >= first, dtype=float)

    def net_flows(self, spending: float, prices: Floats | None = None) -> Floats:
        """By year from 1, in today's money. `prices` takes the place of steady inflation."""
        if prices is None:
            prices = (1 + self.inflation) ** np.arange(1.0, self.years + 1)
        flows = filter(None, (self.saving, self.pension, *self.others))
        spent = -spending * self.spending_years + 0 * prices
        return np.asarray(sum((flow.in_todays_money(prices) for flow in flows), spent))

    def comes_to(self, amount: float, growth: float) -> float:
        """At a continuously compounded rate before inflation. Below zero if it runs out."""
        balances = self._balances(amount, growth, self.yearly_spending)
        return float(balances[-1] if balances.min() >= 0 else balances.min())

    def growth_needed(self, amount: float, target: float, spending: float = 0.0) -> float:
        """The continuously compounded rate that pays the spending, and leaves `target`."""

        def room(rate: float) -> float:
            balances = self._balances(amount, rate, spending)
            return float(
                min(balances[-1] - target, np.min(balances, where=balances < 0, initial=np.inf))
            )

        if self.spendings and room(_LEAST_RATE) >= 0:
            return _LEAST_RATE
        if room(_RATES[0]) >= 0:
            raise InputError(
                f"Your savings reach {target:,.0f} with next to no help from the portfolio. "
                "Name a larger sum."
            )
        if room(_RATES[1]) <= 0:
            raise InputError(
                f"No rate of return pays for {spending:,.0f} a year. Spend less, or start later."
                if spending
                else f"No rate of return reaches {target:,.0f} in that time. Name a smaller sum, "
                "more years or more savings."
            )
        return float(brentq(room, *_RATES, xtol=1e-13))

    def years_at_risk(self, amount: float, growth: float) -> int:
        """The span over which luck averages out. Money that is spent early has had less of it."""
        balances = self._balances(amount, growth, self.yearly_spending)
        real = growth + math.log1p(-self.fee) - math.log1p(self.inflation)
        at_stake = np.maximum([amount, *balances[:-1]], 0) / np.exp(real * np.arange(self.years))
        return max(round(at_stake.sum() ** 2 / (at_stake @ at_stake)), 1) if at_stake.any() else 1

    def saving_needed(self, amount: float, growth: float, target: float) -> float | None:
        """None if no year of saving is left."""
        if self.saving is None:
            return None
        plans = (self.changed(saving=self.saving.changed(amount=each)) for each in (0.0, 1000.0))
        none, one = (p._balances(amount, growth, self.yearly_spending)[-1] for p in plans)  # noqa: SLF001 (own)
        return float(1000 * (target - none) / (one - none))

    def years_needed(self, amount: float, growth: float, target: float) -> int | None:
        """The first year after the plan's own by which the money comes to `target`."""
        later = (self.changed(years=years) for years in range(self.years + 1, MOST_YEARS + 1))
        return next((plan.years for plan in later if plan.comes_to(amount, growth) >= target), None)

    def _balances(self, amount: float, growth: float, spending: float) -> Floats:
        real = growth + math.log1p(-self.fee) - math.log1p(self.inflation)
        factors = np.exp(real * np.arange(1, self.years + 1))
        return np.asarray(factors * (amount + np.cumsum(self.net_flows(spending) / factors)))


def _named(hoped: float | None, least: float | None) -> dict[str, float]:
    named = {"hoped for": hoped, "could live with": least}
    return {name: amount for name, amount in named.items() if amount is not None}
