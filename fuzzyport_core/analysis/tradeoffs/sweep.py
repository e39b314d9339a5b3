"""Solving again for each value of one setting."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fuzzyport_core._text import listed, lowered
from fuzzyport_core._types import Progress, unreported
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.solving.solve import solve

WEIGHTS = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0)


@dataclass(frozen=True)
class Setting:
    """Something that can be swept: τ, or a goal's weight or one of its probabilities."""

    label: str
    name: str
    goal: int | None
    current: float
    values: tuple[float, ...]

    @property
    def in_percent(self) -> bool:
        return self.name != "weight"


def settings(problem: Problem) -> list[Setting]:
    found = []
    for index, goal in enumerate(problem.goals):
        criterion = goal.criterion
        subject = f"of {lowered(goal.title)} (goal {index + 1})"
        for name, value in criterion:
            if isinstance(value, float) and criterion.marked(name, "percent"):
                values = _spread(min(0.5, value), max(0.99, value))
                found.append(
                    Setting(f"{criterion.option_label(name)} {subject}", name, index, value, values)
                )
        values = tuple(sorted({*WEIGHTS, goal.weight}))
        found.append(Setting(f"Weight {subject}", "weight", index, goal.weight, values))
    if problem.method.name == "compensatory":
        found.append(Setting("Balance τ", "tau", None, problem.method.tau, _spread(0, 1)))
    return found


def _spread(low: float, high: float) -> tuple[float, ...]:
    return tuple(np.linspace(low, high, 11).round(6).tolist())


def sweep(
    universe: Universe,
    problem: Problem,
    setting: str,
    values: Sequence[float],
    *,
    goal: int | None = None,
    progress: Progress = unreported,
) -> list[Solution]:
    """A list of the solutions of `problem` on `universe`, one for each of `values`.

    setting: "tau", or a goal's "weight", "probability", "delta", "rho" or "level".
    goal: that goal's position, from 0.

    Automatic levels follow the setting. To keep the scores comparable, pin them first with
    `problem.with_levels(solution.levels)`.

    >>> low, high = sweep(universe, problem, "weight", [0.5, 2], goal=0)
    >>> low.goals[0].value < high.goals[0].value
    True
    """
    known = {(each.name, each.goal) for each in settings(problem)}
    if (setting, goal) not in known:
        choices = sorted(
            name if index is None else f"{name} of goal {index}" for name, index in known
        )
        raise InputError(
            f"Cannot sweep '{setting}' with goal={goal}. This problem has {listed(choices, 20)}. "
            "Only the compensatory method has tau."
        )
    solutions = []
    for done, value in enumerate(map(float, values)):
        progress(done / len(values), f"value {done + 1} of {len(values)}")
        if goal is None:
            changed = problem.changed(method=problem.method.changed(tau=value))
        else:
            changed = problem.with_goal(goal, **{setting: value})
        solutions.append(
            solve(universe, changed.heeding_weights() if setting == "weight" else changed)
        )
    return solutions
