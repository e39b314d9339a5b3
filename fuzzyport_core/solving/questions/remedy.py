"""Where the limits cannot all be met: the fewest to move, and levels that leave a real choice.

Moving every missed limit to the closest portfolio's value would end at a satisfaction of zero.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fuzzyport_core._types import Floats
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.goal import Goal, Levels, Ramp
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.notes import solver
from fuzzyport_core.solving.formulation.program import Row, Term
from fuzzyport_core.solving.questions.levels import NO_CONFLICT, ideal
from fuzzyport_core.solving.questions.ties import HOLD_SLACK
from fuzzyport_core.solving.questions.workspace import Workspace

#: Limits that leave less satisfaction than this are not worth keeping together.
LEAST_ROOM = 0.02


@dataclass(frozen=True)
class Relaxed:
    """New levels for one goal, or for one side of a target."""

    goal: int
    #: 1 where more is better on that side.
    sign: int
    limit: float
    #: None if the hoped-for level can stay.
    aspiration: float | None

    def in_words(self, goal: Goal) -> str:
        return solver.new_levels(
            goal.title,
            self.sign > 0,
            goal.criterion.unit.show(self.limit),
            None if self.aspiration is None else goal.criterion.unit.show(self.aspiration),
        )


@dataclass(frozen=True)
class _Side:
    goal: int
    ramp: Ramp
    satisfaction: Row
    #: The limit that is lowest in this gives way first.
    standing: tuple[bool, float, int]

    @property
    def sign(self) -> int:
        return 1 if self.ramp.aspiration > self.ramp.limit else -1

    @property
    def aim(self) -> Term:
        return Term((Row.beyond(self.satisfaction.formula, self.sign, 0.0),))

    def value(self, x: Floats) -> float:
        return self.satisfaction.formula.value(x)


def remedy_for(universe: Universe, problem: Problem, solution: Solution) -> list[Relaxed]:
    space = Workspace.of(universe, problem, prove=False)
    return remedy(space, problem.goals, solution.levels, space.unlabelled(solution.weights))


def remedy(
    space: Workspace, goals: Sequence[Goal], levels: Sequence[Levels], closest: Floats
) -> list[Relaxed]:
    """A goal that gives way hopes for the most that the other limits allow.

    Its limit is what it gets where the others do best, so that every goal has room in between.
    """
    space = replace(space, context=replace(space.context, prove=False))
    kept = [_side(space, k, goals[k], ramp) for k, each in enumerate(levels) for ramp in each.ramps]
    bests = {s: _best_for(space, s, closest) for s in kept if s.satisfaction.at(closest) < 0}
    moved = [side for side, x in bests.items() if side.satisfaction.at(x) < LEAST_ROOM]
    while True:
        kept = [side for side in kept if side not in moved]
        rows = tuple(side.satisfaction for side in kept)
        x = _best(space, Term(rows, cap=1.0), (), closest) if kept else closest
        room = Term(rows, cap=1.0).at(x) if kept else 1.0
        if room >= LEAST_ROOM and moved:
            break
        weakest = min(row.at(x) for row in rows)
        tight = [side for side in kept if side.satisfaction.at(x) < weakest + 1e-4]
        moved.append(min(tight, key=lambda side: side.standing))
    ideals = [_best(space, side.aim, rows, x) for side in moved]
    aims = Term(tuple(side.satisfaction for side in moved))
    ends = [_best(space, aims, [row.plus(HOLD_SLACK - room) for row in rows], x), *ideals]
    return [
        _relaxed(side, side.value(min(ends, key=side.aim.at)), side.value(best))
        for side, best in zip(moved, ideals, strict=True)
    ]


def _side(space: Workspace, index: int, goal: Goal, ramp: Ramp) -> _Side:
    slope = 1 / (ramp.aspiration - ramp.limit)
    typed = (goal.limit, goal.tolerance) != (None, None)
    row = Row(space.formula(goal), slope, -slope * ramp.limit)
    return _Side(index, ramp, row, (typed, goal.weight, -index))


def _best_for(space: Workspace, side: _Side, known: Floats) -> Floats:
    return max(ideal(space, side.aim)[1].x, known, key=side.aim.at)


def _best(space: Workspace, term: Term, floors: Sequence[Row], known: Floats) -> Floats:
    if space.context.out_of_time:
        return known
    found = space.share(0.5).best(space.region.program.aiming([term], floors), known)
    return known if found is None else max(found.x, known, key=term.at)


def _relaxed(side: _Side, worst: float, best: float) -> Relaxed:
    ramp, sign = side.ramp, side.sign
    hope = sign * min(sign * ramp.aspiration, sign * best)
    width = sign * (hope - worst)
    if width < 1e3 * NO_CONFLICT * side.satisfaction.formula.scale:
        width = min(abs(ramp.aspiration - ramp.limit), side.satisfaction.formula.scale)
    # A limit is only ever loosened, and to a round figure that can be typed.
    limit = min(sign * hope - width, sign * ramp.limit)
    digits = 1 - math.floor(math.log10(sign * hope - limit))
    scale = math.pow(10, digits)

    def rounded_down(level: float) -> float:
        return sign * round(math.floor(level * scale + 1e-3) / scale, digits)

    aspiration = None if hope == ramp.aspiration else rounded_down(sign * hope)
    return Relaxed(side.goal, sign, rounded_down(limit), aspiration)
