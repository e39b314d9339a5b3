"""A map of two settings, where a click takes a cell."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import pandas as pd
import streamlit as st

from fuzzyport_core._text import counted, lowered, percent
from fuzzyport_core.analysis.portfolio.verdict import STATUS_LABELS, score_label
from fuzzyport_core.analysis.tradeoffs.comparison import goal_labels, largest_holdings
from fuzzyport_core.analysis.tradeoffs.grid import (
    TAU,
    WEIGHT,
    Setting,
    at_point,
    checked,
    grid,
    settings_of,
    weights_in,
)
from fuzzyport_core.charts.heat_map import Cell, Side, heat_map
from fuzzyport_core.criteria.base import PERCENT, Unit
from fuzzyport_core.errors import InputError
from fuzzyport_core.model.goal import ends
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import GoalResult, Solution
from fuzzyport_core.session.reporting.csv_text import to_csv
from fuzzyport_core.ui.common import offers, state, text, widgets, work
from fuzzyport_core.ui.common.figures import FigureFormat, tidy

_USUAL_VALUES = {TAU: "0 10 20 30 40 50 60 70 80 90 100", WEIGHT: "0.25 0.5 1 1.5 2 3 4 5"}
_USUAL_PROBABILITIES = "50 60 70 75 80 85 90 95 99"
#: A larger map waits for its button.
MOST_UNASKED = 150


@dataclass(frozen=True)
class _Axis:
    key: str
    setting: Setting
    values: tuple[float, ...]

    def show(self, value: float) -> str:
        return f"{value:g}" if self.setting.name == WEIGHT else percent(value)

    @property
    def side(self) -> Side:
        return Side(self.setting.label, [*map(self.show, self.values)])


def mappable(problem: Problem) -> dict[str, Setting]:
    """Each setting once. The same weight on every goal would change nothing."""
    settings = settings_of(problem)
    return {
        key: each
        for key, each in sorted(settings.items(), key=lambda pair: pair[1].name == WEIGHT)
        if key == TAU or "[" in key or (len(each.goals) > 1 and key != WEIGHT)
    }


def map_view(solution: Solution) -> None:
    setup, choices = state.setup(), mappable(state.setup().problem)
    first, second, third = widgets.side_by_side("map", (1, 1, 1))
    with first:
        up = _axis("Going up", choices)
    with second:
        rest = {key: each for key, each in choices.items() if not each.overlaps(up.setting)}
        across = _axis("Going across", rest)
    remeasured = up.setting.moves_levels or across.setting.moves_levels
    automatic = any("automatic" in (s.aspiration, s.limit) for s in setup.derived.slots)
    with third:
        figures = _figures(solution, setup.problem)
        shown = _chosen("Colour by", {key: label for key, (label, _) in figures.items()})
        held = remeasured and automatic
        held = held and st.toggle(
            "Hold today's levels", True, key="map held", persist_state="session"
        )
    problem = setup.problem.with_levels(solution.levels) if held else setup.problem
    values = checked(problem, {each.key: each.values for each in (up, across)})
    # The map does not depend on where in it the portfolio lies, so taking a cell keeps it.
    corner = problem
    for each in (up, across):
        corner = each.setting.set_in(corner, each.values[0])
    table = work.result(
        "Mapping",
        (setup.dataset, setup.selection, corner, up, across),
        lambda report: grid(setup.universe, problem, values, prove=False, progress=report),
        f"Solve the {counted(len(up.values) * len(across.values), 'cell')}",
        work.is_quick() and len(up.values) * len(across.values) <= MOST_UNASKED,
    )
    if table is None:
        return
    remarks = ["Darker is better, and the frame marks your present settings."]
    if remeasured:
        remarks.append("Each cell measures the goals at its own δ, ρ or probability.")
    if remeasured and automatic and not held:
        remarks.append("Automatic levels follow those, so the scores do not compare.")
    remarks += [
        f"{STATUS_LABELS[status]}: {count} of {len(table)} cells."
        for status, count in Counter(table["status"]).items()
        if status != "optimal"
    ]
    st.caption(text.plain(" ".join(remarks)))
    _draw(table, problem, (up, across), figures, shown)
    widgets.download("Every cell's figures and weights (CSV)", partial(to_csv, table), "map.csv")


def _chosen(label: str, labels: Mapping[str, str]) -> str:
    key = f"map {label} {[*labels.values()]}"
    return st.selectbox(label, labels, 0, labels.__getitem__, key, persist_state="session")


def _axis(label: str, choices: Mapping[str, Setting]) -> _Axis:
    key = _chosen(label, {key: each.label for key, each in choices.items()})
    setting = choices[key]
    plain = setting.name == WEIGHT
    usual = _USUAL_VALUES.get(setting.name, _USUAL_PROBABILITIES)
    typed = st.text_input(
        text.named("Its values" if plain else "Its values (%)", label),
        usual,
        key=f"map values {label} {setting.name}",
        persist_state="session",
        autocomplete="off",
    )
    if not (read := FigureFormat("ratio" if plain else "percent").read_list(typed or "")):
        raise InputError(f"Type the values of {lowered(setting.label)}, such as {usual}.")
    return _Axis(key, setting, tuple(sorted({v if plain else tidy(v / 100) for v in read})))


def _figures(solution: Solution, problem: Problem) -> dict[str, tuple[str, GoalResult | None]]:
    """By the grid's column, its label, and the goal whose value it is."""
    figures: dict[str, tuple[str, GoalResult | None]] = {
        "score": (score_label(problem.method), None)
    }
    for k, (name, result) in enumerate(zip(goal_labels(solution), solution.goals, strict=True)):
        figures[f"value[{k}]"] = name, result
        figures[f"satisfaction[{k}]"] = f"Satisfaction with {lowered(name)}", None
    return figures


def _draw(
    table: pd.DataFrame,
    problem: Problem,
    axes: tuple[_Axis, _Axis],
    figures: Mapping[str, tuple[str, GoalResult | None]],
    shown: str,
) -> None:
    setup, rows = state.setup(), table.to_dict("records")
    weights = weights_in(table, setup.universe)

    def unit(column: str) -> Unit:
        return result.unit if (result := figures[column][1]) else PERCENT

    def merit(value: float) -> float:
        if (result := figures[shown][1]) is None:
            return -value if shown == "score" and problem.method.lower_is_better else value
        if result.goal.direction == "about":
            return min(value - ends(result.aspiration)[0], ends(result.aspiration)[1] - value, 0)
        return result.goal.sign * value

    places = [", ".join(f"{a.setting.label} {a.show(row[a.key])}" for a in axes) for row in rows]
    cells = []
    for k, row in enumerate(rows):
        details = [f"{a.setting.label}: {a.show(row[a.key])}" for a in axes]
        details += [f"{label}: {unit(c).show(row[c])}" for c, (label, _) in figures.items()]
        details += [largest_holdings(weights.iloc[k]), STATUS_LABELS[row["status"]]]
        if row["status"] == "limits_unreachable":
            cells.append(Cell(None, "out of reach", details))
        else:
            cells.append(Cell(merit(row[shown]), unit(shown).show(row[shown]), details))
    now = {a.key: a.setting.value_in(setup.problem) for a in axes}
    here = (k for k, row in enumerate(rows) if all(math.isclose(row[c], now[c]) for c in now))

    def pick(place: int) -> None:
        point = {a.key: rows[place][a.key] for a in axes}
        offers.take(at_point(problem, point), weights.iloc[place])

    chart = heat_map(axes[0].side, axes[1].side, cells, next(here, None))
    offers.clickable(chart, "map", f"A map of {lowered(figures[shown][0])}", places, pick, "cell")
