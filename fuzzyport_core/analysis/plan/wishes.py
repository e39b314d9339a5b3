"""An investor's own words, and the goals that they come to."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from fuzzyport_core._record import Flag, Number, Record
from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats
from fuzzyport_core.analysis.plan.flows import Spending
from fuzzyport_core.analysis.plan.plan import Plan
from fuzzyport_core.constraints.bounds import Bound
from fuzzyport_core.criteria.averages import Return
from fuzzyport_core.criteria.base import Criterion
from fuzzyport_core.criteria.years_ahead import BadYear, Growth
from fuzzyport_core.errors import InfeasibleError, InputError
from fuzzyport_core.forecast.estimates import compoundings
from fuzzyport_core.market.today import has_today, todays_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.solving.solve import solve

#: Levels are offered in steps of this size, each rounded toward what can be met.
STEP = 0.001
#: A level that is left out lies this share of the other away from it, and no less than `NEAREST`.
NEAR, NEAREST = 0.2, 0.005
#: Nearer still for a loss, since a tighter risk target raises turnover.
NEAR_A_LOSS = 0.1
Pair = tuple[float | None, float | None]


class Wishes(Record):
    """The levels that were typed for the return and the loss. The others follow from them."""

    #: Whether the plan's sums say what is hoped for, in place of the two returns. Its spending
    #: always does.
    in_money: Flag = False
    hoped_return: Number | None = None
    least_return: Number | None = None
    #: The loss that could be borne, and a smaller one that would leave the investor at ease.
    bad_year: Number | None = None
    easy_year: Number | None = None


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
    #: What the wishes on the return and on the loss are measured by.
    returns: Criterion = field(default_factory=Return)
    risk: Criterion = field(default_factory=BadYear)

    @property
    def in_money(self) -> bool:
        return self.wishes.in_money or bool(self.plan.spendings)

    @property
    def measure(self) -> Criterion:
        if not self.in_money:
            return self.returns
        if not (plan := self.plan).spendings:
            return Growth(years=float(plan.years))
        needed = plan.growth_needed(
            self.amount, plan.hoped_sum or plan.least_sum or 0, plan.yearly_spending
        )
        return Growth(years=float(plan.years_at_risk(self.amount, needed)), probability=plan.chance)

    @property
    def levels(self) -> Pair:
        """What is hoped for and what could be lived with, as values of the measure."""
        plan = self.plan
        if not self.in_money:
            return _in_order(self.wishes.hoped_return, self.wishes.least_return, percent)
        sums = _in_order(plan.hoped_sum, plan.least_sum, "{:,.0f}".format)
        spending = plan.spending or Spending()
        spent = _in_order(spending.hoped, spending.least, "{:,.0f}".format)
        hoped = least = None
        if (sums[0], spent[0]) != (None, None):
            hoped = self._growth_for(sums[0] or sums[1] or 0.0, plan.yearly_spending)
        if (sums[1], spent[1]) != (None, None):
            least = self._growth_for(
                sums[1] or 0.0, plan.yearly_spending if spent[1] is None else spent[1]
            )
        # Two wishes that ask next to nothing of the portfolio come to one rate.
        return hoped, None if hoped == least else least

    @property
    def _compoundings(self) -> float:
        return compoundings(self.problem.applied_to(self.universe))

    def _growth_for(self, target: float, spending: float) -> float:
        per_year = self._compoundings
        rate = self.plan.growth_needed(self.amount, target, spending)
        return round(per_year * math.expm1(rate / per_year), 6)

    def continuous(self, growth: float) -> float:
        """`growth` is made of rates that compound once a row, or once a year."""
        per_year = self._compoundings
        return per_year * math.log(max(1 + growth / per_year, 1e-6))

    def comes_to(self, growth: float) -> float:
        return self.plan.comes_to(self.amount, self.continuous(growth))

    def boldest(self, bad_year: float | None = None) -> Point | None:
        """The most gain within this loss. None if every portfolio loses more."""
        if bad_year is not None and bad_year < self.calmest.bad_year:
            return None
        bounds = [] if bad_year is None else [Bound(criterion=self.risk, max=bad_year)]
        return self._best(self.measure, bounds)

    @property
    def calmest(self) -> Point:
        point = self._best(self.risk, [])
        if point is None:
            raise InfeasibleError("The limits contradict each other. Loosen one.")
        return point

    @property
    def today(self) -> Point | None:
        universe = self.problem.applied_to(self.universe).by_name
        return self.at(universe, todays_weights(universe, "Today")) if has_today(universe) else None

    def at(self, universe: Universe, x: Floats) -> Point:
        figures = (self.measure, Growth(), self.risk)
        return Point(*(each.with_idle_cash(universe, x) for each in figures))

    def calmest_with(self, gain: float) -> Point | None:
        """The least loss with this gain. None if no portfolio has it."""
        most = self.boldest()
        if most is None or gain > most.gain:
            return None
        return self._best(self.risk, [Bound(criterion=self.measure, min=gain)])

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

    @property
    def goals(self) -> tuple[Goal, Goal]:
        pairs = ((self.measure, self.gain_levels), (self.risk, self.loss_levels))
        gain, risk = (
            Goal(criterion=c, aspiration=hoped, limit=worst) for c, (hoped, worst) in pairs
        )
        return gain, risk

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

        return universe.memo.get(("wished", asked, self.measure, self.risk), search)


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


def rounded_up(level: float) -> float:
    return round(math.ceil(level / STEP - 1e-6) * STEP, 12)


def rounded_down(level: float) -> float:
    return -rounded_up(-level)


def made_by_the_plan(stored: Goal, derived: Goal, per_year: float) -> bool:
    """Whether an old session's goal is the derived one, with rates that compounded by the row."""
    if stored == derived:
        return True
    levels = [(stored.aspiration, derived.aspiration), (stored.limit, derived.limit)]
    return (stored.criterion, stored.weight) == (derived.criterion, derived.weight) and all(
        isinstance(old, float)
        and isinstance(new, float)
        and abs(old - per_year * math.expm1(math.log1p(new) / per_year)) < 2e-6
        for old, new in levels
    )
