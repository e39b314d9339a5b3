"""Solving again for every combination of some settings."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import islice, product
from numbers import Real

import numpy as np
import pandas as pd

from fuzzyport_core._text import listed, lowered
from fuzzyport_core._types import Progress, unreported
from fuzzyport_core.analysis.tradeoffs.comparison import labels_of, with_weights
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.notes import as_note
from fuzzyport_core.solving.solve import optimum, solve

MOST_POINTS = 2_500
TAU, WEIGHT = "tau", "weight"


@dataclass(frozen=True)
class Setting:
    """τ, or the weight or a probability of one goal or of several."""

    name: str
    label: str
    goals: tuple[int, ...] = ()

    @property
    def moves_levels(self) -> bool:
        """Whether it changes what a goal measures, and so its automatic levels."""
        return self.name not in (TAU, WEIGHT)

    def overlaps(self, other: "Setting") -> bool:
        return self.name == other.name and (self == other or bool({*self.goals} & {*other.goals}))

    def value_in(self, problem: Problem) -> float:
        """NaN if its goals differ in it."""
        if self.name == TAU:
            return problem.method.tau
        values = {float(problem.goals[k].to_dict()[self.name]) for k in self.goals}
        return values.pop() if len(values) == 1 else math.nan

    def set_in(self, problem: Problem, value: float) -> Problem:
        try:
            if self.name == TAU:
                return problem.changed(method=problem.method.changed(tau=value))
            for index in self.goals:
                problem = problem.with_goal(index, **{self.name: value})
        except InputError as error:
            raise InputError(as_note(error).under(f"{self.label}:")) from None
        return problem.heeding_weights() if self.name == WEIGHT else problem


@lru_cache(8)
def settings_of(problem: Problem) -> Mapping[str, Setting]:
    """By the key that `grid` takes. Those for every goal come first."""
    own: dict[str, Setting] = {}
    shared: dict[str, Setting] = {}
    for index, (goal, title) in enumerate(
        zip(problem.goals, labels_of(problem.goals), strict=True)
    ):
        labels = {
            name: goal.criterion.option_label(name)
            for name, value in goal.criterion
            if isinstance(value, float) and goal.criterion.marked(name, "percent")
        }
        subject = lowered(title).replace(" at a probability", "")
        for name, label in (labels | {WEIGHT: "Weight"}).items():
            own[f"{name}[{index}]"] = Setting(name, f"{label} for {subject}", (index,))
            earlier = shared[name].goals if name in shared else ()
            shared[name] = Setting(name, f"{label} for every goal", (*earlier, index))
    if problem.method.name == "compensatory":
        shared[TAU] = Setting(TAU, "Balance τ")
    return shared | own


def at_point(problem: Problem, point: Mapping[str, float]) -> Problem:
    """One goal's setting outranks the same for every goal."""
    for key, setting in settings_of(problem).items():
        if key in point:
            problem = setting.set_in(problem, point[key])
    return problem


def grid(
    universe: Universe,
    problem: Problem,
    settings: Mapping[str, Iterable[float]],
    *,
    prove: bool = True,
    progress: Progress = unreported,
) -> pd.DataFrame:
    """Solve `problem` on `universe` for each combination of `settings`, up to 2,500 of them.

    settings: the values of "tau", "delta", "rho", "probability", "level" or "weight". Each applies
        to every goal that has it, and "delta[0]" to the first goal alone. Plain max-min ignores
        weights, so a grid over them uses the weighted max-min.
    prove: as for `solve`.

    Gives a row per combination, with the last setting moving fastest. Its columns are the settings,
    "status", "score", each goal's "value[0]" and "satisfaction[0]", and each asset's weight under
    its name. `attrs["notes"]` has the notes that hold for every row.

    Automatic levels follow δ, ρ and a probability. To keep the scores comparable, pin them first
    with `problem.with_levels(solution.levels)`.

    >>> table = grid(universe, problem, {"weight[0]": [1, 2, 4], "weight[1]": [1, 3]})
    >>> len(table), list(table.columns[:6])
    (6, ['weight[0]', 'weight[1]', 'status', 'score', 'value[0]', 'satisfaction[0]'])
    """
    axes = checked(problem, settings)
    points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    solved = _solved(problem, points, partial(optimum, universe, prove=prove), progress)
    figures = pd.DataFrame(
        point
        | {"status": each.status, "score": each.score}
        | {
            f"{name}[{k}]": getattr(result, name)
            for k, result in enumerate(each.goals)
            for name in ("value", "satisfaction")
        }
        for point, each in zip(points, solved, strict=True)
    )
    weights = pd.DataFrame(np.array([each.weights for each in solved]), columns=universe.names)
    table = with_weights(figures, weights)
    common = set.intersection(*({*each.notes} for each in solved))
    table.attrs["notes"] = [note for note in solved[0].notes if note in common]
    return table


def weights_in(table: pd.DataFrame, universe: Universe) -> pd.DataFrame:
    """A grid's points by assets."""
    return table.iloc[:, -len(universe.names) :].set_axis(universe.names, axis=1)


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

    Automatic levels follow the setting, as in `grid`.

    >>> low, high = sweep(universe, problem, "weight", [0.5, 2], goal=0)
    >>> low.goals[0].value < high.goals[0].value
    True
    """
    key = setting if goal is None else f"{setting}[{goal}]"
    known = [each for each in settings_of(problem) if each == TAU or "[" in each]
    if key not in known:
        choices = sorted(re.sub(r"\[(\d+)]", r" of goal \1", each) for each in known)
        raise InputError(
            f"Cannot sweep '{setting}' with goal={goal}. This problem has {listed(choices, 20)}. "
            "Only the compensatory method has tau."
        )
    points = [{key: float(value)} for value in values]
    return _solved(problem, points, partial(solve, universe), progress)


def _solved(
    problem: Problem,
    points: Sequence[Mapping[str, float]],
    solver: Callable[[Problem], Solution],
    progress: Progress,
) -> list[Solution]:
    """Points with the same automatic levels are solved in a row, while those are remembered."""
    moving = [key for key, setting in settings_of(problem).items() if setting.moves_levels]
    order = sorted(range(len(points)), key=lambda i: [points[i].get(key, 0) for key in moving])
    solved: dict[int, Solution] = {}
    for done, index in enumerate(order):
        progress(done / len(points), f"point {done + 1} of {len(points)}")
        solved[index] = solver(at_point(problem, points[index]))
    return [solved[index] for index in range(len(points))]


def checked(problem: Problem, settings: Mapping[str, Iterable[float]]) -> dict[str, list[float]]:
    """Every value is tried before the first solve, so that a slip costs no waiting."""
    if not isinstance(problem, Problem):
        raise InputError("Give a Universe and then a Problem, as from Problem.from_dict.")
    if not (isinstance(settings, Mapping) and settings):
        raise InputError("Give the settings to vary with their values, such as {'tau': [0, 1]}.")
    known = settings_of(problem)
    for key in settings.keys() - known.keys():
        method = " Only the compensatory method has tau." if key == TAU else ""
        raise InputError(
            f"This problem has no setting '{key}'.{method} Choose from {listed(known, 30, 'or')}."
        )
    axes = {key: _numbers(key, values) for key, values in settings.items()}
    if math.prod(map(len, axes.values())) > MOST_POINTS:
        sizes = (f"{len(v):,}" if len(v) <= MOST_POINTS else "more" for v in axes.values())
        raise InputError(
            f"A grid has at most {MOST_POINTS:,} points, and this one has {' × '.join(sizes)}. "
            "Give fewer values."
        )
    for key, values in axes.items():
        for value in values:
            known[key].set_in(problem, value)
    return axes


def _numbers(key: str, given: object) -> list[float]:
    values = list(islice(given, MOST_POINTS + 1)) if isinstance(given, Iterable) else []
    if not values or any(isinstance(v, bool) or not isinstance(v, Real) for v in values):
        raise InputError(f"Give '{key}' a list of one or more numbers, such as [0.5, 0.9].")
    return [float(value) for value in values]
