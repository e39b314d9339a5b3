"""The papers' numerical examples: their data, with the problem that each of them solves."""

from dataclasses import dataclass
from typing import Any

from fuzzyport_core.market.dataset import Dataset, Selection
from fuzzyport_core.model.presets import PRESETS
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.sources import bundled


@dataclass(frozen=True)
class Example:
    folder: str
    preset: str
    #: Where the paper's problem differs from the preset.
    differences: dict[str, Any]

    @property
    def dataset(self) -> Dataset:
        return bundled.paper(self.folder)

    @property
    def title(self) -> str:
        return bundled.PAPERS[self.folder][0]

    @property
    def selection(self) -> Selection:
        return bundled.PAPERS[self.folder][1]

    @property
    def problem(self) -> Problem:
        preset = PRESETS[self.preset]
        return Problem.from_dict(
            {"goals": preset.goals, "method": preset.method} | self.differences
        )


_NATH_COLUMNS = {
    "return_12m": "max",
    "return_36m": "max",
    "dividend": "max",
    "shortfall_36m": "min",
}
_JANA_KNOTS = [-0.15, -0.12, -0.09, -0.06, -0.03, 0]

EXAMPLES = (
    Example("islam", "islam", {}),
    Example(
        "nath",
        "nath",
        {
            "goals": [
                {"criterion": "column", "column": column, "sense": sense}
                for column, sense in _NATH_COLUMNS.items()
            ]
        },
    ),
    Example(
        "jana",
        "jana_4",
        {
            "goals": [
                {"criterion": "skewness_approx", "knots": _JANA_KNOTS},
                *PRESETS["jana_4"].goals[1:],
            ]
        },
    ),
    Example(
        "aryanezhad",
        "aryanezhad",
        {"constraints": {"max_weight": 0.25, "fixed_cost_budget": 2700}},
    ),
)


def example_for(model: str) -> Example | None:
    """Jana's models share one, and Kazemi prints none."""
    return next((each for each in EXAMPLES if each.folder == model.partition("_")[0]), None)
