"""The constraints as named rules, and the set of portfolios that they allow."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fuzzyport_core._text import listed, lowered, percent, unknown
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.account.account import symbol_key
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.return_to_variance import surplus
from fuzzyport_core.criteria.shapes import Linear
from fuzzyport_core.errors import InfeasibleError, InputError
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.asset_table import label_key, numeric_column, spellings
from fuzzyport_core.market.today import position_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.constraints import Bound, Constraints, Group
from fuzzyport_core.solving.basis.holdings import Holdings, Quota
from fuzzyport_core.solving.basis.program import Program, Row
from fuzzyport_core.solving.basis.simplex import DUST

#: Without a least holding, a count of holdings could be met with dust.
DEFAULT_LEAST_HOLDING = 0.001
_COLUMNS = (
    ("min_weight", 1, "least weights"),
    ("max_weight", -1, "caps"),
    ("min_holding", 1, "least holdings"),
)
_ON_HOLDINGS = {
    "min_assets",
    "max_assets",
    "min_holding",
    "min_holding column",
    "fixed_cost_budget",
}


@dataclass(frozen=True, eq=False)
class Rule:
    """One side of one constraint, with the name that messages call it by."""

    key: str
    name: str
    #: 1 for a least value, -1 for a greatest.
    sign: int
    #: None for a column of per-asset values.
    value: float | None = None
    show: Callable[[float], str] = percent
    #: What it limits, for a rule on a function of the weights.
    formula: Formula | None = None
    #: Where its value stands in the constraints, if not under its key.
    path: tuple[str | int, ...] = ()
    #: For a rule that holds positions where they are, the weight of each. The others have NaN.
    held_at: Floats | None = None
    #: For a rule on how many of a group are held, its assets.
    members: Mask | None = None

    def __str__(self) -> str:
        return self.name if self.value is None else f"{self.name} ({self.show(self.value)})"


def _plain(value: float) -> str:
    return f"{value:,.6g}"


def rules_of(universe: Universe, constraints: Constraints) -> tuple[Rule, ...]:
    ratio = constraints.min_return_to_variance
    simple = (
        Rule("min_weight", "the least weight per asset", 1, constraints.min_weight or None),
        Rule("max_weight", "the cap per asset", -1, constraints.max_weight),
        Rule("min_assets", "the least number of holdings", 1, constraints.min_assets, _plain),
        Rule("max_assets", "the greatest number of holdings", -1, constraints.max_assets, _plain),
        Rule("min_holding", "the least holding", 1, constraints.min_holding or None),
        Rule(
            "fixed_cost_budget", "the fixed-cost budget", -1, constraints.fixed_cost_budget, _plain
        ),
    )
    rules = [rule for rule in simple if rule.value is not None]
    if ratio:
        name, path = "the return-to-variance floor", ("min_return_to_variance", "ratio")
        rules.append(Rule(ratio.variance, name, 1, ratio.ratio, _plain, path=path))
    for column, sign, noun in _COLUMNS:
        if not np.isnan(own := _per_asset(universe, column)).all():
            given = pd.Series(own, universe.names).dropna()
            each = listed((f"{name} {percent(value)}" for name, value in given.items()), most=4)
            rules.append(Rule(f"{column} column", f"the asset table's {noun} ({each})", sign))
    rules += _account_rules(universe, constraints)
    for index, group in enumerate(constraints.groups):
        members = Linear(members_of(universe, group))
        rules += _ends(group, ("groups", index), f"weight in {group.value}", members, percent)
        for key, sign, word in (("min_assets", 1, "least"), ("max_assets", -1, "greatest")):
            if (count := getattr(group, key)) is not None and (count or sign < 0):
                name, place = (
                    f"the {word} number of holdings in {group.value}",
                    ("groups", index, key),
                )
                rules.append(
                    Rule(key, name, sign, count, _plain, path=place, members=members.figures > 0)
                )
    for index, bound in enumerate(constraints.bounds):
        criterion = bound.criterion
        formula, name = criterion.formula(universe), lowered(criterion.title)
        rules += _ends(bound, ("bounds", index), name, formula, criterion.unit.show)
    return tuple(rules)


def kept_assets(universe: Universe, names: Sequence[str]) -> list[str]:
    """The assets behind these names, which may be the broker's. What is outside stays anyway."""
    if not names:
        return []
    position_weights(universe, "Keeping a position")
    assert universe.ledger is not None
    entries = universe.ledger.entries
    held = {symbol_key(name): e for e in entries for name in (e.symbol, e.asset) if name}
    for name in names:
        entry = held.get(symbol_key(name))
        if entry is None and name in universe.names:
            raise InputError(
                f"The account holds no {name} to keep. Take it off the kept positions."
            )
        if entry is None:
            raise InputError(unknown("position", name, (e.asset or e.symbol for e in entries)))
        if entry.treatment == "sell":
            raise InputError(f"{name} is both to be kept and to be sold. Choose one.")
    return list(dict.fromkeys(filter(None, (held[symbol_key(name)].asset for name in names))))


def _account_rules(universe: Universe, constraints: Constraints) -> list[Rule]:
    rules = []
    for asset in kept_assets(universe, constraints.keep):
        weights = np.where(universe.names == asset, position_weights(universe, "Keeping"), np.nan)
        rules.append(
            Rule("keep", f"the kept {asset} ({percent(np.nansum(weights))})", 1, held_at=weights)
        )
    if constraints.no_selling:
        weights = position_weights(universe, "Not selling")
        if weights.sum() > 1 + 1e-10:
            raise InfeasibleError(
                "The account's cash is below zero, which only a sale can mend. Allow selling."
            )
        rules.append(
            Rule(
                "no_selling",
                "the rule not to sell",
                1,
                held_at=np.where(weights > 0, weights, np.nan),
            )
        )
    return rules


def _ends(
    limits: Group | Bound,
    path: tuple[str, int],
    name: str,
    formula: Formula,
    show: Callable[[float], str],
) -> list[Rule]:
    ends = (("min", limits.min, 1, "floor"), ("max", limits.max, -1, "ceiling"))
    return [
        Rule("formula", f"the {word} on {name}", sign, value, show, formula, (*path, end))
        for end, value, sign, word in ends
        if value is not None
    ]


@dataclass(frozen=True, eq=False)
class Region:
    """A program without an objective, and the holding rules beside it."""

    program: Program
    holdings: Holdings | None
    rules: tuple[Rule, ...]
    notes: tuple[str, ...]

    @classmethod
    def of(cls, universe: Universe, rules: Sequence[Rule]) -> "Region":
        given = {rule.key: rule.value for rule in rules if rule.members is None}

        def bounds(column: str, loosest: float) -> Floats:
            own, value = _per_asset(universe, column), given.get(column)
            general = loosest if value is None else value
            return np.where(np.isnan(own), general, own if f"{column} column" in given else loosest)

        lower, upper = bounds("min_weight", 0.0), bounds("max_weight", 1.0)
        lower = np.where(lower < DUST, 0.0, lower)
        floors = tuple(row for rule in rules if (row := floor_of(universe, rule)))
        holdings, notes = _holdings(universe, given, [r for r in rules if r.members is not None])
        for rule in sorted(rules, key=lambda rule: rule.key == "keep"):
            if rule.held_at is not None:
                # What may not be sold stays, above the cap or below the least holding.
                at, held = (
                    np.where(rule.held_at < 2 * DUST, 0.0, rule.held_at),
                    ~np.isnan(rule.held_at),
                )
                lower = np.where(held, at if rule.key == "keep" else np.maximum(lower, at), lower)
                upper = np.where(held, at if rule.key == "keep" else np.maximum(upper, at), upper)
                if holdings:
                    least = np.where(at > 0, np.minimum(holdings.least, at), holdings.least)
                    holdings = replace(holdings, least=least)
        if holdings:
            upper = np.where(upper < holdings.least, 0.0, upper)
        notes += [note for row in floors for note in row.formula.notes]
        return cls(Program((), floors, lower, upper), holdings, tuple(rules), tuple(notes))


def weight_bounds(universe: Universe, constraints: Constraints) -> tuple[Floats, Floats]:
    """Each asset's least weight and its cap, before any allowance for what is held."""
    lower, upper = (
        np.nan_to_num(_per_asset(universe, column), nan=loosest if general is None else general)
        for column, general, loosest in (
            ("min_weight", constraints.min_weight, 0.0),
            ("max_weight", constraints.max_weight, 1.0),
        )
    )
    return lower, upper


def floor_of(universe: Universe, rule: Rule) -> Row | None:
    """The rule as a row that must not be negative, if it is that kind of rule."""
    if rule.value is None:
        return None
    if rule.path[:1] == ("min_return_to_variance",):
        return Row.beyond(surplus(universe, rule.value, rule.key), 1, 0.0)
    return Row.beyond(rule.formula, rule.sign, rule.value) if rule.formula else None


def _holdings(
    universe: Universe, given: dict[str, float | None], of_groups: Sequence[Rule]
) -> tuple[Holdings | None, list[str]]:
    if not (given.keys() & _ON_HOLDINGS or of_groups):
        return None, []
    count, budget = len(universe.names), given.get("fixed_cost_budget")
    fewest, notes = int(given.get("min_assets") or 1), []
    least = np.full(count, given.get("min_holding") or 0.0)
    if "min_holding column" in given:
        own = _per_asset(universe, "min_holding")
        least = np.where(np.isnan(own), least, own)
    quotas = tuple(
        Quota(rule.members, *((rule.value, math.inf) if rule.sign > 0 else (0, rule.value)))
        for rule in of_groups
        if rule.members is not None and rule.value is not None
    )
    wanted = np.any([np.full(count, fewest > 1), *(q.members for q in quotas if q.fewest)], axis=0)
    if (unset := wanted & (least == 0)).any():
        least[unset] = usual = min(DEFAULT_LEAST_HOLDING, 1 / count)
        notes.append(f"No least holding was set, so an asset counts as held from {percent(usual)}.")
    costs = np.zeros(count) if budget is None else estimates.column(universe, "fixed_cost")
    if (costs < 0).any():
        raise InputError(
            f"The fixed cost of {universe.names[int(costs.argmin())]} is negative. Correct it."
        )
    most = int(given.get("max_assets") or count)
    budget = math.inf if budget is None else budget
    least = np.where(least > 0, np.maximum(least, 2 * DUST), 0.0)
    return Holdings(fewest, most, least, costs, budget, quotas), notes


def chooses_holdings(universe: Universe, constraints: Constraints) -> bool:
    """Whether the problem is an integer one, by its constraints or by the asset table."""
    table = universe.assets
    per_asset = "min_holding" in table and bool(table["min_holding"].notna().any())
    return constraints.on_holdings or per_asset


def _per_asset(universe: Universe, column: str) -> Floats:
    """NaN where the asset table gives none."""
    if column not in (table := universe.assets):
        return np.full(len(table), np.nan)
    values = numeric_column(table, column)
    wrong = values[(values < 0) | (values > 1)]
    if len(wrong):
        raise InputError(
            f"In the asset table, {column} of {wrong.index[0]} is {wrong.iloc[0]:g}. "
            "Give a fraction from 0 to 1: 0.25 for 25%."
        )
    return np.asarray(values)


def members_of(universe: Universe, group: Group) -> Floats:
    key = ("members", group.column, str(group.value))
    return universe.memo.get(key, lambda: _members(universe, group))


def _members(universe: Universe, group: Group) -> Floats:
    table = universe.assets
    if group.column not in table:
        raise InputError(unknown("column", group.column, table.columns))
    labels = table[group.column]
    written = spellings(labels).get(label_key(group.value), [])
    members = ((labels == group.value) | labels.astype(str).isin(written)).fillna(False)
    if not members.any():
        raise InputError(unknown(f"{group.column} group", group.value, labels.dropna().unique()))
    return np.asarray(members, dtype=float)
