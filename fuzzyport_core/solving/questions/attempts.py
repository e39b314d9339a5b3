"""Levels and then the compromise, and a second attempt where the first left time unused.

Each step has a share of the time limit, since nobody knows beforehand which will be the slow one.
"""

import time
from dataclasses import dataclass, replace

from fuzzyport_core.model.problem import Problem
from fuzzyport_core.solving.formulation.program import GAP_TOL, Outcome, Program
from fuzzyport_core.solving.questions.compromise import compromise
from fuzzyport_core.solving.questions.levels import Scales, aim, in_order, resume_ideals, scales
from fuzzyport_core.solving.questions.workspace import Workspace

#: With less than this share of the time left, a second attempt would get nowhere.
WORTH_RESUMING = 0.1


@dataclass(frozen=True)
class Attempt:
    scale: Scales
    program: Program
    outcome: Outcome


def best_attempt(space: Workspace, problem: Problem) -> Attempt:
    allotted, started = space.context.seconds_left, time.monotonic()
    first = _attempt(space, problem)
    if not (space.context.prove and (space.unfinished or first.outcome.timed_out)):
        return first
    to_repeat = 1.2 * (time.monotonic() - started - sum(space.searched.values()))
    left, new_levels = space.context.seconds_left, False
    if space.unfinished and left - to_repeat > WORTH_RESUMING * allotted:
        new_levels = resume_ideals(space.stage(1 - to_repeat / left), problem.goals)
    stuck = first.outcome.timed_out and space.context.seconds_left > WORTH_RESUMING * allotted
    if not (new_levels or stuck):
        return first
    second = _attempt(replace(space, context=replace(space.context, patient=True)), problem)
    if second.scale.levels == first.scale.levels:
        return first if second.outcome.objective < first.outcome.objective - GAP_TOL else second
    return first if second.outcome.timed_out and not first.outcome.timed_out else second


def _attempt(space: Workspace, problem: Problem) -> Attempt:
    scale = scales(space.stage(0.65), problem)
    if any(levels.ramps for levels in scale.levels):
        return Attempt(scale, *compromise(space, problem, scale))
    aims = [aim(space, goal) for goal in problem.goals]
    return Attempt(scale, space.region.program.aiming(aims[:1]), in_order(space, aims))
