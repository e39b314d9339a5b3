"""Results as tables, and tables as CSV that a spreadsheet cannot mistake for formulas."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from fuzzyport_core.analysis.holdout import Holdout
from fuzzyport_core.analysis.orders import Orders
from fuzzyport_core.analysis.verdict import show_level
from fuzzyport_core.market.statistics import FIGURE_LABELS
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.solution import GoalResult, Solution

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


def orders_csv(placed: Orders) -> str:
    table = placed.table[placed.table["shares"] != 0]
    written = {
        "asset": table.index,
        "action": np.where(table["shares"] > 0, "buy", "sell"),
        "shares": table["shares"].abs().map("{:.12g}".format),
        "price": table["price"],
        "amount": table["amount"].abs().round(6),
        "fee": table["fee"].round(6),
    }
    return to_csv(pd.DataFrame(written))


def performance_table(summary: pd.DataFrame) -> pd.DataFrame:
    """A backtest's summary in words and percent."""
    shown = {
        label: summary[name].map(
            ("{:.2f}" if name == "sharpe" else "{:.1%}").format, na_action="ignore"
        )
        for name, label in FIGURE_LABELS.items()
    }
    return pd.DataFrame(shown).fillna("")


def limits_table(goals: Sequence[Goal], shares: Sequence[float | None]) -> pd.DataFrame:
    held = ["not measurable" if share is None else f"{share:.0%} of windows" for share in shares]
    return pd.DataFrame({"Goal": [goal.title for goal in goals], "Its limit held in": held})


def holdout_table(checked: Holdout, period: str) -> pd.DataFrame:
    def shown(result: GoalResult, value: float | None) -> str:
        return "not measurable" if value is None else result.goal.criterion.unit.show(value, period)

    rows = zip(
        checked.solution.goals, checked.delivered, checked.equal_weight, checked.held, strict=True
    )
    return pd.DataFrame(
        {
            "Goal": result.goal.title,
            "Promised": shown(result, result.value),
            "Worst acceptable": show_level(result.limit, result.goal.criterion.unit),
            "Delivered": shown(result, value),
            "Limit held": {True: "Yes", False: "No", None: ""}[held],
            "Equal weight delivered": shown(result, even),
        }
        for result, value, even, held in rows
    )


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
