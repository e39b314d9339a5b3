"""A kept attempt, and how it differs from another."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fuzzyport_core._text import counted, listed, lowered, percent
from fuzzyport_core.account.money import show_roughly
from fuzzyport_core.analysis.portfolio.change_words import rates_in_words
from fuzzyport_core.analysis.portfolio.verdict import show_level, show_margin, show_option
from fuzzyport_core.analysis.tradeoffs.comparison import goal_labels, measured
from fuzzyport_core.analysis.tradeoffs.steering import gain
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast.choice import RATE_FIELDS, Forecast
from fuzzyport_core.model.goal import ends
from fuzzyport_core.model.method import LEVEL_LABELS, METHOD_LABELS
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import GoalResult, Solution
from fuzzyport_core.session.answers.answers import MODEL_LABELS
from fuzzyport_core.session.state.setup import Setup


@dataclass(frozen=True, eq=False)
class Round:
    name: str
    note: str
    setup: Setup

    @property
    def problem(self) -> Problem:
        return self.setup.problem

    @property
    def solution(self) -> Solution:
        return self.setup.solution


def changes(before: Setup, after: Setup) -> list[str]:
    """What the investor changed between two solved setups."""
    found = _data_changes(before, after)
    if before.model != after.model:
        found.append(f"Model: {MODEL_LABELS[after.model]}")
    pairs, removed, added = _matched(before.solution, after.solution)
    if before.model == after.model:
        found += [f"Goal removed: {lowered(name)}" for name in removed]
        found += [f"Goal added: {lowered(name)}" for name in added]
    for name, old, new in pairs:
        found += [f"{name}: {change}" for change in _goal_changes(old, new)]
    was, now = before.problem.method, after.problem.method
    if (was.name, was.as_published) != (now.name, now.as_published):
        published = ", as published" if now.as_published else ""
        found.append(f"Method: {lowered(METHOD_LABELS[now.name])}{published}")
    if was.tau != now.tau and was.name == now.name == "compensatory":
        found.append(f"Balance τ {percent(was.tau)} → {percent(now.tau)}")
    if was.levels != now.levels:
        found.append(f"Automatic levels: {lowered(LEVEL_LABELS[now.levels])}")
    if was.good_enough != now.good_enough:
        found.append(
            f"Good enough: {show_margin(was.good_enough)} → {show_margin(now.good_enough)}"
        )
    if was.trading_cost != now.trading_cost:
        found.append(f"Trading cost {percent(was.trading_cost)} → {percent(now.trading_cost)}")
    if before.problem.tax != after.problem.tax:
        found.append(f"Tax rates: {rates_in_words(after.problem.tax)}")
    found += _forecast_changes(before.problem.forecast, after.problem.forecast)
    if before.problem.constraints != after.problem.constraints:
        found += _rule_changes(before, after)
    if before.answers.life != after.answers.life:
        found.append("The plan changed")
    return found


def movements(before: Setup, after: Setup, most: int = 4) -> list[str]:
    """What moved in the answer: what gained, what lost, and the holdings that moved most."""
    sides: dict[bool | None, list[str]] = {True: [], False: [], None: []}
    for name, old, new in _matched(before.solution, after.solution)[0]:
        was, now, alike = new.unit.show(old.value), new.unit.show(new.value), new.value
        # At another δ, ρ or probability, or under another forecast, the figure means something
        # else. What was gained is then told by the earlier measure.
        if old.goal.criterion != new.goal.criterion or before.universe is not after.universe:
            alike = old.value
            with suppress(InputError):
                alike = measured(before.universe, old.goal.criterion, after.solution.weights)
        anew = new.unit.show(alike) != now
        if anew and was != now:
            sides[None].append(f"{lowered(name)} {was} → {now}")
        if new.unit.show(alike) != was:
            how = ", measured as before," if anew else ""
            sides[gain(old, alike) > 0].append(
                f"{lowered(name)}{how} {was} → {new.unit.show(alike)}"
            )
    first, second = before.solution.change, after.solution.change
    if first and second:
        costs = {"sales": (first.sold, second.sold), "tax": (first.tax, second.tax)}
        for name, (cost, new_cost) in costs.items():
            if cost is not None and new_cost is not None and not _is_goal(name, after.solution):
                was, now = (show_roughly(each, None) for each in (cost, new_cost))
                if was != now:
                    sides[new_cost < cost].append(f"{name} {was} → {now}")
    shifts = after.solution.weights.sub(before.solution.weights, fill_value=0)
    largest = shifts[shifts.abs().nlargest(most).index]
    moved = [
        f"{name} {format(100 * shift, '+.1f').replace('-', '−')}"
        for name, shift in largest.items()
        if abs(shift) >= 5e-4
    ]
    parts = {"Measured anew": sides[None], "Gained": sides[True], "Lost": sides[False]}
    parts["Weights, in points"] = moved
    return [f"{words}: {', '.join(items)}" for words, items in parts.items() if items]


def _is_goal(criterion: str, solution: Solution) -> bool:
    return any(result.criterion == criterion for result in solution.goals)


def why_incomparable(first: Setup, second: Setup) -> str | None:
    """Why the two scores do not compare, or None if they do."""
    pairs, removed, added = _matched(first.solution, second.solution)
    if removed or added or any(old.goal.direction != new.goal.direction for _, old, new in pairs):
        return "their goals differ"
    if _data_changes(first, second):
        return "their data differs"
    if first.problem.forecast != second.problem.forecast:
        return "their forecasts differ"
    methods = {
        (each.problem.method.name, each.problem.method.as_published) for each in (first, second)
    }
    if len(methods) > 1 and methods != {("max_min", False), ("weighted_max_min", False)}:
        return "their methods differ"
    if moved := [lowered(name) for name, old, new in pairs if not _same_levels(old, new)]:
        return f"the levels of {listed(moved)} differ"
    if bent := [lowered(name) for name, old, new in pairs if old.goal.curve != new.goal.curve]:
        return f"the curves of {listed(bent)} differ"
    return None


def comparability(rounds: Sequence[Round]) -> list[str]:
    """What to bear in mind when reading these rounds' scores against the first one's."""
    if len(rounds) < 2:
        return []
    first, reasons = rounds[0], dict[str, list[str]]()
    for other in rounds[1:]:
        if reason := why_incomparable(first.setup, other.setup):
            reasons.setdefault(reason, []).append(other.name)
    if reasons:
        return [
            f"The score of {first.name} does not compare with that of {listed(names, last='or')}: "
            f"{reason}.{' Pin the levels to keep them alike.' if 'levels' in reason else ''}"
            for reason, names in reasons.items()
        ]
    balances = {(r.problem.method.tau, *(goal.weight for goal in r.problem.goals)) for r in rounds}
    caveat = ""
    if len(balances) > 1:
        caveat = ", though their weights or τ balance the goals differently"
    if len({tuple(goal.criterion for goal in r.problem.goals) for r in rounds}) > 1:
        caveat = ". But their δ, ρ or probabilities differ, and a surer round scores less for it"
    return [f"These rounds have the same levels, so their scores compare{caveat}."]


def settings_table(rounds: Sequence[Round]) -> pd.DataFrame:
    """The weights, options and τ in which the rounds differ, a column for each round."""
    columns: dict[str, dict[str, str]] = {}
    for each in rounds:
        method, cells = each.problem.method, columns.setdefault(each.name, {})
        for name, goal in zip(goal_labels(each.solution), each.problem.goals, strict=True):
            cells[f"{name}: weight"] = f"{goal.weight:g}"
            for option, _ in goal.criterion:
                label = lowered(goal.criterion.option_label(option))
                cells[f"{name}: {label}"] = show_option(goal.criterion, option)
        if method.name == "compensatory":
            cells["Balance τ"] = percent(method.tau)
    table = pd.DataFrame(columns)
    return table[table.nunique(axis=1) > 1].fillna("")


def _matched(
    before: Solution, after: Solution
) -> tuple[list[tuple[str, GoalResult, GoalResult]], list[str], list[str]]:
    """The goals that both have, those that only the first has, and those that only the second."""
    old, new = (dict(zip(goal_labels(each), each.goals, strict=True)) for each in (before, after))
    shared = [(name, old[name], result) for name, result in new.items() if name in old]
    return (
        shared,
        [name for name in old if name not in new],
        [name for name in new if name not in old],
    )


def _same_levels(old: GoalResult, new: GoalResult) -> bool:
    was, now = (np.array([*ends(each.aspiration), *ends(each.limit)]) for each in (old, new))
    return bool(np.abs(was - now).max() <= 1e-6 * (np.ptp(was) or np.abs(was).max()))


def _goal_changes(old: GoalResult, new: GoalResult) -> list[str]:
    criterion, found = new.goal.criterion, []
    for option, value in criterion:
        if getattr(old.goal.criterion, option, value) != value:
            was, now = (show_option(each, option) for each in (old.goal.criterion, criterion))
            found.append(f"{lowered(criterion.option_label(option))} {was} → {now}")
    if old.goal.direction != new.goal.direction:
        found.append("direction changed")
    if old.goal.curve != new.goal.curve:
        found.append(f"curve {old.goal.curve or 'straight'} → {new.goal.curve or 'straight'}")
    if old.goal.weight != new.goal.weight:
        found.append(f"weight {old.goal.weight:g} → {new.goal.weight:g}")
    for field, words in _level_moves(old, new).items():
        if any(getattr(old.goal, k) != getattr(new.goal, k) for k in (field, "tolerance")):
            found.append(words)
    return found


def _level_moves(old: GoalResult, new: GoalResult) -> dict[str, str]:
    moves = {}
    for field, label in (("aspiration", "hoped for"), ("limit", "worst acceptable")):
        was, now = (show_level(getattr(each, field), new.unit) for each in (old, new))
        if was != now:
            moves[field] = f"{label} {was} → {now}"
    return moves


def _rule_changes(before: Setup, after: Setup) -> list[str]:
    old, new = (s.problem.constraints.by_kind(s.universe.by_name) for s in (before, after))
    return [change for kind in new for change in kind.changes(old[kind], new[kind])]


def _forecast_changes(was: Forecast, now: Forecast) -> list[str]:
    found = [f"Forecast: {now.name}"] if was.name != now.name else []
    if was.risk_aversion != now.risk_aversion:
        found.append(f"Risk aversion {was.risk_aversion:g} → {now.risk_aversion:g}")
    for name in RATE_FIELDS if was.name == now.name else ():
        if (rate := getattr(now, name)) != getattr(was, name):
            words = name.replace("_", " ").capitalize()
            found.append(f"{words}: {'typical' if rate is None else percent(rate)}")
    old, new = ({str(view): view.confidence for view in each.views} for each in (was, now))
    found += [f"View removed: {view}" for view in old if view not in new]
    return found + [
        f"View: {view}, {percent(sure)} sure" for view, sure in new.items() if old.get(view) != sure
    ]


def _data_changes(before: Setup, after: Setup) -> list[str]:
    was, now = before.selection.account, after.selection.account
    reserve = f"Reserve {was.reserve:,.0f} → {now.reserve:,.0f}"
    found = [reserve] if was.reserve != now.reserve else []
    if before.dataset is not after.dataset:
        replaced = before.dataset.account != after.dataset.account
        return [
            f"Data: {after.dataset.title}{', with other positions' if replaced else ''}",
            *found,
        ]
    earlier = before.selection.changed(account=was.changed(reserve=now.reserve))
    labels = {
        "left_out": "the assets",
        "backfill": "the borrowed early returns",
        "start": "the first date",
        "end": "the last date",
        "resample": "the frequency",
        "market": "the market index",
        "risk_free_rate": "the risk-free rate",
        "periods_per_year": "the periods a year",
        "estimate_missing": "the estimates for positions with no history",
        "currency": "the currency",
        "account": "the accounts or what is outside",
        "edits": counted(
            len(
                {(e.asset, e.column) for e in {*before.selection.edits} ^ {*after.selection.edits}}
            ),
            "table cell",
        ),
    }
    differing = [labels[name] for name, value in after.selection if getattr(earlier, name) != value]
    return [f"Data: {listed(differing)}", *found] if differing else found
