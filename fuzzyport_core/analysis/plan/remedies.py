"""Whether the wishes can all be met, and if not, what would do."""

import math
from dataclasses import dataclass, replace

from fuzzyport_core._text import chance, counted, percent
from fuzzyport_core.account.money import show_roughly
from fuzzyport_core.analysis.plan.projection import after_tax, projection_of
from fuzzyport_core.analysis.plan.wishes import STEP, Point, Prospect, rounded_down, rounded_up
from fuzzyport_core.analysis.portfolio.change_words import change_line, good_as_it_is
from fuzzyport_core.analysis.portfolio.tax_limits import most_tax, with_most_tax
from fuzzyport_core.analysis.portfolio.verdict import forgone
from fuzzyport_core.constraints.bounds import Bound
from fuzzyport_core.criteria.tax import TaxOnGains
from fuzzyport_core.errors import InfeasibleError
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.solving.solve import solve

CAN, CANNOT = "Your wishes can all be met.", "Your wishes cannot all be met."


@dataclass(frozen=True)
class Advice:
    met: bool
    finding: str
    #: Each would do by itself.
    remedies: tuple[str, ...] = ()
    #: Where a return is out of reach, other ways to the sum that it would come to.
    ways_around: tuple[str, ...] = ()


def advice(prospect: Prospect, currency: str | None) -> Advice | None:
    """None while there is no wish to judge."""
    (hoped, least), loss, plan = prospect.levels, prospect.wishes.bad_year, prospect.plan
    wanted = least if hoped is None else hoped
    if wanted is None and loss is None and not plan.draws:
        return None
    best = prospect.boldest(loss)
    if best is None:
        return _too_calm(prospect, wanted, _in_tax(prospect, wanted, currency))
    if wanted is None or best.gain >= wanted:
        return _within_reach(prospect, currency)
    if plan.spendings:
        found = _within_reach(prospect, currency)
        more = [*_bearing_more(prospect, wanted), *_in_tax(prospect, wanted, currency)]
        if found.met and plan.sums:
            left = (
                f"{show_roughly(max(plan.sums.values()), currency)} is also to be left at the end"
            )
            finding = f"{CANNOT} The spending can be paid for, but not if {left}."
            return Advice(False, finding, ("Name a smaller sum, or none.", *more))
        return found if found.met else replace(found, remedies=(*found.remedies, *more))
    within = "With these assets" if loss is None else f"Within a bad year of {percent(loss)}"
    finding = f"{CANNOT} {within}, the most is {_gain(prospect, best, currency, most=True)}."
    if least is not None and hoped is not None:
        finding += (
            " That is less than you could live with."
            if best.gain < least
            else " You could live with that, but hope for more."
        )
    in_money, in_kind = (
        _in_money(prospect, best, wanted, currency),
        _in_kind(prospect, best, wanted, currency) + _in_tax(prospect, wanted, currency),
    )
    if prospect.in_money:
        return Advice(False, finding, (*in_money, *in_kind))
    return Advice(False, finding, tuple(in_kind), tuple(in_money))


def _within_reach(prospect: Prospect, currency: str | None) -> Advice:
    """The figures are those of the portfolio that the answers lead to."""
    problem, plan, amount = prospect.problem, prospect.plan, prospect.amount
    universe = problem.applied_to(prospect.universe).by_name
    solution = solve(universe, problem, prove=False)
    x = solution.weights.to_numpy()
    point = prospect.at(universe, x)
    cost = (
        f"a bad year that costs {point.bad_year:.1%}"
        if point.bad_year > 0
        else "no loss in a bad year"
    )
    figures = cost if plan.spendings else f"{_gain(prospect, point, currency)}, with {cost}"
    change = good_as_it_is(universe, problem, solution) or change_line(solution, universe.ledger)
    gives = "The smallest change that comes near has" if forgone(solution) else "The portfolio has"
    met = f"{gives} {figures}. {change}".strip()
    if not plan.draws:
        return Advice(True, f"{CAN} {met}")
    if not plan.spending and plan.yearly_saving < 0:
        plan = plan.changed(saving=None, spending={"hoped": -plan.yearly_saving})
    paths = projection_of(universe, x, after_tax(amount, solution), plan).paths
    odds = f"The money lasts {plan.span} in {chance(paths.lasting)} of outcomes"
    if plan.sure_enough(paths.lasting):
        return Advice(True, f"{CAN} {odds}. {met}")
    if len(plan.spendings) > 1:
        least = min(plan.spendings.values())
        odds += f", and in {chance(paths.lasting_with(least))} at {least:,.0f} a year"
    most = _tidy(paths.most_spending(plan.chance), up=False)
    less = f"Spend less: {show_roughly(most, currency)} a year lasts in {plan.chance:.0%} of them."
    ways = (less,) if plan.spendings and most else ()
    return Advice(False, f"The money may run out. {odds}. That is with {figures}.", ways)


def _too_calm(prospect: Prospect, wanted: float | None, in_tax: list[str]) -> Advice:
    least = percent(rounded_up(prospect.calmest.bad_year))
    point = None if wanted is None else prospect.calmest_with(wanted)
    needed = f"{percent(rounded_up(point.bad_year))}" if point else f"at least {least}"
    return Advice(
        False,
        f"{CANNOT} A bad year costs even the calmest portfolio {least}.",
        (
            f"Bear more: a bad year of {needed}.",
            *in_tax,
            "Add a calmer asset, such as cash or short bonds, or keep fewer positions.",
        ),
    )


def _gain(prospect: Prospect, point: Point, currency: str | None, most: bool = False) -> str:
    """The `most` is rounded down, so that asking for it succeeds."""
    if not prospect.in_money:
        gain = rounded_down(point.gain + 1e-6) if most else round(point.gain, 3)
        return f"an expected {percent(gain)} a year"
    if (reached := prospect.comes_to(point.growth)) <= 0:
        return "a middle outcome in which nothing is left"
    return f"an even chance of {show_roughly(reached, currency)}"


def _in_money(prospect: Prospect, best: Point, wanted: float, currency: str | None) -> list[str]:
    """Saving more, and waiting longer. A return is worth what it would come to."""
    plan, amount, rate = prospect.plan, prospect.amount, prospect.continuous(best.growth)
    target = prospect.comes_to(best.growth + wanted - best.gain)
    if (amount <= 0 and plan.yearly_saving <= 0) or (target <= 0 and not prospect.in_money):
        return []
    if (needed := plan.saving_needed(amount, rate, target)) is None:
        return []
    saving = _tidy(needed, up=True)
    way = "Save more" if saving > 0 else "Take out less"
    save = f"{way}: {show_roughly(abs(saving), currency)} a year."
    years = plan.years_needed(amount, rate, target) if plan.yearly_saving >= 0 else None
    return [save, f"Wait longer: {counted(years, 'year')} in all."] if years else [save]


def _in_kind(prospect: Prospect, best: Point, wanted: float, currency: str | None) -> list[str]:
    """Hoping for less, and bearing more."""
    reached, least = prospect.comes_to(best.growth), prospect.levels[1]
    lower = f"{percent(rounded_down(best.gain))} a year"
    if prospect.in_money:
        lower = show_roughly(_tidy(reached, up=False), currency) if reached > 0 else ""
    too = ", and live with less than that" if least is not None and best.gain - STEP < least else ""
    ways = [f"Hope for less: {lower}{too}."] if lower else []
    return [*ways, *_bearing_more(prospect, wanted)]


def _bearing_more(prospect: Prospect, wanted: float) -> list[str]:
    bolder = prospect.calmest_with(wanted)
    return [f"Bear more: a bad year of {percent(rounded_up(bolder.bad_year))}."] if bolder else []


def _in_tax(prospect: Prospect, wanted: float | None, currency: str | None) -> list[str]:
    """Where the bound on the tax is what stands in the way."""
    if math.isinf(most_tax(prospect.problem.constraints)):
        return []
    loss, rules = prospect.wishes.bad_year, with_most_tax(prospect.problem.constraints, None)
    bounds = list(rules.bounds)
    if wanted is not None:
        bounds.append(Bound(criterion=prospect.measure, min=wanted))
    if loss is not None:
        bounds.append(Bound(criterion=prospect.risk, max=loss))
    asked = prospect.problem.changed(
        goals=[Goal(criterion=TaxOnGains())],
        constraints=rules.changed(bounds=bounds),
        method={"time_limit": prospect.problem.method.time_limit},
    )
    try:
        least = solve(prospect.universe, asked, prove=False).goals[0].value
    except InfeasibleError:
        return []
    return [f"Allow more tax: {show_roughly(_tidy(least + 1, up=True), currency)}."]


def _tidy(amount: float, up: bool) -> float:
    """To three digits, and to the side on which it still does."""
    step = 10.0 ** max(math.floor(math.log10(abs(amount) or 1)) - 2, 0)
    return step * (math.ceil if up else math.floor)(amount / step)
