"""A map of two settings, where a click takes a cell."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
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
from fuzzyport_core.session.edits.goals import pinning
from fuzzyport_core.session.reporting.csv_text import to_csv
from fuzzyport_core.ui.common import offers, state, text, widgets, work
from fuzzyport_core.ui.common.figures import FigureFormat, tidy

_USUAL_VALUES = {TAU: "0 10 20 30 40 50 60 70 80 90 100", WEIGHT: "0.25 0.5 1 1.5 2 3 4 5"}
_USUAL_PROBABILITIES = "50 60 70 75 80 85 90 95 99"
#: A larger map waits for its button.
MOST_UNASKED = 150
_WEAKEST = "weakest satisfaction"
#: By the grid's column, its label, and the goal whose value it is.
_Figures = dict[str, tuple[str, GoalResult | None]]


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
    rebalanced = not (up.setting.moves_levels and across.setting.moves_levels)
    origins = {origin for slot in setup.derived.slots for origin in (slot.aspiration, slot.limit)}
    can_hold = remeasured and bool(origins & {"automatic", "pinned"})
    with third:
        figures = _figures(solution, setup.problem, rebalanced)
        shown = _chosen("Colour by", {key: label for key, (label, _) in figures.items()})
        held = can_hold and st.toggle(
            "Hold today's levels", True, key="map held", persist_state="session"
        )
    problem = setup.problem
    if can_hold:
        problem = problem.with_levels(solution.levels) if held else pinning(setup, False).problem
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
    now = {each.key: each.setting.value_in(setup.problem) for each in (up, across)}
    here = np.flatnonzero(np.isclose(table[[*now]], [*now.values()]).all(axis=1)).tolist()
    remarks = ["Darker is better.", *(["The frame marks your present settings."] if here else [])]
    if remeasured:
        remarks.append("Each cell measures the goals at its own δ, ρ or probability.")
    if can_hold and not held:
        remarks.append("Automatic levels follow those, so the satisfactions do not compare.")
    elif rebalanced and shown == "score":
        remarks.append("Each cell balances the goals in its own way, so the scores do not compare.")
    remarks += [
        f"{STATUS_LABELS[status]}: {count} of {len(table)} cells."
        for status, count in Counter(table["status"]).items()
        if status != "optimal"
    ]
    st.caption(text.plain(" ".join(remarks)))

    def pick(place: int) -> None:
        point = {key: float(table[key].iloc[place]) for key in values}
        weights = weights_in(table, setup.universe).iloc[place]
        offers.take(at_point(problem, point), weights, keep_levels=held)

    places, cells = _cells(table, problem, (up, across), figures, shown)
    chart = heat_map(up.side, across.side, cells, next(iter(here), None))
    offers.clickable(chart, "map", f"A map of {lowered(figures[shown][0])}", places, pick, "cell")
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
    if "," in (typed or "") and len((typed or "").split()) == 1:
        raise InputError(f"A comma may be a decimal mark. Put spaces between the values: {usual}.")
    if not (read := FigureFormat("ratio" if plain else "percent").read_list(typed or "")):
        raise InputError(f"Type the values of {lowered(setting.label)}, such as {usual}.")
    return _Axis(key, setting, tuple(sorted({v if plain else tidy(v / 100) for v in read})))


def _figures(solution: Solution, problem: Problem, rebalanced: bool) -> _Figures:
    """Over weights or τ the weakest goal leads, since a lopsided portfolio can score highest."""
    plain = problem.method.name == "max_min" and not rebalanced
    own_name = plain or problem.method.lower_is_better
    figures: _Figures = {
        "score": (score_label(problem.method) if own_name else "Weighted score", None)
    }
    if not plain:
        weakest: _Figures = {_WEAKEST: ("Weakest goal's satisfaction", None)}
        figures = weakest | figures if rebalanced else figures | weakest
    for k, (name, result) in enumerate(zip(goal_labels(solution), solution.goals, strict=True)):
        figures[f"value[{k}]"] = name, result
        figures[f"satisfaction[{k}]"] = f"Satisfaction with {lowered(name)}", None
    return figures


def _cells(
    table: pd.DataFrame,
    problem: Problem,
    axes: tuple[_Axis, _Axis],
    figures: _Figures,
    shown: str,
) -> tuple[list[str], list[Cell]]:
    """Each cell's settings in words, and the cell itself."""
    weights = weights_in(table, state.setup().universe)
    weakest = table[[f"satisfaction[{k}]" for k in range(len(problem.goals))]].min(axis=1)
    rows = [
        row | {_WEAKEST: least}
        for row, least in zip(table.to_dict("records"), weakest, strict=True)
    ]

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
    return places, cells
