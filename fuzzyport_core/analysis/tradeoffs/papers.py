"""The papers' models on one set of data, under the same assumptions."""

from fuzzyport_core._types import Progress, unreported
from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.examples import Example
from fuzzyport_core.model.presets import PAPERS_MODELS, PRESETS, preset
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.solving.solve import solve


def every_paper(
    universe: Universe,
    assumed: Problem,
    example: Example | None = None,
    progress: Progress = unreported,
) -> dict[str, Solution | FuzzyPortError]:
    """By preset, its answer or the reason why it has none. Under rules on holdings, a first answer.

    Each has its own goals, method and automatic levels, and the constraints, the forecast and the
    tax rates of `assumed`. On an `example`, its paper has the goals that go with that data.
    """
    found: dict[str, Solution | FuzzyPortError] = {}
    for name in PAPERS_MODELS:
        progress(len(found) / len(PAPERS_MODELS), PRESETS[name].label)
        own = example.problem if example and example.preset == name else preset(name, universe)
        try:
            asked = assumed.changed(goals=own.goals, method=own.method)
            found[name] = solve(universe, asked, prove=False)
        except FuzzyPortError as error:
            found[name] = error.with_traceback(None)
    return found
