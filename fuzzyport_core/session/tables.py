"""Results as tables, and tables as CSV that a spreadsheet cannot mistake for formulas."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from fuzzyport_core.analysis.verdict import show_level
from fuzzyport_core.data.universe import Universe
from fuzzyport_core.model.solution import Solution

WEIGHT_DECIMALS = 6
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def to_csv(table: pd.DataFrame, decimals: int | None = None) -> str:
    def inert(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell

    safe: pd.DataFrame = table.apply(
        lambda column: column if column.dtype.kind in "fiu" else column.map(inert)
    )
    safe.columns = pd.Index([inert(header) for header in table.columns])
    places = None if decimals is None else f"%.{decimals}f"
    return safe.to_csv(index=False, lineterminator="\n", float_format=places)


def rounded(weights: pd.Series, decimals: int = WEIGHT_DECIMALS) -> pd.Series:
    """Rounded so that they still add up to 1: the largest remainders round up."""
    exact = weights.to_numpy() * 10**decimals
    units = np.floor(exact + 1e-6)
    short = round(10**decimals - units.sum())
    units[np.argsort(units - exact, kind="stable")[:short]] += 1
    return pd.Series(units / 10**decimals, index=weights.index, name="weight")


def allocation(
    solution: Solution, universe: Universe, decimals: int = WEIGHT_DECIMALS
) -> pd.DataFrame:
    """The assets held, largest first, with their names and sectors where known."""
    weights = rounded(solution.weights, decimals)
    weights = weights[weights > 0].sort_values(ascending=False, kind="stable")
    known = universe.assets.filter(["name", "sector"]).reindex(weights.index)
    return pd.concat([weights, known], axis=1).rename_axis("asset").reset_index()


def allocation_csv(solution: Solution, universe: Universe) -> str:
    return to_csv(allocation(solution, universe), WEIGHT_DECIMALS)


def readable_allocation(solution: Solution, universe: Universe) -> pd.DataFrame:
    table = allocation(solution, universe, decimals=4).fillna("")
    return table.assign(weight=table["weight"].map("{:.2%}".format)).rename(columns=str.capitalize)


def allocations_csv(solutions: Mapping[str, Solution]) -> str:
    """Assets down and portfolios across. Each column adds up to 1."""
    weights = pd.DataFrame({name: rounded(each.weights) for name, each in solutions.items()})
    held = weights[weights.max(axis=1) > 0].fillna(0.0)
    return to_csv(held.reset_index(names="asset", allow_duplicates=True), WEIGHT_DECIMALS)


def goal_table(solution: Solution, period: str) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Goal": result.goal.title,
            "Value": result.goal.criterion.unit.show(result.value, period),
            "Hoped for": show_level(result.aspiration, result.goal.criterion.unit),
            "Worst acceptable": show_level(result.limit, result.goal.criterion.unit),
            "Satisfaction": f"{result.satisfaction:.1%}",
        }
        for result in solution.goals
    )
