"""Automatic levels that are held where they are, so that rounds compare."""

from fuzzyport_core.model.goal import Level
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution


def with_pins(problem: Problem, solution: Solution) -> tuple[Problem, tuple[Level, ...]]:
    """The problem with the solution's automatic levels written in, and those levels."""
    goals, pins = [], list[Level]()
    for result in solution.goals:
        goal, levels = result.goal, {}
        if result.levels.ramps:
            if goal.aspiration is None:
                levels["aspiration"] = result.aspiration
            if goal.limit is None and goal.tolerance is None:
                levels["limit"] = result.limit
        goals.append(goal.changed(**levels))
        pins += levels.values()
    return problem.changed(goals=goals), tuple(pins)


def without_pins(problem: Problem, pins: tuple[Level, ...]) -> Problem:
    """A level that has been typed over since is no pin, and stays."""
    goals = []
    for goal in problem.goals:
        pinned = [name for name in ("aspiration", "limit") if getattr(goal, name) in pins]
        goals.append(goal.changed(**dict.fromkeys(pinned)))
    return problem.changed(goals=goals)
