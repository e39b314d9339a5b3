"""Levels that the investor typed: they are carried over where they can be, and never go unsaid."""

from collections.abc import Sequence

from fuzzyport_core._text import lowered
from fuzzyport_core.analysis.portfolio.verdict import show_level
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution

LEVEL_WORDS = {"aspiration": "hoped for", "limit": "worst acceptable", "tolerance": "tolerance"}


def carried(problem: Problem, earlier: Sequence[Goal]) -> tuple[Problem, tuple[Goal, ...]]:
    """The problem with the earlier goals' typed levels, and those that found no place in it."""
    waiting, goals = (
        [goal for goal in earlier if goal.has_typed_levels or goal.curve],
        list(problem.goals),
    )
    for index, goal in enumerate(goals):
        if match := next((each for each in waiting if _measure(each) == _measure(goal)), None):
            # A level was typed for its own δ, ρ or probability, so those come along.
            goals[index] = match.changed(weight=goal.weight)
            waiting = [each for each in waiting if _measure(each) != _measure(goal)]
    latest = {_measure(goal): goal for goal in reversed(waiting)}
    return problem.changed(goals=goals), tuple(reversed(latest.values()))


def levels_lost(before: Problem, after: Problem) -> list[str]:
    """Each goal whose typed levels `after` has no longer, with those levels."""
    left = [(_measure(goal), _typed(goal)) for goal in after.goals]
    return [
        f"{lowered(goal.title)} ({_typed(goal)})"
        for goal in before.goals
        if goal.has_typed_levels and (_measure(goal), _typed(goal)) not in left
    ]


def levels_moved(before: Solution, after: Solution) -> list[str]:
    """From what to what, for two solutions of the same goals."""
    found = []
    for old, new in zip(before.goals, after.goals, strict=True):
        moves = []
        for field in ("aspiration", "limit"):
            was, now = (show_level(getattr(r, field), new.unit) for r in (old, new))
            if was != now:
                moves.append(f"{LEVEL_WORDS[field]} {was} → {now}")
        if moves:
            found.append(f"{new.goal.title}: {', '.join(moves)}.")
    return found


def _typed(goal: Goal) -> str:
    levels = {words: getattr(goal, field) for field, words in LEVEL_WORDS.items()}
    return ", ".join(
        f"{words} {show_level(level, goal.criterion.unit)}"
        for words, level in levels.items()
        if level is not None
    )


def _measure(goal: Goal) -> tuple[object, ...]:
    """What a goal measures, however sure of it the investor wants to be."""
    criterion = goal.criterion
    fixed = (
        v for name, v in criterion if not (criterion.marked(name, "percent") or name == "shrinkage")
    )
    return criterion.name, *fixed
