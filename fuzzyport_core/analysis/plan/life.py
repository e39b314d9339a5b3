"""A life as the investor told it, with ages as ages. The `Plan` of any later day follows."""

import datetime
import math
from typing import Self

from pydantic import Field, model_validator

from fuzzyport_core._record import Flag, Number, Record
from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.analysis.plan.flows import Flow, Spending
from fuzzyport_core.analysis.plan.plan import USUAL_YEARS, Plan, Terms
from fuzzyport_core.errors import InputError

MOST_AGE = 120
#: How long a retirement is planned for, until the investor says.
RETIREMENT_YEARS, RETIREMENT_END = 30, 95
#: A yearly review that comes this many days early still finds the investor a year older.
_EARLY = 31


class When(Record):
    """A time, as it was said: an age, or a number of years after the life's start."""

    age: int | None = None
    after: int | None = None


class OtherFlow(Record):
    """Money that comes or goes each year from `first` to `last`, such as an inheritance."""

    amount: Number = Field(gt=-MOST_MONEY, lt=MOST_MONEY)
    first: When
    #: The plan's end, unless given.
    last: When | None = None
    indexed: Flag = True
    name: str = Field("", max_length=60)


class Life(Terms):
    """Each field is one answer. They may conflict, and only `plan` refuses that."""

    #: The day on which it was first told, and the date of the lists that were then in use.
    told_on: datetime.date | None = None
    listed_on: datetime.date | None = None
    #: At the start.
    age: int | None = None
    end: When | None = None
    #: A year, until the spending starts. It may be negative.
    saving: Number = Field(0.0, gt=-MOST_MONEY, lt=MOST_MONEY)
    #: Switched off, it hides the spending and the pension.
    spends: Flag = False
    spending_from: When | None = None
    hoped_spending: Number | None = Field(None, ge=0, lt=MOST_MONEY)
    least_spending: Number | None = Field(None, ge=0, lt=MOST_MONEY)
    pension: Number | None = Field(None, gt=-MOST_MONEY, lt=MOST_MONEY)
    pension_from: When | None = None
    others: tuple[OtherFlow, ...] = ()

    @model_validator(mode="after")
    def _check_age(self) -> Self:
        if self.age is not None and self.age >= MOST_AGE:
            raise ValueError(f"Give an age below {MOST_AGE}, not {self.age}.")
        return self

    @property
    def is_told(self) -> bool:
        return self.changed(told_on=None, listed_on=None) != Life()

    def years_passed(self, now: datetime.date, first_list: datetime.date | None = None) -> int:
        """Whole years, always counted from the start, so that no number of reviews can drift.

        It starts with the money, on the lists' date, but at most ten months before it was told.
        Another list from before that day is a correction, and makes nobody older.
        """
        if (told := self.told_on) is None or now <= told:
            return 0
        start = self.listed_on or min(first_list or told, told)
        start = max(start, told - datetime.timedelta(365 - 2 * _EARLY))
        return max(math.floor(((now - start).days + _EARLY) / 365.25), 0)

    def years_until(self, when: When, passed: int) -> int:
        """From now. Below zero once it is past."""
        if when.after is not None:
            return when.after - passed
        if self.age is None or when.age is None:
            raise InputError(f"The plan speaks of age {when.age}, so it needs your age. Type it.")
        return when.age - self.age - passed

    def flow(self, other: OtherFlow, passed: int) -> Flow | None:
        """By the plan's years. None once it is over."""
        last = None if other.last is None else self.years_until(other.last, passed) + 1
        if last is not None and last < 1:
            return None
        return Flow.from_dict(
            dict(other) | {"first": self._year(other.first, passed), "last": last}
        )

    def plan(self, passed: int = 0) -> Plan:
        """As it stands that many years after the start."""
        others = [flow for each in self.others if (flow := self.flow(each, passed))]
        age = None if self.age is None else self.age + passed
        said = (self.spending_from, self.hoped_spending, self.least_spending, self.pension)
        spending = pension = None
        if self.spends and any(each is not None for each in said):
            first = self._year(self.spending_from, passed)
            spending = Spending(first=first, hoped=self.hoped_spending, least=self.least_spending)
        if self.spends and self.pension:
            first = self._year(self.pension_from or self.spending_from, passed)
            pension = Flow(amount=self.pension, first=first, name="Pension")
        last_saved = spending.first - 1 if spending else None
        return Plan.from_dict(
            {name: getattr(self, name) for name in Terms.model_fields}
            | {"age": age, "years": self._years(age, passed, others), "others": others}
            | {"saving": None if last_saved == 0 else Flow(amount=self.saving, last=last_saved)}
            | {"spending": spending, "pension": pension}
        )

    def _year(self, when: When | None, passed: int) -> int:
        """What is unsaid, or has begun already, starts now."""
        return 1 if when is None else max(self.years_until(when, passed), 0) + 1

    def _years(self, age: int | None, passed: int, others: list[Flow]) -> int:
        if self.end is None:
            retired = RETIREMENT_YEARS if age is None else max(RETIREMENT_END - age, USUAL_YEARS)
            needed = (flow.last or flow.first for flow in others)
            return max([retired if self.spends else USUAL_YEARS, *needed])
        if (years := self.years_until(self.end, passed)) < 1:
            when = "" if age is None else f" It ends at age {age + years}, and you are {age}."
            raise InputError(f"The plan has no year left.{when} Type a later end.")
        return years
