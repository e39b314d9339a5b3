"""Whether the wishes can all be met, and if not, what would do."""

import math
from dataclasses import dataclass

from fuzzyport_core._text import counted, percent
from fuzzyport_core.account.money import show_roughly
from fuzzyport_core.analysis.planning.wishes import Point, Prospect, rounded_down, rounded_up


@dataclass(frozen=True)
class Advice:
    met: bool
    finding: str
    #: Each would do by itself.
    remedies: tuple[str, ...] = ()


def advice(prospect: Prospect, currency: str | None) -> Advice | None:
    """None while there is no wish to judge."""
    (hoped, least), loss = prospect.levels, prospect.wishes.bad_year
    wanted = least if hoped is None else hoped
    if wanted is None and loss is None:
        return None
    best = prospect.boldest(loss)
    if best is None:
        return _too_calm(prospect, wanted)
    if wanted is None or best.gain >= wanted:
        point = best if wanted is None else prospect.calmest_with(wanted) or best
        gain = _gain(prospect, point, currency)
        cost = f"a bad year that costs {percent(rounded_up(point.bad_year))}"
        if point.bad_year <= 0:
            cost = "no loss in a bad year"
        return Advice(True, f"Your wishes can all be met: {gain}, with {cost}.")
    within = "" if loss is None else f"Within a bad year of {percent(loss)}, "
    finding = f"{within or 'With these assets, '}the most is {_gain(prospect, best, currency)}."
    if least is not None and hoped is not None:
        below = best.gain < least
        finding += f" That is {'less' if below else 'more'} than you could live with."
    return Advice(
        False,
        f"Your wishes cannot all be met. {finding}",
        tuple(filter(None, _remedies(prospect, best, wanted, currency))),
    )


def _too_calm(prospect: Prospect, wanted: float | None) -> Advice:
    least = percent(rounded_up(prospect.calmest.bad_year))
    point = None if wanted is None else prospect.calmest_with(wanted)
    needed = f"{percent(rounded_up(point.bad_year))}" if point else f"at least {least}"
    return Advice(
        False,
        f"Your wishes cannot all be met. A bad year costs even the calmest portfolio {least}.",
        (
            f"Bear more: a bad year of {needed}.",
            "Add a calmer asset, such as cash or short bonds, or keep fewer positions.",
        ),
    )


def _gain(prospect: Prospect, point: Point, currency: str | None) -> str:
    if not prospect.wishes.in_money:
        return f"an expected {percent(rounded_down(point.gain + 1e-7))} a year"
    reached = max(prospect.comes_to(point.growth), 0)
    return f"an even chance of {show_roughly(reached, currency)}"


def _remedies(prospect: Prospect, best: Point, wanted: float, currency: str | None) -> list[str]:
    plan, amount, in_money = prospect.plan, prospect.amount, prospect.wishes.in_money
    # A return is worth a sum too: what it would come to, with the same ups and downs.
    target = prospect.comes_to(best.growth + wanted - best.gain)
    rate, reached = prospect.continuous(best.growth), prospect.comes_to(best.growth)
    same = "" if in_money else f" comes to what {percent(wanted)} would"
    saving = _tidy(plan.saving_needed(amount, rate, target), up=True)
    money = show_roughly(abs(saving), currency)
    save = f"Save more: {money}" if saving > 0 else f"Take out less: {money}"
    years = plan.years_needed(amount, rate, target)
    lower = percent(rounded_down(best.gain)) + " a year"
    if in_money:
        lower = show_roughly(_tidy(reached, up=False), currency)
    bolder, something = prospect.calmest_with(wanted), amount > 0 or plan.yearly_saving > 0
    return [
        f"{save} a year{same}." * (target > 0 and something),
        f"Wait longer: {counted(years or 0, 'year')} in all{same and ' comes to that too'}."
        * bool(years and target > 0 and something),
        f"Hope for less: {lower}." * (not in_money or reached > 0),
        f"Bear more: a bad year of {percent(rounded_up(bolder.bad_year))}." if bolder else "",
    ]


def _tidy(amount: float, up: bool) -> float:
    """To three digits, and to the side on which it still does."""
    step = 10.0 ** max(math.floor(math.log10(abs(amount) or 1)) - 2, 0)
    return step * (math.ceil if up else math.floor)(amount / step)
