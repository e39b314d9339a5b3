"""A goal's membership function, with its levels in figures."""

import math
from collections.abc import Callable

from fuzzyport_core.criteria.notation import DIGITS, figure
from fuzzyport_core.model.goal import Goal, Levels, Ramp, ends


def membership(number: int, levels: Levels) -> str:
    name, value, show = rf"\mu_{{{number}}}", f"f_{{{number}}}", _writer(levels)
    if not levels.ramps:
        return f"{name} = 1"

    def slope(ramp: Ramp) -> tuple[str, str]:
        line, (low, high) = _line(value, ramp, show), sorted((ramp.limit, ramp.aspiration))
        curved = rf"\psi_{{{number}}}\left({line}\right)" if levels.curve else line
        return curved, f"{show(low)} < {value} < {show(high)}"

    first, last = levels.ramps[0], levels.ramps[-1]
    low, high = map(show, ends(levels.aspiration))
    if first != last:
        top = ("1", rf"{low} \le {value} \le {high}")
        cases = [slope(first), top, slope(last), ("0", r"\text{otherwise}")]
    else:
        past, short = (r"\ge", r"\le") if first.aspiration > first.limit else (r"\le", r"\ge")
        cases = [("1", f"{value} {past} {low}"), slope(first)]
        cases.append(("0", f"{value} {short} {show(first.limit)}"))
    rows = r" \\ ".join(f"{result} & {condition}" for result, condition in cases)
    return rf"{name} = \begin{{cases}} {rows} \end{{cases}}"


def uncapped(number: int, levels: Levels) -> str:
    """The straight line, carried on past both levels. A trapezoid keeps its top."""
    lines = [_line(f"f_{{{number}}}", ramp, _writer(levels)) for ramp in levels.ramps]
    line = lines[0] if len(lines) == 1 else rf"\min\left({', '.join(lines)}, 1\right)"
    return rf"\nu_{{{number}}} = {line}"


def within_limit(number: int, goal: Goal, levels: Levels) -> str:
    low, high = map(_writer(levels), ends(levels.limit))
    if goal.direction == "about":
        return rf"{low} \le f_{{{number}}} \le {high}"
    return f"f_{{{number}}} " + (rf"\ge {low}" if goal.sign > 0 else rf"\le {low}")


def _line(value: str, ramp: Ramp, show: Callable[[float], str]) -> str:
    def less(first: str, second: float) -> str:
        return f"{first} {'+' if second < 0 else '-'} {show(abs(second))}"

    if ramp.aspiration > ramp.limit:
        return rf"\dfrac{{{less(value, ramp.limit)}}}{{{less(show(ramp.aspiration), ramp.limit)}}}"
    return rf"\dfrac{{{show(ramp.limit)} - {value}}}{{{less(show(ramp.limit), ramp.aspiration)}}}"


def _writer(levels: Levels) -> Callable[[float], str]:
    """Levels that lie close together need more digits, since their difference counts."""
    ratios = (abs(r.limit / (r.aspiration - r.limit)) for r in levels.ramps)
    more = int(math.log10(max([1.0, *ratios])))
    return lambda level: figure(level, min(DIGITS + more, 17))
