"""Several solutions side by side."""

import contextlib
from collections.abc import Mapping, Sequence

import pandas as pd

from fuzzyport_core._text import listed
from fuzzyport_core.analysis.portfolio.verdict import STATUS_LABELS
from fuzzyport_core.criteria.averages import Beta, DividendYield, Return
from fuzzyport_core.criteria.base import MONEY, Criterion
from fuzzyport_core.criteria.tax import TaxOnGains
from fuzzyport_core.criteria.variance import Volatility
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.solution import Solution

#: Shown for every portfolio, so that those of different models can be compared.
YARDSTICKS = (Return(), Volatility(), DividendYield(), Beta())


def goal_labels(solution: Solution) -> list[str]:
    return labels_of([result.goal for result in solution.goals])


def labels_of(goals: Sequence[Goal]) -> list[str]:
    """Each goal's name, the same whatever its probability, and told apart from a twin."""
    names = [
        goal.criterion.label if "probability" in dict(goal.criterion) else goal.title
        for goal in goals
    ]
    return [f"{name} ({k + 1})" if name in names[:k] else name for k, name in enumerate(names)]


def side_by_side(solved: Mapping[str, tuple[Universe, Solution]]) -> pd.DataFrame:
    """One column of figures, as text, for each portfolio."""
    columns = {}
    for name, (universe, solution) in solved.items():
        cells = {"Score": f"{solution.score:.1%}", "Standing": STATUS_LABELS[solution.status]}
        for label, result in zip(goal_labels(solution), solution.goals, strict=True):
            value = result.unit.show(result.value, universe.period)
            cells[label] = f"{value} · {result.satisfaction:.0%} satisfied"
        alike = yardsticks(universe, solution)
        columns[name] = pd.Series(cells | {k: v for k, v in alike.items() if k not in cells})
    table = pd.concat(columns, axis=1, sort=False).fillna("")
    return table.loc[[*table.index.drop("Holdings"), "Holdings"]]


def yardsticks(universe: Universe, solution: Solution) -> dict[str, str]:
    """By label, the figures that any two portfolios can be compared by."""
    cells = {}
    for criterion in YARDSTICKS:
        with contextlib.suppress(InputError):
            value = measured(universe, criterion, solution.weights)
            cells[criterion.label] = criterion.unit.show(value, universe.period)
    held = {"Holdings": str(int((solution.weights > 0).sum()))}
    return cells | cost_cells(universe, solution) | held


def measured(universe: Universe, criterion: Criterion, weights: pd.Series) -> float:
    """Raises `InputError` if the data lacks what the criterion needs, or an asset that is held."""
    ordered = universe.by_name
    if len(gone := weights.index[weights > 0].difference(ordered.names)):
        raise InputError(f"The data no longer has {listed(gone)}.")
    x = weights.reindex(ordered.names, fill_value=0.0).to_numpy(dtype=float)
    return float(criterion.formula(ordered).value(x))


def with_weights(figures: pd.DataFrame, weights: pd.DataFrame) -> pd.DataFrame:
    """Each asset's column has its name, unless one of the figures has taken that."""
    taken, names = {*figures.columns, *weights.columns}, {}
    for asset in weights.columns.intersection(figures.columns):
        names[asset] = asset
        while names[asset] in taken:
            names[asset] += " (asset)"
    return pd.concat([figures, weights.rename(columns=names)], axis=1).rename_axis(columns=None)


def cost_cells(universe: Universe, solution: Solution) -> dict[str, str]:
    """What getting there takes, by label. Nothing without an account."""
    if (change := solution.change) is None:
        return {}
    sums = {"Sold": change.sold, TaxOnGains.label: change.tax}
    show = MONEY.of(universe.account_currency).show
    return {label: show(amount) for label, amount in sums.items() if amount is not None}


def largest_holdings(weights: pd.Series, most: int = 4) -> str:
    held = weights[weights > 0].nlargest(most)
    more = f" and {count} more" if (count := int((weights > 0).sum()) - len(held)) else ""
    return ", ".join(f"{name} {weight:.0%}" for name, weight in held.items()) + more


def weights_of(solutions: Mapping[str, Solution]) -> pd.DataFrame:
    """Portfolios by assets."""
    return pd.DataFrame({name: each.weights for name, each in solutions.items()}).fillna(0.0).T
