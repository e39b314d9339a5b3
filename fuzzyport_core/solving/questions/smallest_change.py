"""The cheapest portfolio to reach, among those that score nearly the best."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from math import isfinite, prod

import numpy as np

from fuzzyport_core._types import DUST, Floats, Mask
from fuzzyport_core.criteria.cost import cost_of_change
from fuzzyport_core.criteria.shapes import Linear, Sum
from fuzzyport_core.market.today import risky
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.solving.formulation.program import (
    FEAS_TOL,
    GAP_TOL,
    Outcome,
    Program,
    Row,
    Term,
)
from fuzzyport_core.solving.questions.attempts import Attempt
from fuzzyport_core.solving.questions.compromise import straight_goals
from fuzzyport_core.solving.questions.levels import aim
from fuzzyport_core.solving.questions.ties import HOLD_SLACK, equally_good
from fuzzyport_core.solving.questions.workspace import Workspace
from fuzzyport_core.solving.searches.quasiconvex.curved import tangent_if_concave

#: Up to this many floors stand for a score of several terms. More, or a curve's, come as needed.
MOST_FLOORS = 64
#: Minimum trade sizes, as shares of the money bought. Each is tried in turn.
MIN_TRADE_SHARES = (0.1, 0.02)
#: Fewer orders may take this much from the score's free gain.
FOR_FEWER_ORDERS = 1e-4


def smallest_change(
    space: Workspace, problem: Problem, attempt: Attempt
) -> tuple[Program, Outcome] | None:
    """The program of the cost, and its answer. None if not asked for, or if a limit is missed."""
    margin, today, best = problem.method.good_enough, space.today, attempt.outcome
    if margin is None or today is None:
        return None
    goals = straight_goals(space, problem, attempt.scale)
    limits = tuple(row for goal in goals for row in goal.rows)
    if any(row.at(best.x) < -5 * GAP_TOL for row in limits):
        return None
    program, least = _good_enough(space, problem, attempt, limits, margin)
    cost = cost_of_change(space.universe, problem.method.trading_cost)
    price, holdings = Term((Row(cost, -1 / cost.scale),)), space.region.holdings
    allowed = program.allows(today) and (holdings is None or holdings.kept_by(today))
    if abs(today.sum() - 1) < 1e-10 and allowed and program.objective(today) >= least:
        return program.aiming([price]), Outcome(
            today, price.at(today), best.engine, price.at(today)
        )
    search, cheapest = _cheapest(space.share(0.7), program, best.x, least, price)
    if cheapest is None:
        late = space.context.out_of_time
        return search, Outcome(best.x, price.at(best.x), best.engine, timed_out=late)
    gains = list(program.terms)
    if goals:
        gains += [Term(limits, 0.1), *(replace(goal, weight=1e-3) for goal in goals)]
    if (ties := equally_good(search, cheapest, [price], gains)) is None:
        return search, cheapest

    def best_of(among: Program, start: Floats, score: float) -> Floats | None:
        found = space.best(among, start, explore=False)
        if found is None or price.at(found.x) < cheapest.objective - GAP_TOL:
            return None
        return found.x if program.objective(found.x) >= max(score, least) - 3 * FEAS_TOL else None

    if (x := best_of(ties, cheapest.x, least)) is None:
        return search, cheapest
    roomy = all(row.at(x) > GAP_TOL for row in search.floors[len(program.floors) :])
    if roomy or np.abs(x - cheapest.x).max() > 10 * DUST:
        score = program.objective(x) - FOR_FEWER_ORDERS
        fewer = _with_min_trade_size(ties, space.cleaned(x), today, risky(space.universe))
        x = next((y for each in fewer if (y := best_of(each, x, score)) is not None), x)
    return search, replace(cheapest, x=x)


def _good_enough(
    space: Workspace, problem: Problem, attempt: Attempt, limits: Sequence[Row], margin: float
) -> tuple[Program, float]:
    """The score's program with all that must hold, and the least objective that will do."""
    program, best = attempt.program, attempt.outcome
    if not limits:
        # Goals in no conflict are met at their best, or not at all.
        aims = [aim(space, goal) for goal in problem.goals]
        held = [row.plus(GAP_TOL / 2 - term.at(best.x)) for term in aims for row in term.rows]
        return program.aiming(program.terms, held), best.objective - GAP_TOL / 2
    # Short of the top score, a margin of nothing would leave a solver nowhere to stand.
    topped = best.objective > program.weights @ program.caps - HOLD_SLACK
    least = best.objective - max(margin, HOLD_SLACK if topped else GAP_TOL / 2)
    # A score cannot fall below zero, but no saving is worth a goal past its limit.
    unguarded = [row for row in limits if least < 0 and row not in program.floors]
    kept = [row.plus(max(-row.at(best.x), 0)) for row in unguarded]
    return program.aiming(program.terms, kept), least


def _cheapest(
    space: Workspace, program: Program, known: Floats, least: float, price: Term
) -> tuple[Program, Outcome | None]:
    """A sum of minima reaches a level if it does so with any choice of one row from each."""
    choices = [[*term.rows, *_cap(term, len(known))] for term in program.terms]

    def floor(rows: Sequence[Row]) -> Row:
        pairs = [row.times(weight) for row, weight in zip(rows, program.weights, strict=True)]
        offset = sum(row.offset for row in pairs) - least
        if len(pairs) == 1:
            return replace(pairs[0], offset=offset)
        return Row(Sum((row.slope, row.formula) for row in pairs), 1.0, offset)

    def lowest(x: Floats) -> list[Row]:
        return [tangent_if_concave(min(rows, key=lambda row: row.at(x)), x) for rows in choices]

    def moves(rows: Sequence[Row]) -> bool:
        return any(row.slope for row in rows)

    curved = any(tangent_if_concave(row, known) is not row for row in program.rows)
    complete = len(choices) == 1 or (prod(map(len, choices)) <= MOST_FLOORS and not curved)
    firsts = [tangent_if_concave(rows[0], known) for rows in choices]
    picks = list(product(*choices)) if complete else [lowest(known), firsts]
    search = program.aiming([price], map(floor, filter(moves, picks)))
    while (found := space.best(search, known, explore=False)) and not complete:
        if program.objective(found.x) >= least - 3 * FEAS_TOL:
            break
        if space.context.out_of_time:
            return search, None
        search = search.aiming([price], [floor(lowest(found.x))])
    return search, found


def _cap(term: Term, size: int) -> list[Row]:
    return [Row(Linear(np.zeros(size)), 0.0, term.cap)] if isfinite(term.cap) else []


def _with_min_trade_size(search: Program, x: Floats, today: Floats, traded: Mask) -> list[Program]:
    """The search without the small purchases, the largest minimum first.

    A small sale stays, since it is often the cheapest there is, or closes a position.
    """
    trades = np.where(traded, x - today, 0.0)
    optional = (trades > 0) & (search.lower <= today + DUST)
    programs, count = [], 0
    for share in sorted(MIN_TRADE_SHARES):
        small = optional & (trades < share * trades[trades > 0].sum())
        if small.sum() > count:
            count = int(small.sum())
            programs.append(search.fixing(small | (traded & (trades == 0)), today))
    return programs[::-1]
