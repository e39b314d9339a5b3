"""An investor's own words, and the goals that they come to."""

import math
from dataclasses import dataclass
from typing import Any, Self

from pydantic import model_validator

from fuzzyport_core._record import Flag, Number, Record
from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats
from fuzzyport_core.analysis.planning.plan import Plan
from fuzzyport_core.criteria.averages import Return
from fuzzyport_core.criteria.base import Criterion
from fuzzyport_core.criteria.years_ahead import BadYear, Growth
from fuzzyport_core.errors import InfeasibleError, InputError
from fuzzyport_core.market.today import has_today, todays_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.constraints import Bound
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.solving.solve import solve

#: Levels are offered in steps of this size, each rounded toward what can be met.
STEP = 0.001


class Wishes(Record):
    """A wish that is left out is set automatically."""

    #: Whether the plan's sums say what is hoped for, in place of the two returns.
    in_money: Flag = False
    hoped_return: Number | None = None
    least_return: Number | None = None
    bad_year: Number | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.bad_year is not None and not 0 <= self.bad_year <= 1:
            raise ValueError("Give the loss without a minus sign, from 0% to 100%.")
        return self

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """Those that the problem's typed levels already state."""
        found: dict[str, Any] = {}
        for goal in problem.goals:
            if goal.direction != goal.criterion.sense:
                continue
            limit = goal.limit
            if isinstance(goal.aspiration, float) and goal.tolerance:
                limit = round(goal.aspiration - goal.sign * goal.tolerance, 12)
            if goal.criterion == Return():
                found |= {"hoped_return": goal.aspiration, "least_return": limit}
            elif goal.criterion == BadYear() and isinstance(limit, float) and 0 <= limit <= 1:
                found["bad_year"] = limit
            elif isinstance(goal.criterion, Growth):
                found["in_money"] = True
        return cls.from_dict(found)


@dataclass(frozen=True)
class Point:
    """A portfolio, by the figures that the questions speak of."""

    #: The return, or for wishes in money, the growth.
    gain: float
    #: The compound rate of the middle outcome.
    growth: float
    bad_year: float


@dataclass(frozen=True)
class Prospect:
    """Wishes set against what the data and the problem's constraints allow."""

    universe: Universe
    problem: Problem
    wishes: Wishes
    plan: Plan
    amount: float

    @property
    def measure(self) -> Criterion:
        return Growth(years=float(self.plan.years)) if self.wishes.in_money else Return()

    @property
    def levels(self) -> tuple[float | None, float | None]:
        """What is hoped for and what could be lived with, as values of the measure."""
        in_money, returns = (
            self.wishes.in_money,
            (self.wishes.hoped_return, self.wishes.least_return),
        )
        sums = self.plan.hoped_sum, self.plan.least_sum
        hoped, least = sums if in_money else returns
        # Answers may cross while they are being typed, so they are kept, and refused only here.
        if hoped is not None and least is not None and hoped <= least:
            show = "{:,.0f}".format if in_money else percent
            raise InputError(
                f"What you hope for ({show(hoped)}) must be above what you could live with "
                f"({show(least)}). Change one of them."
            )
        if not in_money:
            return returns
        per_year = self.universe.periods_per_year
        hoped, least = (
            each and per_year * math.expm1(self.plan.growth_needed(self.amount, each) / per_year)
            for each in sums
        )
        return hoped, least

    def continuous(self, growth: float) -> float:
        """`growth` is made of rates that compound once a row, which shows on yearly rows."""
        per_year = self.universe.periods_per_year
        return per_year * math.log(max(1 + growth / per_year, 1e-6))

    def comes_to(self, growth: float) -> float:
        return self.plan.comes_to(self.amount, self.continuous(growth))

    def boldest(self, bad_year: float | None = None) -> Point | None:
        """The most gain within this loss. None if every portfolio loses more."""
        if bad_year is not None and bad_year < self.calmest.bad_year:
            return None
        bounds = [] if bad_year is None else [Bound(criterion=BadYear(), max=bad_year)]
        return self._best(self.measure, bounds)

    @property
    def calmest(self) -> Point:
        point = self._best(BadYear(), [])
        if point is None:
            raise InfeasibleError("The limits contradict each other. Loosen one.")
        return point

    @property
    def today(self) -> Point | None:
        universe = self.problem.applied_to(self.universe).by_name
        return (
            self._at(universe, todays_weights(universe, "Today")) if has_today(universe) else None
        )

    def _at(self, universe: Universe, x: Floats) -> Point:
        figures = (self.measure, Growth(), BadYear())
        return Point(*(each.formula(universe).value(x) for each in figures))

    def calmest_with(self, gain: float) -> Point | None:
        """The least loss with this gain. None if no portfolio has it."""
        most = self.boldest()
        if most is None or gain > most.gain:
            return None
        return self._best(BadYear(), [Bound(criterion=self.measure, min=gain)])

    def as_problem(self) -> Problem:
        """With goals for the wishes in place of the automatic ones. Typed goals stay."""
        (hoped, least), loss = self.levels, self.wishes.bad_year
        gain: dict[str, Any] = {"criterion": self.measure, "aspiration": hoped, "limit": least}
        risk: dict[str, Any] = {
            "criterion": BadYear(),
            "aspiration": self._enough_calm(hoped),
            "limit": loss,
        }
        others = [
            goal
            for goal in self.problem.goals
            if goal.has_typed_levels
            and goal.criterion not in (Return(), BadYear())
            and not isinstance(goal.criterion, Growth)
        ]
        # A weight or a curve is none of the questions' business.
        shapes = {g.criterion: {"weight": g.weight, "curve": g.curve} for g in self.problem.goals}
        gain, risk = gain | shapes.get(self.measure, {}), risk | shapes.get(BadYear(), {})
        goals = [Goal.from_dict(gain), Goal.from_dict(risk), *others]
        return self.problem.changed(goals=goals).heeding_weights()

    def _enough_calm(self, hoped: float | None) -> float | None:
        """Where all can be met, more calm is not bought with a part of the hoped-for return."""
        if hoped is None or (loss := self.wishes.bad_year) is None:
            return None
        point = self.calmest_with(hoped)
        if point is None or point.bad_year >= loss:
            return None
        level = rounded_up(point.bad_year)
        return level if level < loss else point.bad_year

    def _best(self, criterion: Criterion, bounds: list[Bound]) -> Point | None:
        rules = self.problem.constraints
        asked = self.problem.changed(
            goals=[Goal(criterion=criterion)],
            constraints=rules.changed(bounds=[*rules.bounds, *bounds]),
            method={"time_limit": self.problem.method.time_limit},
        )
        universe = asked.applied_to(self.universe).by_name

        def search() -> Point | None:
            try:
                x = solve(universe, asked).weights.to_numpy()
            except InfeasibleError:
                if not bounds:
                    raise
                return None
            return self._at(universe, x)

        return universe.memo.get(("wished", asked, self.measure), search)


def rounded_up(level: float) -> float:
    return round(math.ceil(level / STEP - 1e-6) * STEP, 12)


def rounded_down(level: float) -> float:
    return -rounded_up(-level)
