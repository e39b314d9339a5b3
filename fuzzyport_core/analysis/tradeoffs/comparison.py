"""Several solutions side by side."""

import contextlib
from collections.abc import Mapping, Sequence

import pandas as pd

from fuzzyport_core.analysis.portfolio.verdict import STATUS_LABELS
from fuzzyport_core.criteria.averages import Beta, DividendYield, Return
from fuzzyport_core.criteria.base import MONEY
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
        ordered = universe.by_name
        x = solution.weights[ordered.names].to_numpy()
        for criterion in YARDSTICKS:
            with contextlib.suppress(InputError):
                value = criterion.unit.show(criterion.formula(ordered).value(x), universe.period)
                cells.setdefault(criterion.label, value)
        cells |= {k: v for k, v in cost_cells(universe, solution).items() if k not in cells}
        columns[name] = pd.Series(cells | {"Holdings": str(int((solution.weights > 0).sum()))})
    table = pd.concat(columns, axis=1, sort=False).fillna("")
    return table.loc[[*table.index.drop("Holdings"), "Holdings"]]


def cost_cells(universe: Universe, solution: Solution) -> dict[str, str]:
    """What getting there takes, by label. Nothing without an account."""
    if (change := solution.change) is None:
        return {}
    sums = {"Sold": change.sold, TaxOnGains.label: change.tax}
    show = MONEY.of(universe.account_currency).show
    return {label: show(amount) for label, amount in sums.items() if amount is not None}


def weights_of(solutions: Mapping[str, Solution]) -> pd.DataFrame:
    """Portfolios by assets."""
    return pd.DataFrame({name: each.weights for name, each in solutions.items()}).fillna(0.0).T
