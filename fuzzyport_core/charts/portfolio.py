"""The allocation, and where it stands on each goal."""

from collections.abc import Sequence
from itertools import zip_longest

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fuzzyport_core.charts.style import (
    ACCENT,
    GREY,
    HIGHLIGHT,
    TODAY_MARK,
    WASH,
    Colours,
    Spec,
    axis,
    figure,
    folded,
    text,
)
from fuzzyport_core.criteria.base import Unit
from fuzzyport_core.model.goal import ends
from fuzzyport_core.model.solution import GoalResult, GoalToday, Solution

LONGEST_LABEL = 11
Point = tuple[float | None, float | None]
GAP: Point = (None, None)


def allocation_chart(solution: Solution, colours: Colours) -> go.Figure:
    if solution.today is None:
        return _pie(solution, colours)
    return _beside_today(solution.weights, solution.today.weights)


def _beside_today(proposed: pd.Series, today: pd.Series) -> go.Figure:
    """A pair of bars per asset, since two pies are hard to compare."""
    held = pd.DataFrame([today.clip(lower=0), proposed], ["Today", "Proposed"]).fillna(0.0)
    both = folded(held, most=17)
    order = np.lexsort((-both.iloc[0], -both.iloc[1], ~both.columns.isin(held.columns)))
    return paired_bars(both.iloc[:, order].T, height=max(400, 40 + 24 * both.shape[1]))


def paired_bars(
    table: pd.DataFrame, colours: tuple[str, str] = (GREY, ACCENT), height: int | None = None
) -> go.Figure:
    """Two shares for each asset, named by the table's columns."""
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": str(name),
            "y": [text(asset) for asset in table.index],
            "x": shares.tolist(),
            "text": [f"{share:z.1%}" if share else "" for share in shares],
            "textposition": "outside",
            "constraintext": "none",
            "textfont": {"size": 11},
            "cliponaxis": False,
            "marker": {"color": colour},
            "hovertemplate": "%{y}: %{x:.2%}",
        }
        for (name, shares), colour in zip(table.items(), colours, strict=True)
    ]
    labels: Spec = {
        "tickvals": list(range(len(table))),
        "ticktext": _short(table.index),
    }
    low, high = table.to_numpy().min(initial=0), table.to_numpy().max(initial=0.01)
    room = 0.18 * (high - low)
    return figure(
        bars,
        height or 70 + 30 * len(table),
        bargap=0.18,
        xaxis={
            "visible": False,
            "range": [low - room if low < 0 else low, high + room],
            "fixedrange": True,
        },
        yaxis=axis(type="category", autorange="reversed", fixedrange=True, **labels),
    )


def _pie(solution: Solution, colours: Colours) -> go.Figure:
    weights = folded(solution.weights.to_frame().T).iloc[0]
    pie = {
        "type": "pie",
        "labels": [text(name) for name in weights.index],
        "values": weights.tolist(),
        "text": [f"{name} {x:.1%}" for name, x in zip(_short(weights.index), weights, strict=True)],
        "marker": {"colors": [colours[name] for name in weights.index]},
        "hole": 0.52,
        "sort": False,
        "direction": "clockwise",
        "textinfo": "text",
        "textposition": "outside",
        "hovertemplate": "%{label}: %{value:.2%}<extra></extra>",
    }
    # Plotly's own fitting of margins draws the pie several times over.
    side = 50 + 6.5 * min(max(len(str(name)) for name in weights.index), LONGEST_LABEL)
    return figure([pie], 400, showlegend=False, margin={"l": side, "r": side, "t": 50, "b": 30})


def _short(assets: pd.Index) -> list[str]:
    """Names that begin alike, as a family of funds does, show the word at which they part."""
    names, labels = list(map(str, assets)), []
    for name in names:
        shared = max((_alike_for(name, other) for other in names if other != name), default=0)
        if len(name) > LONGEST_LABEL and shared >= LONGEST_LABEL - 1:
            word = name.rfind(" ", 0, shared) + 1
            name = "…" + name[max(word, shared - LONGEST_LABEL + 4) :]
        labels.append(text(name if len(name) <= LONGEST_LABEL else f"{name[: LONGEST_LABEL - 1]}…"))
    return labels


def _alike_for(first: str, second: str) -> int:
    return next(i for i, (a, b) in enumerate(zip_longest(first, second)) if a != b)


def membership_plots(solution: Solution, period: str) -> go.Figure:
    """One plot per goal: satisfaction against its value, with the portfolio marked.

    They share one pair of hidden axes, in pixels upward and from 0 to 1 across. Subplots would take
    the browser several times as long on every move of a slider.
    """
    count = len(solution.goals)
    row = 190 if count <= 2 else 160 if count == 3 else 130
    lines = {name: list[Point]() for name in ("grid", "area", "ramp")}
    labels: list[tuple[float, float, str, str]] = []
    marks: list[Point] = []
    todays: list[Point] = []
    for k, result in enumerate(solution.goals):
        base, rise, unit = (
            (count - 1 - k) * row + 40,
            row - (90 if solution.today else 76),
            result.unit,
        )
        corners = sorted({*ends(result.aspiration), *ends(result.limit)})
        now = solution.today.goals[k] if solution.today else None
        low, high = _shown_range(result, now)
        along = np.linspace(corners[0], corners[-1], 61).tolist() if result.goal.curve else []
        placed = {
            v: ((v - low) / (high - low), base + rise * result.levels.satisfaction(v))
            for v in sorted([low, *corners, *along, high])
        }
        ramp = list(placed.values())
        lines["ramp"] += [*ramp, GAP]
        lines["area"] += [(0, base), *ramp, (1, base), GAP]
        marks.append(((result.value - low) / (high - low), base + rise * result.satisfaction))
        if now:
            across = min(max((now.value - low) / (high - low), 0), 1)
            todays.append((across, base + rise * now.satisfaction))
            figures = f"{_brief(unit, now.value, period)} · {now.satisfaction:.0%} satisfied"
            labels.append((-0.11, base + rise + 16, f"◆ Today {figures}", "middle right"))
        for level in (0, 1):
            lines["grid"] += [(0, base + rise * level), (1, base + rise * level), GAP]
            labels.append((0, base + rise * level, f"{level:.0%} ", "middle left"))
        for value in corners:
            x, y = placed[value]
            lines["grid"] += [(x, base - 4), (x, y), GAP]
            labels.append((x, base - 3, _level_label(result, value), "bottom center"))
        heading = f"<b>{text(result.goal.title)}</b> {_brief(unit, result.value, period)}"
        labels.append(
            (
                -0.11,
                base + rise + (34 if now else 20),
                f"{heading} · {result.satisfaction:.0%} satisfied",
                "middle right",
            )
        )
    xs, ys, words, positions = map(list, zip(*labels, strict=True))
    hover = [f"Your portfolio: {r.unit.show(r.value, period)}" for r in solution.goals]
    marker = {"color": HIGHLIGHT, "size": 13, "line": {"color": "white", "width": 1.5}}
    traces = [
        _trace(lines["grid"], line={"color": GREY, "width": 0.4}),
        _trace(lines["area"], line={"width": 0}, fill="toself", fillcolor=WASH),
        _trace(lines["ramp"], line={"color": ACCENT, "width": 2.5}),
        _trace(
            list(zip(xs, ys, strict=True)),
            mode="text",
            text=words,
            textposition=positions,
            cliponaxis=False,
            textfont={"size": 13},
        ),
        *(
            [_trace(todays, mode="markers", name="Today", marker=TODAY_MARK, hoverinfo="name")]
            if todays
            else []
        ),
        _trace(marks, mode="markers", marker=marker, hovertext=hover, hoverinfo="text"),
    ]
    hidden = {"visible": False, "fixedrange": True, "automargin": False}
    return figure(
        traces,
        count * row,
        showlegend=False,
        margin=dict.fromkeys("lrtb", 0),
        xaxis=hidden | {"range": [-0.12, 1.02]},
        yaxis=hidden | {"range": [0, count * row]},
    )


def _brief(unit: Unit, value: float, period: str) -> str:
    return unit.meaning(value) if unit.meaning else unit.show(value, period)


def _shown_range(result: GoalResult, today: GoalToday | None) -> tuple[float, float]:
    values = [*ends(result.aspiration), *ends(result.limit), result.value]
    if today:
        # Far outside, today's mark goes to the edge, or it would squash the ramp.
        reach = 0.8 * (max(values) - min(values)) or abs(result.value)
        values.append(min(max(today.value, min(values) - reach), max(values) + reach))
    margin = (
        0.2 * (max(values) - min(values))
        if result.levels.ramps or (today and max(values) > min(values))
        else 0.1 * abs(result.value) or 1
    )
    return min(values) - margin, max(values) + margin


def _level_label(result: GoalResult, value: float) -> str:
    shown = result.unit.show(value)
    if result.goal.direction == "about":
        return shown
    return f"{shown}<br>{'hoped for' if value == result.aspiration else 'worst acceptable'}"


def _trace(points: Sequence[Point], **style: object) -> Spec:
    xs, ys = map(list, zip(*points, strict=True))
    return {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "x": xs, "y": ys, **style}
