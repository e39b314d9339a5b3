"""Several problems in one hold-out check, as in Kazemi's tables 9 to 11."""

from collections.abc import Mapping, Sequence

import pandas as pd

from fuzzyport_core._types import Floats, Progress, unreported
from fuzzyport_core.analysis.evidence.holdout import as_of_then, equal_weights, holdout, measured
from fuzzyport_core.analysis.tradeoffs.comparison import YARDSTICKS
from fuzzyport_core.analysis.tradeoffs.scenarios import scenario_problems
from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.market import windows
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.notes import for_page

Entries = Mapping[str, tuple[Universe, Problem]]


def scenario_entries(
    universe: Universe, problem: Problem, pairs: Sequence[tuple[float, float]], split: int
) -> Entries:
    """Their shared levels come from the earlier rows alone."""
    fitted = windows.window(universe, 0, split)
    problems = scenario_problems(fitted, as_of_then(problem, fitted), pairs)
    return {name: (universe, each) for name, each in problems.items()}


def compare_holdouts(
    entries: Entries, split: int, periods: int | None, progress: Progress = unreported
) -> pd.DataFrame:
    """A row of text per entry, with what it delivered by the yardsticks that all have."""
    rows: dict[str, dict[str, str]] = {}
    for name, (universe, problem) in entries.items():
        progress(len(rows) / len(entries), name)
        try:
            checked = holdout(universe, problem, split, periods)
        except FuzzyPortError as error:
            rows[name] = {"Not solved": for_page(error)}
            continue
        figures = _delivered(universe, split, periods, checked.solution.weights.to_numpy())
        rows[name] = figures | {"Its limits held": checked.tally}
    first = next(iter(entries.values()))[0]
    even = {"Equal weight": _delivered(first, split, periods, equal_weights(first))}
    return pd.DataFrame([*rows.values(), *even.values()], [*rows, *even]).fillna("")


def _delivered(universe: Universe, split: int, periods: int | None, x: Floats) -> dict[str, str]:
    rows = len(windows.returns_of(universe, "A hold-out check"))
    stop = rows if periods is None else min(split + periods, rows)
    fitted, later = windows.window(universe, 0, split), windows.window(universe, split, stop)
    later = windows.history_alone(later)
    return {
        each.label: each.unit.show(value, universe.period)
        for each in YARDSTICKS
        if (value := measured(each, fitted, later, x)) is not None
    }
