"""Results as tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fuzzyport_core.account.ledger import Ledger
from fuzzyport_core.analysis.evidence.backtest import Rebalance
from fuzzyport_core.analysis.evidence.holdout import Holdout
from fuzzyport_core.analysis.evidence.limit_record import LimitRecord
from fuzzyport_core.analysis.portfolio.verdict import show_level
from fuzzyport_core.constraints.bounds import Bound
from fuzzyport_core.criteria.drawdowns import with_fall
from fuzzyport_core.market.statistics import FIGURE_LABELS
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.constraints import Constraints, Group
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.solution import GoalResult, LimitResult, Solution
from fuzzyport_core.notes.evidence import NOT_TESTED, tally
from fuzzyport_core.session.reporting.csv_text import to_csv
from fuzzyport_core.solving.standing import limit_of

WEIGHT_DECIMALS = 6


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
    """With an account: today's weights and both sums of money, and what is outside."""
    table, ledger = allocation(solution, universe, decimals=4).set_index("asset"), universe.ledger
    if not (solution.today and ledger):
        table["weight"] = table["weight"].map("{:.2%}".format)
        return table.fillna("").reset_index().rename(columns=str.capitalize)
    today = solution.today.weights[solution.today.weights != 0].sort_values(ascending=False)
    names = table.index.union(today.index, sort=False)
    shown = universe.assets.filter(["name", "sector"]).reindex(names).rename(columns=str.capitalize)
    for label, weights in (("Today", today), ("Proposed", solution.weights)):
        weights = weights.reindex(names, fill_value=0.0)
        shown[label] = weights.map("{:.2%}".format)
        shown[f"{label}, in money"] = (weights * ledger.to_allocate).map(ledger.money)
    for symbol, value in ledger.outside.items():
        shown.loc[f"{symbol} (outside)", ["Today, in money", "Proposed, in money"]] = ledger.money(
            value
        )
    return shown.fillna("").reset_index(names="Asset")


def allocation_in_money(solution: Solution, universe: Universe, amount: float) -> pd.DataFrame:
    table = readable_allocation(solution, universe)
    if "Weight" in table:
        table["In money"] = [
            f"{amount * weight:,.2f}" for weight in solution.weights[table["Asset"]]
        ]
    return table


def outside_table(ledger: Ledger) -> pd.DataFrame:
    left = [each for each in ledger.entries if each.treatment == "leave"]
    return pd.DataFrame(
        {
            "Outside": [each.symbol for each in left],
            "Name": [each.position.name or "" for each in left],
            "Value": [ledger.money(each.value) for each in left],
        }
    )


def constraint_table(solution: Solution) -> pd.DataFrame:
    """Each group and bound, with the figure achieved and today's."""

    def figures(limits: Sequence[LimitResult]) -> list[str]:
        return [
            "" if on_purchases(each) else each.shown if each.held else f"{each.shown} (broken)"
            for each in limits
        ]

    def on_purchases(limit: LimitResult) -> bool:
        """The group's weight says nothing of such a limit."""
        return (limit.min, limit.max, [*limit.counts]) == (None, None, ["buy_up_to"])

    columns = {
        "Limit on": [each.label for each in solution.limits],
        "Allowed": [each.ends for each in solution.limits],
    }
    if solution.today:
        columns["Today"] = figures(solution.today.limits)
    return pd.DataFrame(
        columns | {"Proposed" if solution.today else "Achieved": figures(solution.limits)}
    )


def rule_table(solution: Solution, constraints: Constraints, universe: Universe) -> pd.DataFrame:
    """The groups and bounds, and then the rows that other rules have."""
    table = constraint_table(solution)
    portfolios = [*([solution.today.weights] if solution.today else []), solution.weights]
    allowed = constraints.restrictions(universe)
    rows = [
        row
        for kind, rules in constraints.by_kind(universe).items()
        for row in kind.report_rows(rules, portfolios, allowed)
    ]
    return pd.concat([table, pd.DataFrame(rows, columns=table.columns)], ignore_index=True)


def record_table(limits: Sequence[LimitRecord | None], constraints: Constraints) -> pd.DataFrame:
    rules: list[Group | Bound] = [*constraints.groups, *constraints.bounds]
    promised = [limit_of(rule, 0.0) for rule in rules]
    return pd.DataFrame(
        {
            "Limit on": limit.label,
            "Allowed": limit.ends,
            "Held in": tally(record.windows, "window") if record else NOT_TESTED,
            "At worst": record.worst.shown if record else "",
        }
        for record, limit in zip(limits, promised, strict=True)
    )


def holdout_limits(checked: Holdout) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Limit on": promised.label,
            "Allowed": promised.ends,
            "Promised": promised.shown,
            "Delivered": later.shown if later else "",
            "Held": NOT_TESTED if later is None else "Yes" if later.held else "No",
        }
        for promised, later in zip(checked.solution.limits, checked.limits, strict=True)
    )


def performance_table(summary: pd.DataFrame) -> pd.DataFrame:
    """A backtest's summary in words and percent."""
    shown = {
        label: summary[name].map(
            ("{:.2f}" if name == "sharpe" else "{:.1%}").format, na_action="ignore"
        )
        for name, label in FIGURE_LABELS.items()
    }
    return pd.DataFrame(shown).fillna("")


def limits_table(goals: Sequence[Goal], rebalances: Sequence[Rebalance]) -> pd.DataFrame:
    held = [tally(each, "window") for each in zip(*(r.held for r in rebalances), strict=True)]
    return pd.DataFrame({"Goal": [goal.title for goal in goals], "Its limit held in": held})


def holdout_table(checked: Holdout, period: str) -> pd.DataFrame:
    def shown(result: GoalResult, value: float | None) -> str:
        return "not measurable" if value is None else result.unit.show(value, period)

    rows = zip(
        checked.solution.goals, checked.delivered, checked.equal_weight, checked.held, strict=True
    )
    table = pd.DataFrame(
        {
            "Goal": result.goal.title,
            "Promised": shown(result, result.value),
            "Worst acceptable": show_level(result.limit, result.unit),
            "Delivered": shown(result, value),
            "Limit held": {True: "Yes", False: "No", None: NOT_TESTED}[held],
            "Equal weight delivered": shown(result, even),
        }
        for result, value, even, held in rows
    )
    if checked.today:
        today = list(map(shown, checked.solution.goals, checked.today))
        table.insert(table.shape[1] - 1, "Today's weights delivered", today)
    return table


def goal_table(solution: Solution, period: str, automatic: str = "") -> pd.DataFrame:
    """`automatic` marks the levels that the investor did not give."""
    table = pd.DataFrame(
        {
            "Goal": result.goal.title,
            "Proposed" if solution.today else "Value": with_fall(
                result.unit.show(result.value, period), result.details
            ),
            "Hoped for": show_level(result.aspiration, result.unit)
            + (automatic if result.goal.aspiration is None else ""),
            "Worst acceptable": show_level(result.limit, result.unit)
            + (automatic if result.goal.limit is None and result.goal.tolerance is None else ""),
            "Satisfaction": f"{result.satisfaction:.1%}",
        }
        for result in solution.goals
    )
    if solution.today:
        table["Today"] = [
            f"{result.unit.show(now.value)} ({now.satisfaction:.1%})"
            for result, now in zip(solution.goals, solution.today.goals, strict=True)
        ]
    return table
