"""A life's flows and sums, and the arithmetic of a rate that is certain."""

import datetime
import math
from typing import Self

import numpy as np
from pydantic import Field, model_validator
from scipy.optimize import brentq

from fuzzyport_core._record import Number, Record
from fuzzyport_core._text import counted
from fuzzyport_core._types import Floats
from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.analysis.plan.flows import Flow
from fuzzyport_core.errors import InputError

MOST_YEARS, MOST_AGE = 100, 120
PENSION = "Pension"
#: The compound rates between which one that reaches a sum is looked for.
_RATES = (-1.0, 1.0)
#: Spending that even this rate would pay for asks for no less.
_LEAST_RATE = -0.05


class Plan(Record):
    """All is in today's money. Each year has its return, then its fee, and then its flows."""

    years: int = Field(10, strict=True)
    #: Until the spending starts, if that is later than the first year. It may be negative.
    yearly_saving: Number = Field(0.0, gt=-MOST_MONEY, lt=MOST_MONEY)
    inflation: Number = 0.02
    hoped_sum: Number | None = None
    least_sum: Number | None = None
    flows: tuple[Flow, ...] = ()
    #: The share of the money that is paid each year.
    fee: Number = 0.0
    #: A year, from the year `spending_from` to the end.
    hoped_spending: Number | None = None
    least_spending: Number | None = None
    spending_from: int = Field(1, strict=True)
    #: How sure the investor wants to be that the money lasts.
    chance: Number = 0.85
    #: In the first year. With it, years are shown as ages.
    age: int | None = Field(None, strict=True)
    #: The date of the positions at which the first year starts.
    dated: datetime.date | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.age is not None and not 0 <= self.age < MOST_AGE:
            raise ValueError(f"Give an age from 0 to {MOST_AGE - 1}, not {self.age}.")
        if not 1 <= self.years <= MOST_YEARS:
            raise ValueError(f"A plan runs for 1 to {MOST_YEARS} years, not {self.years}.")
        if not -0.5 < self.inflation < 1:
            raise ValueError(
                f"Inflation of {100 * self.inflation:g}% a year is too far from zero to plan "
                "with. Give one between −50% and 100%."
            )
        if not 0 <= self.fee <= 0.2:
            raise ValueError(
                f"A fee of {100 * self.fee:g}% a year is beyond belief. Give one from 0% to 20%, "
                "which Python writes as a fraction: 0.008 for 0.8%."
            )
        if not 0 < self.chance < 1:
            raise ValueError(
                f"A chance of {100 * self.chance:g}% cannot be planned for. Give one between 0% "
                "and 100%, which Python writes as a fraction: 0.85 for 85%."
            )
        if any(not 0 <= each < MOST_MONEY for each in self.sums.values()):
            raise ValueError("Give a sum to reach of zero or more, or none.")
        if any(not 0 <= each < MOST_MONEY for each in self.spendings.values()):
            raise ValueError("Give the spending without a minus sign.")
        self._check_years("The spending", self.spending_from)
        for number, flow in enumerate(self.flows, 1):
            self._check_years(flow.name or f"Flow {number}", flow.first, flow.last)
        return self

    def _check_years(self, subject: str, *years: int | None) -> None:
        for year in years:
            if year is not None and not 1 <= year <= self.years:
                raise ValueError(
                    f"{subject} has {self.when(year)}, but the plan runs from {self.when(1)} to "
                    f"{self.when(self.years)}. Move it, or make the plan longer."
                )

    @property
    def sums(self) -> dict[str, float]:
        """Those that are set, by what the investor calls them."""
        return _named(self.hoped_sum, self.least_sum)

    @property
    def spendings(self) -> dict[str, float]:
        return _named(self.hoped_spending, self.least_spending)

    @property
    def spending(self) -> float:
        """What the projection takes out: the hope, if there is one."""
        return next(iter(self.spendings.values()), 0.0)

    @property
    def draws(self) -> bool:
        """Whether the money could run out."""
        return bool(self.spendings) or bool((self.net_flows(0.0) < 0).any())

    @property
    def lives_on_it(self) -> bool:
        return bool(self.spendings or self.pension) or self.spending_from > 1

    @property
    def pension(self) -> Flow | None:
        return next((flow for flow in self.flows if flow.name == PENSION), None)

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

    def as_of(self, day: datetime.date | None) -> Self:
        """A life that was accepted on earlier positions has moved on by the date of these."""
        if not (day and self.dated) or self.age is None:
            return self
        passed = min(round((day - self.dated).days / 365.25), self.years - 1)
        return self.moved_on(passed).changed(dated=day) if passed > 0 else self

    def moved_on(self, years: int) -> Self:
        """The same life, that many years later. Every age stays what it was."""
        stopped = 1 < self.spending_from <= years + 1
        return self.changed(
            age=None if self.age is None else self.age + years,
            years=self.years - years,
            spending_from=max(self.spending_from - years, 1) if self.spending_from > 1 else 1,
            yearly_saving=0.0 if stopped else self.yearly_saving,
            flows=[*filter(None, (flow.sooner(years) for flow in self.flows))],
        )

    @property
    def spending_years(self) -> Floats:
        return np.asarray(np.arange(1, self.years + 1) >= self.spending_from, dtype=float)

    def net_flows(self, spending: float, prices: Floats | None = None) -> Floats:
        """By year from 1, in today's money. `prices` stands in for steady inflation."""
        if prices is None:
            prices = (1 + self.inflation) ** np.arange(1.0, self.years + 1)
        own = self.yearly_saving * self._saving_years - spending * self.spending_years
        return np.asarray(sum((f.in_todays_money(prices) for f in self.flows), own + 0 * prices))

    def comes_to(self, amount: float, growth: float) -> float:
        """At a continuously compounded rate before inflation. Below zero if it runs out."""
        balances = self._balances(amount, growth, self.spending)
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
        balances = self._balances(amount, growth, self.spending)
        real = growth + math.log1p(-self.fee) - math.log1p(self.inflation)
        at_stake = np.maximum([amount, *balances[:-1]], 0) / np.exp(real * np.arange(self.years))
        return max(round(at_stake.sum() ** 2 / (at_stake @ at_stake)), 1) if at_stake.any() else 1

    def saving_needed(self, amount: float, growth: float, target: float) -> float:
        none, one = (
            self.changed(yearly_saving=saving)._balances(amount, growth, self.spending)[-1]  # noqa: SLF001 (own)
            for saving in (0.0, 1000.0)
        )
        return float(1000 * (target - none) / (one - none))

    def years_needed(self, amount: float, growth: float, target: float) -> int | None:
        """The first year after the plan's own by which the money comes to `target`."""
        later = (self.changed(years=years) for years in range(self.years + 1, MOST_YEARS + 1))
        return next((plan.years for plan in later if plan.comes_to(amount, growth) >= target), None)

    @property
    def _saving_years(self) -> Floats:
        return 1 - self.spending_years if self.spending_from > 1 else np.ones(self.years)

    def _balances(self, amount: float, growth: float, spending: float) -> Floats:
        real = growth + math.log1p(-self.fee) - math.log1p(self.inflation)
        factors = np.exp(real * np.arange(1, self.years + 1))
        return np.asarray(factors * (amount + np.cumsum(self.net_flows(spending) / factors)))


def _named(hoped: float | None, least: float | None) -> dict[str, float]:
    named = {"hoped for": hoped, "could live with": least}
    return {name: amount for name, amount in named.items() if amount is not None}
