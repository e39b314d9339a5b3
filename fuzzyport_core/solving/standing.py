"""How any portfolio stands with a problem: the proposed one, today's, or one after rounding."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.constraints.base import KINDS, SLACK
from fuzzyport_core.constraints.bounds import Bound
from fuzzyport_core.constraints.groups import counted_in, group_label, members_of
from fuzzyport_core.constraints.inside_funds import (
    SECTOR,
    WITH_FUNDS,
    can_count_funds,
    funds_add_to,
    gaps,
    shares_inside,
    without_sector,
)
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.criteria.tax import TaxOnGains
from fuzzyport_core.forecast.outlook import outlook
from fuzzyport_core.market.inside.advice import advice
from fuzzyport_core.market.inside.contents import contents_of
from fuzzyport_core.market.inside.exposure import Exposure
from fuzzyport_core.market.today import (
    has_today,
    position_weights,
    todays_allocation,
    todays_weights,
)
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.constraints import Constraints, Group
from fuzzyport_core.model.goal import ends
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import (
    Change,
    GoalResult,
    GoalToday,
    LimitResult,
    Solution,
    Today,
)
from fuzzyport_core.notes import Note, funds


def completed(universe: Universe, problem: Problem, solution: Solution) -> Solution:
    """With its outlook, exposure, limits and advice, and today's portfolio if there is one."""
    universe = problem.applied_to(universe)
    ordered, ledger = universe.by_name, universe.ledger
    x = solution.weights.to_numpy()[universe.names.argsort()]
    limits = limits_at(ordered, problem.constraints, x)
    earlier = (
        note for note in solution.facts if not note.is_a(*funds.ON_LIMITS, *funds.ON_HOLDINGS)
    )
    return replace(
        solution,
        facts=(*earlier, *on_funds(ordered, problem.constraints, limits, x), *advice(ordered, x)),
        exposure=Exposure(ordered, x),
        goals=tuple(replace(each, currency=universe.account_currency) for each in solution.goals),
        limits=limits,
        outlook=outlook(ordered, x),
        today=_today(universe, problem, solution.goals) if has_today(universe) else None,
        change=_change(ordered, solution, x) if has_today(universe) else None,
        outside=None if ledger is None else dict(ledger.outside),
    )


def on_funds(
    universe: Universe, constraints: Constraints, limits: Sequence[LimitResult], x: Floats
) -> Iterator[Note]:
    """Where a limit is kept in a narrower sense than it seems to be."""
    for group, limit in zip(constraints.groups, limits, strict=False):
        if limit.passed_by_funds:
            assert limit.with_funds is not None
            in_all = PERCENT.show(limit.with_funds)
            yield funds.past_limit_with_funds(group.name, percent(group.max), in_all)
    found = gaps(universe, constraints.groups, x)
    if unchecked := _unchecked(universe, constraints.groups, limits, x):
        found = (note for note in found if not note.is_a(funds.sectors_unknown))
        yield unchecked
    yield from found


def _unchecked(
    universe: Universe, groups: Sequence[Group], limits: Sequence[LimitResult], x: Floats
) -> Note | None:
    """Where the stocks of no known sector could take a sector past its ceiling."""
    room = [
        (group.name, group.max - limit.value)
        for group, limit in zip(groups, limits, strict=False)
        if group.column == SECTOR and group.max is not None and group.max < 1 and limit.held
    ]
    if not room:
        return None
    contents, blank = contents_of(universe), (x > 0) & without_sector(universe)
    unknown = float(x[blank] @ contents.mix[blank, 0])
    names = dict.fromkeys(name for name, left in room if unknown > max(left, 0) + SLACK)
    return funds.limit_unchecked(names, contents.names[blank]) if names else None


def _change(universe: Universe, solution: Solution, x: Floats) -> Change:
    ledger, falls = universe.ledger, position_weights(universe, "A change") - x
    assert ledger is not None
    sold = ledger.to_sell + ledger.to_allocate * float(falls[falls > 0].sum())
    tax = round(TaxOnGains().formula(universe).value(x), 2) if universe.tax else None
    best = solution.score if solution.best_score is None else solution.best_score
    return Change(round(sold, 2), tax, best)


def _today(universe: Universe, problem: Problem, results: Sequence[GoalResult]) -> Today:
    ordered, constraints = universe.by_name, problem.constraints
    x = todays_weights(ordered, "Today's portfolio")
    goals, score = judged(ordered, problem, results, x)
    limits, broken = ordered.memo.get(
        ("today", constraints),
        lambda: (
            limits_at(ordered, constraints, x),
            tuple(breaches(ordered, constraints, x)),
        ),
    )
    weights = universe.memo.get("today", lambda: todays_allocation(universe))
    return Today(weights.copy(deep=False), score, goals, limits, broken, Exposure(ordered, x))


def judged(
    universe: Universe, problem: Problem, results: Sequence[GoalResult], x: Floats
) -> tuple[tuple[GoalToday, ...], float]:
    """Each goal's value and satisfaction at a solution's levels, and the score."""
    goals = []
    for result in results:
        goal = result.goal
        value = goal.criterion.with_idle_cash(universe, x)
        satisfaction = result.levels.satisfaction(value)
        if not result.levels.ramps:
            # A goal in no conflict has one level, which is met or not.
            shortfall = goal.sign * (ends(result.aspiration)[0] - value)
            satisfaction = float(shortfall <= SLACK * goal.criterion.formula(universe).scale)
        goals.append(GoalToday(value, satisfaction))
    weights = [goal.weight for goal in problem.goals]
    return tuple(goals), problem.method.score([goal.satisfaction for goal in goals], weights)


def limit_of(
    rule: Group | Bound, value: float, scale: float = 1.0, assets: int | None = None
) -> LimitResult:
    """`assets` is how many of a group are held."""
    others, terms, miscounted = dict[str, float](), list[str](), False
    if isinstance(rule, Group):
        label, unit = group_label(rule.column, rule.value), PERCENT
        others = {key: each for key, each in rule.limits.items() if key not in ("min", "max")}
        terms = [term for kind in KINDS for term in kind.group_terms(rule)]
        if assets is not None and (rule.min_assets, rule.max_assets) != (None, None):
            others["assets"] = assets
            miscounted = not (rule.min_assets or 0) <= assets <= others.get("max_assets", assets)
    else:
        label, unit = rule.criterion.title, rule.criterion.unit
    below = rule.min is not None and value < rule.min - SLACK * scale
    above = rule.max is not None and value > rule.max + SLACK * scale
    held = not (below or above or miscounted)
    return LimitResult(label, value, rule.min, rule.max, unit, held, others, tuple(terms))


def group_at(universe: Universe, group: Group, x: Floats) -> LimitResult:
    value, named = float(counted_in(universe, group) @ x), (group.column, group.value)
    limit = limit_of(group, value, assets=int(members_of(universe, group) @ (x > 0)))
    if (group.min, group.max) == (None, None):
        return limit
    if group.inside_funds:
        terms = (WITH_FUNDS, *limit.terms) if funds_add_to(universe, *named) else limit.terms
        return replace(limit, terms=terms)
    if can_count_funds(*named) and funds_add_to(universe, *named):
        in_all = float(shares_inside(universe, *named) @ x)
        return replace(limit, with_funds=in_all) if abs(in_all - value) > SLACK else limit
    return limit


def limits_at(universe: Universe, constraints: Constraints, x: Floats) -> tuple[LimitResult, ...]:
    groups = [group_at(universe, group, x) for group in constraints.groups]
    bounds = [
        limit_of(b, b.criterion.with_idle_cash(universe, x), b.criterion.formula(universe).scale)
        for b in constraints.bounds
    ]
    return (*groups, *(replace(b, unit=b.unit.of(universe.account_currency)) for b in bounds))


def breaches(
    universe: Universe, constraints: Constraints, x: Floats, exempt: Mask | None = None
) -> list[str]:
    """Each constraint that `x` breaks, with its figure.

    `exempt` assets have no bounds to keep. Unless given, they are the kept positions.
    """
    exempt = constraints.restrictions(universe).kept if exempt is None else exempt
    return [text for rule in constraints.rules(universe) if (text := rule.breach(x, exempt))]
