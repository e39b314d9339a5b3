"""Find a portfolio that keeps the constraints, or say which of them contradict each other."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import numpy as np

from fuzzyport_core._text import counted, listed, percent, sentence
from fuzzyport_core._types import Floats
from fuzzyport_core.constraints.base import Rule
from fuzzyport_core.criteria.shapes import Linear
from fuzzyport_core.errors import InfeasibleError, SolverError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.constraints import restrictions_of
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import Row, Term
from fuzzyport_core.solving.formulation.region import Region
from fuzzyport_core.solving.formulation.simplex import centre
from fuzzyport_core.solving.searches.optimise import optimise

#: Beyond this many subsets, an irreducible conflict is reported, and may not be the smallest.
MOST_SUBSETS = 150


def allowed_portfolio(
    universe: Universe, region: Region, rules: Sequence[Rule], context: Context
) -> Floats:
    x = _any_portfolio(region, context)
    if x is not None:
        return x
    if context.out_of_time:
        raise SolverError(
            "Time ran out before any portfolio was found that keeps the constraints. "
            "Raise the time limit, or loosen a constraint."
        )
    conflict = _smallest_conflict(universe, rules, context.share(0.7))
    narrow = Region.of(universe, conflict)
    names = listed(conflict, most=12)
    if not narrow.program.convex:
        problem = f"The search found no portfolio that keeps {names}"
    elif len(conflict) > 1:
        problem = f"{sentence(names)} contradict each other"
    else:
        problem = f"No portfolio can keep {names}"
    # Best is a move that settles everything. Failing that, one that settles this conflict.
    moves: list[str] = []
    for among in (rules, conflict):
        with suppress(SolverError):
            moves = moves or [m for r in conflict if (m := _move(universe, among, r, context))]
    remedy = sentence(", or ".join(moves[:3])) if moves else "Loosen or remove one of these"
    if len(conflict) == 1 and conflict[0].hint and conflict[0].value is not None:
        remedy += f". {conflict[0].hint}"
    sums = (
        "" if restrictions_of(universe, conflict).staying.any() else _arithmetic(universe, narrow)
    )
    raise InfeasibleError(f"{problem}{sums}. {remedy}.")


def _any_portfolio(region: Region, context: Context) -> Floats | None:
    program, holdings = region.program, region.holdings
    if not program.has_room or (holdings and holdings.fewest > holdings.most):
        return None
    x = centre(program.lower, program.upper)
    if program.violation(x) == 0 and (holdings is None or holdings.kept_by(x)):
        return x
    # A capped objective lets the integer solver stop at its first feasible portfolio.
    anything = Term((Row(Linear(np.zeros(len(x))), 1.0),), cap=0.0)
    outcome = optimise(program.aiming([anything]), holdings, [x], context)
    return None if outcome is None else outcome.x


def _contradict(universe: Universe, rules: Sequence[Rule], context: Context) -> bool:
    # A stall shows no contradiction, and must not hide the one that is already known.
    with suppress(SolverError):
        found = _any_portfolio(Region.of(universe, rules), context)
        return found is None and not context.out_of_time
    return False


def _smallest_conflict(universe: Universe, rules: Sequence[Rule], context: Context) -> list[Rule]:
    conflict = list(rules)
    for rule in rules:
        rest = [other for other in conflict if other is not rule]
        if _contradict(universe, rest, context):
            conflict = rest
    sizes = range(1, len(conflict))
    if len(conflict) < len(rules) and sum(math.comb(len(rules), k) for k in sizes) <= MOST_SUBSETS:
        for subset in (subset for size in sizes for subset in combinations(rules, size)):
            if _contradict(universe, subset, context):
                return list(subset)
    return conflict


def _arithmetic(universe: Universe, region: Region) -> str:
    """The sum that does not add up, where the conflict is that simple."""
    lower, upper, holdings = region.program.lower, region.program.upper, region.holdings

    def total(values: Floats, verb: str) -> str:
        if np.ptp(values) == 0:
            return f": {counted(len(values), 'asset')} {verb} {percent(values[0])} add up to"
        return f": these limits on {counted(len(values), 'asset')} add up to"

    if holdings and not upper.all():
        return ""
    if (lower > upper).any():
        i = int(np.argmax(lower - upper))
        return (
            f": {universe.names[i]} needs {percent(lower[i])} but is capped at {percent(upper[i])}"
        )
    caps = np.sort(upper)[::-1][: holdings.most if holdings else None]
    if caps.sum() < 1 - 1e-10:
        return f"{total(caps, 'capped at')} only {percent(caps.sum())}"
    if holdings and holdings.fewest > len(lower):
        return f": the data has {counted(len(lower), 'asset')}"
    least = np.sort(holdings.least)[: holdings.fewest] if holdings and lower.sum() <= 1 else lower
    if least.sum() > 1 + 1e-10:
        return f"{total(least, 'of at least')} {percent(least.sum())}"
    return ""


def _move(universe: Universe, rules: Sequence[Rule], rule: Rule, context: Context) -> str | None:
    """How far one rule must give way for the others to hold."""
    if rule.value is None or context.out_of_time:
        return None
    others = [other for other in rules if other is not rule]
    if rule.formula is None:
        needed = _bisected(universe, others, rule, context)
    else:
        region = Region.of(universe, others)
        start = _any_portfolio(region, context)
        furthest = region.program.aiming([Term((Row.beyond(rule.formula, rule.sign, 0.0),))])
        outcome = None if start is None else optimise(furthest, region.holdings, [start], context)
        needed = None if outcome is None else rule.formula.value(outcome.x)
    if needed is None:
        return None
    verb = "lower" if rule.sign > 0 else "raise"
    return f"{verb} {rule.name} to {shown_within_reach(needed, rule.sign, rule.show)}"


def _bisected(universe: Universe, others: list[Rule], rule: Rule, context: Context) -> float | None:
    assert rule.value is not None
    whole, loosest = rule.whole, rule.loosest

    def works(value: float) -> bool:
        region = Region.of(universe, [*others, replace(rule, value=value)])
        return _any_portfolio(region, context) is not None

    if not works(loosest):
        return None
    good, bad = float(loosest), float(rule.value)
    for _ in range(30):
        if abs(good - bad) <= (1 if whole else 1e-4 * abs(good)) or context.out_of_time:
            break
        middle = (good + bad) // 2 if whole else (good + bad) / 2
        good, bad = (middle, bad) if works(middle) else (good, middle)
    rounded = float(f"{good:.3g}")
    return rounded if works(rounded) else good


def shown_within_reach(value: float, sign: int, show: Callable[[float], str]) -> str:
    """A level as text, rounded to the attainable side, so that typing it in does work."""
    if value == 0:
        return show(0.0)
    step = 10.0 ** (math.floor(math.log10(abs(value))) - 2)
    rounded = sign * math.floor(sign * value / step + 1e-6) * step
    return show(rounded)
