"""The allocation, and where it stands on each goal."""

from collections.abc import Sequence

import plotly.graph_objects as go

from fuzzyport_core.charts.style import (
    ACCENT,
    GREY,
    HIGHLIGHT,
    WASH,
    Colours,
    Spec,
    figure,
    folded,
    text,
)
from fuzzyport_core.model.goal import ends
from fuzzyport_core.model.solution import GoalResult, Solution

LONGEST_LABEL = 11
Point = tuple[float | None, float | None]
GAP: Point = (None, None)


def allocation_pie(solution: Solution, colours: Colours) -> go.Figure:
    weights = folded(solution.weights.to_frame().T).iloc[0]
    pie = {
        "type": "pie",
        "labels": [text(name) for name in weights.index],
        "values": weights.tolist(),
        "text": [f"{text(_short(str(name)))} {weight:.1%}" for name, weight in weights.items()],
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


def _short(name: str) -> str:
    return name if len(name) <= LONGEST_LABEL else f"{name[: LONGEST_LABEL - 1]}…"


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
    for k, result in enumerate(solution.goals):
        base, rise, unit = (count - 1 - k) * row + 40, row - 76, result.goal.criterion.unit
        corners = sorted({*ends(result.aspiration), *ends(result.limit)})
        low, high = _shown_range(result)
        ramp = [
            ((v - low) / (high - low), base + rise * result.levels.satisfaction(v))
            for v in (low, *corners, high)
        ]
        lines["ramp"] += [*ramp, GAP]
        lines["area"] += [(0, base), *ramp, (1, base), GAP]
        marks.append(((result.value - low) / (high - low), base + rise * result.satisfaction))
        for level in (0, 1):
            lines["grid"] += [(0, base + rise * level), (1, base + rise * level), GAP]
            labels.append((0, base + rise * level, f"{level:.0%} ", "middle left"))
        for value, (x, y) in zip(corners, ramp[1:], strict=False):
            lines["grid"] += [(x, base - 4), (x, y), GAP]
            labels.append((x, base - 3, _level_label(result, value), "bottom center"))
        heading = f"<b>{text(result.goal.title)}</b> {unit.show(result.value, period)}"
        labels.append(
            (
                -0.11,
                base + rise + 20,
                f"{heading} · {result.satisfaction:.0%} satisfied",
                "middle right",
            )
        )
    xs, ys, words, positions = map(list, zip(*labels, strict=True))
    hover = [
        f"Your portfolio: {r.goal.criterion.unit.show(r.value, period)}" for r in solution.goals
    ]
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


def _shown_range(result: GoalResult) -> tuple[float, float]:
    values = (*ends(result.aspiration), *ends(result.limit), result.value)
    margin = (
        0.2 * (max(values) - min(values)) if result.levels.ramps else 0.1 * abs(result.value) or 1
    )
    return min(values) - margin, max(values) + margin


def _level_label(result: GoalResult, value: float) -> str:
    shown = result.goal.criterion.unit.show(value)
    if result.goal.direction == "about":
        return shown
    return f"{shown}<br>{'hoped for' if value == result.aspiration else 'worst acceptable'}"


def _trace(points: Sequence[Point], **style: object) -> Spec:
    xs, ys = map(list, zip(*points, strict=True))
    return {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "x": xs, "y": ys, **style}
