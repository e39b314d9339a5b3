"""Fill in the levels that the investor left out."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.model.goal import Goal, Levels, ends
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Payoff
from fuzzyport_core.notes import Note, solver
from fuzzyport_core.solving.formulation.program import GAP_TOL, Outcome, Program, Row, Term
from fuzzyport_core.solving.questions.ties import break_ties
from fuzzyport_core.solving.questions.workspace import Workspace

#: Best and worst coincide when they differ by less than this share of the goal's scale.
NO_CONFLICT = 1e-6


@dataclass(frozen=True)
class Scales:
    """Every goal's levels, and the solves that they rest on."""

    levels: tuple[Levels, ...]
    outcomes: tuple[Outcome, ...] = ()
    facts: tuple[Note, ...] = ()
    #: The portfolios that are best for a goal, which make good starts for a compromise.
    ideals: tuple[Floats, ...] = ()
    payoff: Payoff | None = None


def scales(space: Workspace, problem: Problem) -> Scales:
    goals = problem.goals
    open_goals = [goal for goal in goals if _typed(goal) is None]
    outcomes: list[Outcome] = []
    ideals: list[Floats] = []
    values: dict[Goal, list[float]] = {}
    payoff = None
    if open_goals and problem.method.levels == "payoff":
        outcomes = payoff_table(space, goals)
        ideals = [space.cleaned(x) for x in {o.x.tobytes(): o.x for o in outcomes}.values()]
        payoff = payoff_values(space, goals, outcomes)
        values = {goal: [row[k] for row in payoff] for k, goal in enumerate(goals)}
    else:
        for count, goal in enumerate(open_goals):
            pair = extremes(space.share(1 / (len(open_goals) - count)), goal)
            values[goal] = [space.formula(goal).value(space.cleaned(end.x)) for end in pair]
            outcomes += pair
            ideals.append(pair[goal.sign > 0].x)
    notes: list[Note] = []
    levels = tuple(
        _apart(space, goal, _typed(goal) or _filled(space, goal, values[goal], notes), notes)
        for goal in goals
    )
    curved = tuple(replace(each, curve=g.curve) for each, g in zip(levels, goals, strict=True))
    return Scales(curved, tuple(outcomes), tuple(notes), tuple(ideals), payoff)


def aim(space: Workspace, goal: Goal) -> Term:
    """What optimising this goal alone maximises."""
    formula = space.formula(goal)
    if goal.direction != "about":
        return Term((Row.beyond(formula, goal.sign, 0.0),))
    assert goal.aspiration is not None
    low, high = ends(goal.aspiration)
    return Term((Row.beyond(formula, 1, low), Row.beyond(formula, -1, high)), cap=0.0)


def ideal(space: Workspace, term: Term) -> tuple[Program, Outcome]:
    def search() -> tuple[Program, Outcome]:
        started = time.monotonic()
        program, outcome = space.best_by(term)
        space.searched[term] = time.monotonic() - started
        if outcome.timed_out:
            space.unfinished.append(term)
        return program, outcome

    return space.remembered(term, search)


def resume_ideals(space: Workspace, goals: Sequence[Goal]) -> bool:
    """Give the unfinished ideals the time that is left. Says whether any of them gained."""
    gained = False
    for count, term in enumerate(terms := tuple(space.unfinished)):
        if space.context.out_of_time:
            break
        program, before = ideal(space, term)
        again = space.share(1 / (len(terms) - count)).best(program, before.x)
        if again and (again.objective > before.objective + GAP_TOL or not again.timed_out):
            best = max(again, before, key=lambda outcome: outcome.objective)
            bound = min(again.bound, before.bound)
            space.revise(term, (program, replace(best, bound=bound, timed_out=again.timed_out)))
            gained = True
    if gained:
        space.forget(("payoff", tuple(aim(space, goal) for goal in goals)))
    return gained


def extremes(space: Workspace, goal: Goal) -> tuple[Outcome, Outcome]:
    """The portfolios with the lowest and the highest value of the goal's criterion."""
    lowest, highest = (Term((Row.beyond(space.formula(goal), sign, 0.0),)) for sign in (-1, 1))
    return ideal(space.share(0.5), lowest)[1], ideal(space, highest)[1]


def payoff_table(space: Workspace, goals: Sequence[Goal]) -> list[Outcome]:
    """Each goal's ideal portfolio, with ties broken by the other goals in their order."""
    aims = tuple(aim(space, goal) for goal in goals)

    def table() -> list[Outcome]:
        return [
            in_order(space.share(1 / (len(aims) - k)), (first, *aims[:k], *aims[k + 1 :]))
            for k, first in enumerate(aims)
        ]

    return space.remembered(("payoff", aims), table)


def payoff_values(space: Workspace, goals: Sequence[Goal], ideals: Sequence[Outcome]) -> Payoff:
    formulas = tuple(space.formula(goal) for goal in goals)
    distinct = {outcome.x.tobytes(): outcome.x for outcome in ideals}
    cleaned = {key: space.cleaned(x) for key, x in distinct.items()}
    rows = {key: tuple(each.value(x) for each in formulas) for key, x in cleaned.items()}
    return tuple(rows[outcome.x.tobytes()] for outcome in ideals)


def in_order(space: Workspace, aims: Sequence[Term]) -> Outcome:
    """The lexicographic optimum. Its objective and bound are those of the first aim."""
    program, first = ideal(space.share(0.8), aims[0])
    outcome, timed_out = first, first.timed_out
    for kept, then in pairwise(aims):
        if not space.context.seconds_to_cutoff:
            timed_out = True
            break
        step = break_ties(program, outcome, space.region.holdings, [kept], [then], space.context)
        if step is None:
            break
        program, outcome = step
        timed_out |= outcome.timed_out
    return replace(first, x=outcome.x, timed_out=timed_out)


def _typed(goal: Goal) -> Levels | None:
    """The levels, if the investor gave both."""
    if goal.aspiration is None or (goal.limit is None and goal.tolerance is None):
        return None
    if goal.limit is None:
        assert goal.tolerance is not None
        return _at_distance(goal, goal.aspiration, goal.tolerance)
    if goal.direction == "about":
        return Levels(ends(goal.aspiration), goal.limit)
    return Levels(goal.aspiration, goal.limit)


def _apart(space: Workspace, goal: Goal, levels: Levels, notes: list[Note]) -> Levels:
    """Between levels too close to tell apart, satisfaction would hang on rounding."""
    if goal.aspiration is None and goal.limit is None and goal.tolerance is None:
        return levels
    (low, high), limits = ends(levels.aspiration), ends(levels.limit)
    least = max(NO_CONFLICT * space.formula(goal).scale, 1e-9 * max(abs(low), abs(high)))
    if min(abs(low - limits[0]), abs(high - limits[1])) >= least:
        return levels
    notes.append(solver.levels_coincide(goal.title))
    if goal.direction == "about":
        return Levels((low, high), (min(limits[0], low - least), max(limits[1], high + least)))
    return Levels(low, low - goal.sign * least)


def _at_distance(goal: Goal, aspiration: float | tuple[float, float], tolerance: float) -> Levels:
    low, high = ends(aspiration)
    if goal.direction == "about":
        return Levels((low, high), (low - tolerance, high + tolerance))
    return Levels(low, low - goal.sign * tolerance)


def _filled(space: Workspace, goal: Goal, values: list[float], notes: list[Note]) -> Levels:
    formula, show = space.formula(goal), goal.criterion.unit.show
    noise = NO_CONFLICT * formula.scale
    if goal.direction == "about":
        assert goal.aspiration is not None
        low, high = ends(goal.aspiration)
        furthest = max(low - min(values), max(values) - high)
        # A lone goal has no worse portfolio to measure against.
        alone = furthest <= noise or np.ptp(values) <= noise
        return _at_distance(goal, goal.aspiration, furthest + formula.scale if alone else furthest)
    best, worst = sorted([max(values), min(values)], reverse=goal.sign > 0)
    aspiration = best if goal.aspiration is None else ends(goal.aspiration)[0]
    limit = worst if goal.limit is None else ends(goal.limit)[0]
    if goal.tolerance is not None:
        return _at_distance(goal, aspiration, goal.tolerance)
    if goal.sign * (aspiration - limit) > noise:
        return Levels(aspiration, limit)
    if goal.aspiration is None and goal.limit is None:
        notes.append(solver.no_conflict(goal.title, show(best)))
        return Levels(best, best)
    # The one typed level lies past the automatic other one, which must then give way.
    span = abs(best - worst) if abs(best - worst) > noise else formula.scale
    if goal.limit is None:
        levels = Levels(aspiration, aspiration - goal.sign * span)
    else:
        levels = Levels(limit + goal.sign * span, limit)
    automatic = ends(levels.limit if goal.limit is None else levels.aspiration)[0]
    notes.append(solver.level_moved(goal.title, goal.limit is None, show(automatic)))
    return levels
