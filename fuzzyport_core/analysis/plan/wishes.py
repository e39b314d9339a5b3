"""An investor's own words, and the goals that they come to."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

from pydantic import model_validator

from fuzzyport_core._record import Flag, Number, Record
from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats
from fuzzyport_core.analysis.plan.plan import Plan
from fuzzyport_core.analysis.portfolio.usual_rules import Buying
from fuzzyport_core.constraints.bounds import Bound
from fuzzyport_core.criteria.averages import Return
from fuzzyport_core.criteria.base import Criterion
from fuzzyport_core.criteria.years_ahead import BadYear, Growth
from fuzzyport_core.errors import InfeasibleError, InputError
from fuzzyport_core.market.today import has_today, todays_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.goal import Goal, Level
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.solving.solve import solve

#: Levels are offered in steps of this size, each rounded toward what can be met.
STEP = 0.001
#: A level that is left out lies this share of the other away from it, and no less than `NEAREST`.
NEAR, NEAREST = 0.2, 0.005
#: Nearer still for a loss, since each point of calm that was not asked for takes sales.
NEAR_A_LOSS = 0.1
Pair = tuple[float | None, float | None]


class Wishes(Record):
    """A wish that is left out is set automatically."""

    #: Whether the plan's sums say what is hoped for, in place of the two returns. Its spending
    #: always does.
    in_money: Flag = False
    hoped_return: Number | None = None
    least_return: Number | None = None
    #: The loss that could be borne, and a smaller one that would leave the investor at ease.
    bad_year: Number | None = None
    easy_year: Number | None = None
    #: How much may be bought of single stocks, commodities and crypto.
    singles: Buying | None = None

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
            limit = _typed_limit(goal)
            if goal.criterion == Return():
                found |= {"hoped_return": goal.aspiration, "least_return": limit}
            elif goal.criterion == BadYear():
                found["easy_year"] = goal.aspiration
                if isinstance(limit, float) and 0 <= limit <= 1:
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
    def in_money(self) -> bool:
        return self.wishes.in_money or bool(self.plan.spendings)

    @property
    def measure(self) -> Criterion:
        if not self.in_money:
            return Return()
        if not (plan := self.plan).spendings:
            return Growth(years=float(plan.years))
        needed = plan.growth_needed(
            self.amount, plan.hoped_sum or plan.least_sum or 0, plan.spending
        )
        return Growth(years=float(plan.years_at_risk(self.amount, needed)), probability=plan.chance)

    @property
    def levels(self) -> Pair:
        """What is hoped for and what could be lived with, as values of the measure."""
        plan = self.plan
        if not self.in_money:
            return _in_order(self.wishes.hoped_return, self.wishes.least_return, percent)
        sums = _in_order(plan.hoped_sum, plan.least_sum, "{:,.0f}".format)
        spent = _in_order(plan.hoped_spending, plan.least_spending, "{:,.0f}".format)
        hoped = least = None
        if (sums[0], spent[0]) != (None, None):
            hoped = self._growth_for(sums[0] or sums[1] or 0.0, plan.spending)
        if (sums[1], spent[1]) != (None, None):
            least = self._growth_for(
                sums[1] or 0.0, plan.spending if spent[1] is None else spent[1]
            )
        # Two wishes that ask next to nothing of the portfolio come to one rate.
        return hoped, None if hoped == least else least

    def _growth_for(self, target: float, spending: float) -> float:
        per_year = self.universe.periods_per_year
        rate = self.plan.growth_needed(self.amount, target, spending)
        return round(per_year * math.expm1(rate / per_year), 6)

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
        return self.at(universe, todays_weights(universe, "Today")) if has_today(universe) else None

    def at(self, universe: Universe, x: Floats) -> Point:
        figures = (self.measure, Growth(), BadYear())
        return Point(*(each.formula(universe).value(x) for each in figures))

    def calmest_with(self, gain: float) -> Point | None:
        """The least loss with this gain. None if no portfolio has it."""
        most = self.boldest()
        if most is None or gain > most.gain:
            return None
        return self._best(BadYear(), [Bound(criterion=self.measure, min=gain)])

    @property
    def gain_levels(self) -> Pair:
        """Both, near what was said. With a loss the only wish, near what can be had within it."""
        if (loss := self.wishes.bad_year) is None or self.levels != (None, None):
            return _near(*self.levels)
        easy = loss - _distance(loss, NEAR_A_LOSS)
        if (now := self.today) and now.bad_year > easy:
            return rounded_up(now.gain - _distance(now.gain)), None
        best = self.boldest(min(2 * easy - loss, self.wishes.easy_year or easy))
        return _near(rounded_down(best.gain), None) if best else (None, None)

    @property
    def loss_levels(self) -> Pair:
        """The loss hoped for is near the one said, and never so small as to cost the other hope."""
        easy, loss, hoped = self.wishes.easy_year, self.wishes.bad_year, self.gain_levels[0]
        if easy is not None:
            if loss is not None and easy >= loss:
                raise InputError(
                    f"The loss that leaves you at ease ({percent(easy)}) must be below the one "
                    f"that you could bear ({percent(loss)}). Change one of them."
                )
            return easy, loss
        needed = None if hoped is None else self.calmest_with(hoped)
        if loss is None:
            known = [each.bad_year for each in (needed, self.today) if each]
            return (rounded_up(max(known)) if needed else None), None
        easy = rounded_up(loss - _distance(loss, NEAR_A_LOSS))
        if needed and needed.bad_year < loss:
            # Halfway, since hopes that are only just within reach take the largest change.
            halfway = (needed.bad_year + loss) / 2
            easy = max(easy, rounded_up(halfway) if loss - halfway > STEP else halfway)
        return easy, loss

    def without_what_follows(self) -> Wishes:
        """The wishes, less a loss hoped for that they come to anyway. It then follows them."""
        fewer = self.wishes.changed(easy_year=None)
        follows = replace(self, wishes=fewer).loss_levels[0] == self.wishes.easy_year
        return fewer if follows else self.wishes

    @property
    def stated_already(self) -> bool:
        """Whether the problem's goals say all that the wishes do."""
        goals = {goal.criterion: goal for goal in self.problem.goals if not goal.sense}
        gain, risk = goals.get(self.measure), goals.get(BadYear())
        if gain is None or risk is None:
            return False
        stated = [(goal.aspiration, _typed_limit(goal)) for goal in (gain, risk)]
        said = [self.levels, (self.wishes.easy_year, self.wishes.bad_year)]
        return stated in (said, [self.gain_levels, self.loss_levels])

    def as_problem(self) -> Problem:
        """With goals for the wishes in place of the automatic ones. Typed goals stay."""
        before = {goal.criterion: goal for goal in self.problem.goals if not goal.sense}
        wished = [
            before.get(each, Goal(criterion=each)).changed(
                aspiration=hoped, limit=worst, tolerance=None
            )
            for each, (hoped, worst) in (
                (self.measure, self.gain_levels),
                (BadYear(), self.loss_levels),
            )
        ]
        others = [
            goal
            for goal in self.problem.goals
            if goal.has_typed_levels
            and goal.criterion not in (Return(), BadYear())
            and not isinstance(goal.criterion, Growth)
        ]
        method = self.problem.method.changed(
            name="weighted_max_min", levels="payoff", as_published=False
        )
        return self.problem.changed(goals=[*wished, *others], method=method)

    @property
    def outcome(self) -> Problem:
        """With no new answer, the goals and the method stay as they have been tuned since."""
        return self.problem if self.stated_already else self.as_problem()

    def in_step(self) -> Problem:
        """With any goal on growth at the rates that the plan's sums and spending need now."""
        if not (self.plan.sums or self.plan.spendings):
            return self.problem

        def following(goal: Goal) -> Goal:
            both = goal.aspiration is not None and _typed_limit(goal) is not None
            hoped, least = _near(*self.levels) if both else self.levels
            years = dict(replace(self, wishes=Wishes(in_money=True)).measure)["years"]
            return goal.changed(years=years, aspiration=hoped, limit=least, tolerance=None)

        goals = [following(goal) if aims_at_sums(goal) else goal for goal in self.problem.goals]
        return self.problem.changed(goals=goals)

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
                x = solve(universe, asked, prove=False).weights.to_numpy()
            except InfeasibleError:
                if not bounds:
                    raise
                return None
            return self.at(universe, x)

        return universe.memo.get(("wished", asked, self.measure), search)


def _in_order(hoped: float | None, least: float | None, show: Callable[[float], str]) -> Pair:
    """Answers may cross while they are being typed, so they are kept, and refused only here."""
    if hoped is not None and least is not None and hoped <= least:
        raise InputError(
            f"What you hope for ({show(hoped)}) must be above what you could live with "
            f"({show(least)}). Change one of them."
        )
    return hoped, least


def _near(hoped: float | None, least: float | None) -> Pair:
    if hoped is None and least is not None:
        return rounded_down(least + _distance(least)), least
    if least is None and hoped is not None:
        return hoped, rounded_up(hoped - _distance(hoped))
    return hoped, least


def _distance(level: float, share: float = NEAR) -> float:
    return max(share * abs(level), NEAREST)


def _typed_limit(goal: Goal) -> Level | None:
    if isinstance(goal.aspiration, float) and goal.tolerance:
        return round(goal.aspiration - goal.sign * goal.tolerance, 12)
    return goal.limit


def aims_at_sums(goal: Goal) -> bool:
    return isinstance(goal.criterion, Growth) and goal.direction == "max" and goal.has_typed_levels


def rounded_up(level: float) -> float:
    return round(math.ceil(level / STEP - 1e-6) * STEP, 12)


def rounded_down(level: float) -> float:
    return -rounded_up(-level)
