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
    title: str
    preset: str
    selection: Selection
    #: Where the paper's problem differs from the preset.
    differences: dict[str, Any]

    @property
    def dataset(self) -> Dataset:
        return bundled.paper(self.folder, self.title)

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
    Example(
        "islam", "Islam and Chaudhury: 10 Indian stocks", "islam", Selection(periods_per_year=1), {}
    ),
    Example(
        "nath",
        "Nath, Banik and Bhatacharya: 20 Indian stocks",
        "nath",
        Selection(),
        {
            "goals": [
                {"criterion": "column", "column": column, "sense": sense}
                for column, sense in _NATH_COLUMNS.items()
            ]
        },
    ),
    Example(
        "jana",
        "Jana, Roy and Mazumder: 5 stocks and cash",
        "jana_4",
        Selection(risk_free_rate=0.035, periods_per_year=1),
        {
            "goals": [
                {"criterion": "skewness_approx", "knots": _JANA_KNOTS},
                *PRESETS["jana_4"].goals[1:],
            ]
        },
    ),
    Example(
        "aryanezhad",
        "Aryanezhad, Malekly and Karimi-Nasab: 10 Iranian assets",
        "aryanezhad",
        Selection(),
        {"constraints": {"max_weight": 0.25, "fixed_cost_budget": 2700}},
    ),
)
