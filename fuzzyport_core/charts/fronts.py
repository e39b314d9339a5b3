"""Non-dominated portfolios, on two goals or on all."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fuzzyport_core.analysis.tradeoffs.comparison import largest_holdings
from fuzzyport_core.analysis.tradeoffs.frontier import Frontier
from fuzzyport_core.charts.style import (
    ACCENT,
    GREY,
    HIGHLIGHT,
    NEVER_FADED,
    TODAY_MARK,
    WASH,
    Colours,
    Spec,
    axis,
    criterion_axis,
    figure,
    text,
)
from fuzzyport_core.model.goal import ends
from fuzzyport_core.model.solution import GoalResult, Solution

MOST_LABELLED = 40


def front_chart(
    front: Frontier,
    pair: tuple[int, int],
    solution: Solution,
    assets: pd.DataFrame,
    colours: Colours,
    period: str,
) -> go.Figure:
    """The front of two goals, the first going up. Each point's `customdata` is its position."""
    up, across = (solution.goals[k] for k in pair)
    y_unit, x_unit = up.unit, across.unit

    def points(values: np.ndarray, name: str, labels: Sequence[str], **style: object) -> Spec:
        ys, xs = values[:, pair[0]], values[:, pair[1]]
        hover = [
            f"{text(label)}<br>{text(up.goal.title)}: {y_unit.show(y)}"
            f"<br>{text(across.goal.title)}: {x_unit.show(x)}"
            for label, y, x in zip(labels, ys, xs, strict=True)
        ]
        place = {"x": (x_unit.factor * xs).tolist(), "y": (y_unit.factor * ys).tolist()}
        return {
            "type": "scatter",
            "name": name,
            "hovertext": hover,
            "hoverinfo": "text",
            **place,
            **NEVER_FADED,
            **style,
        }

    expected = solution.outlook.expected is not None
    few = len(assets) <= MOST_LABELLED
    singles = points(
        assets.to_numpy(),
        "Single assets",
        list(assets.index),
        mode="markers+text" if few else "markers",
        text=[text(name) for name in assets.index],
        textposition="top center",
        textfont={"size": 10},
        showlegend=False,
        marker={
            "size": 8 if few else 4,
            "color": [colours[name] for name in assets.index] if few else GREY,
        },
    )
    curve = points(
        front.values,
        "Best trade-offs (Pareto front)",
        [largest_holdings(weights) for _, weights in front.weights.iterrows()],
        mode="lines+markers",
        customdata=list(range(len(front.values))),
        line={"color": ACCENT, "width": 2},
        marker={"size": 7},
    )
    own = np.array([[result.value for result in solution.goals]])
    marker = {"size": 15, "color": HIGHLIGHT, "line": {"color": "white", "width": 1.5}}
    yours = points(own, "Your portfolio", ["Your portfolio"], mode="markers", marker=marker)
    marked = [yours]
    if solution.today:
        now = np.array([[goal.value for goal in solution.today.goals]])
        marked.append(points(now, "Today", ["Today"], mode="markers", marker=TODAY_MARK))
    (left, right), (low, high) = _acceptable(across), _acceptable(up)
    box = {
        "type": "scatter",
        "name": "From worst acceptable to hoped for",
        "x": [left, right, right, left, left],
        "y": [low, low, high, high, low],
        "mode": "lines",
        "fill": "toself",
        "fillcolor": WASH,
        "line": {"width": 0},
        "hoverinfo": "skip",
    }
    return figure(
        [box, singles, curve, *marked],
        470,
        xaxis=criterion_axis(across, period, expected) | _in_view("x", [curve, *marked], singles),
        yaxis=criterion_axis(up, period, expected) | _in_view("y", [curve, *marked], singles),
        dragmode="zoom",
    )


def _in_view(side: str, needed: list[Spec], singles: Spec) -> Spec:
    """A range that shows the front and the assets near it. A wild asset would squash the front."""
    values = [value for trace in needed for value in trace[side]]
    low, high = min(values), max(values)
    values += [v for v in singles[side] if abs(v - (low + high) / 2) < 1.3 * (high - low)]
    margin = 0.07 * (max(values) - min(values))
    return {"range": [min(values) - margin, max(values) + margin]} if margin else {}


def _acceptable(result: GoalResult) -> tuple[float, float]:
    levels = [result.unit.factor * v for v in (*ends(result.limit), *ends(result.aspiration))]
    return min(levels), max(levels)


def parallel_chart(front: Frontier, solution: Solution, period: str) -> go.Figure:
    """Parallel coordinates, made of lines with markers, because only markers can be clicked."""
    values = np.vstack([front.values, [result.value for result in solution.goals]])
    if solution.today:
        values = np.vstack([values, [goal.value for goal in solution.today.goals]])
    low, high = values.min(axis=0), values.max(axis=0)
    heights = (values - low) / np.where(high > low, high - low, 1)
    flipped = np.array([goal.sign < 0 for goal in front.goals])
    heights = np.where(flipped, 1 - heights, heights)
    units = [result.unit for result in solution.goals]
    traces = []
    for i, (row, height) in enumerate(zip(values, heights, strict=True)):
        yours = i >= len(front.values)
        name, colour = ("Today", GREY) if i > len(front.values) else ("Your portfolio", HIGHLIGHT)
        figures = [
            f"{text(g.title)}: {u.show(v, period)}"
            for g, u, v in zip(front.goals, units, row, strict=True)
        ]
        traces.append(
            {
                "type": "scatter",
                "mode": "lines+markers",
                "name": name if yours else "Other non-dominated portfolios",
                "showlegend": yours or i == 0,
                "y": height.tolist(),
                "hovertext": "<br>".join(
                    [name if yours else text(largest_holdings(front.weights.iloc[i])), *figures]
                ),
                "hoverinfo": "text",
                "line": {"color": colour if yours else ACCENT, "width": 4 if yours else 1.2},
                "opacity": 1 if yours else 0.5,
                **({} if yours else {"customdata": [i] * len(row)}),
                **NEVER_FADED,
            }
        )
    labels = [
        {"x": k, "y": y, "text": unit.show(value), "showarrow": False}
        for k, unit in enumerate(units)
        for y, value in zip(
            (-0.07, 1.07), (low[k], high[k])[:: -1 if flipped[k] else 1], strict=True
        )
    ]
    names = [
        f"{text(g.title)}<br>{u.caption(period)}" for g, u in zip(front.goals, units, strict=True)
    ]
    across = axis(
        tickvals=list(range(len(names))), ticktext=names, showgrid=True, zeroline=False, tickangle=0
    )
    return figure(
        traces,
        470,
        xaxis=across | {"range": [-0.4, len(names) - 0.6], "fixedrange": True},
        yaxis={"visible": False, "range": [-0.12, 1.12], "fixedrange": True},
        annotations=labels,
    )
