"""Many portfolios at once: along a setting, over time, or side by side."""

from collections.abc import Mapping, Sequence

import pandas as pd
import plotly.graph_objects as go

from fuzzyport_core.analysis.tradeoffs.comparison import goal_labels
from fuzzyport_core.charts.style import (
    Colours,
    Spec,
    axis,
    figure,
    folded,
    nth_colour,
    text,
)
from fuzzyport_core.model.solution import Solution


def allocation_areas(
    weights: pd.DataFrame,
    along: Sequence[object],
    x_axis: Spec,
    colours: Colours,
    steps: bool = False,
) -> go.Figure:
    """How the allocation shifts along something: a front or time."""
    traces = [
        {
            "type": "scatter",
            "name": text(name),
            "x": list(along),
            "y": column.tolist(),
            "mode": "lines",
            "stackgroup": "weights",
            "line": {"width": 0, "color": colours[str(name)], "shape": "hv" if steps else "linear"},
            "fillcolor": colours[str(name)],
            "hovertemplate": "%{y:.1%}",
        }
        for name, column in folded(weights, most=18).items()
    ]
    y_axis = axis("Weight", tickformat=".0%", range=[0, 1])
    return figure(traces, 400, xaxis=x_axis, yaxis=y_axis, hovermode="x unified")


def allocation_bars(weights: pd.DataFrame, colours: Colours) -> go.Figure:
    """One stacked bar per portfolio."""
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": text(name),
            "y": [text(label) for label in weights.index],
            "x": column.tolist(),
            "text": [text(name) if weight >= 0.06 else "" for weight in column],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "marker": {"color": colours[str(name)]},
            "hovertemplate": "%{x:.1%}",
        }
        for name, column in folded(weights, most=18).items()
    ]
    return figure(
        traces,
        170 + 44 * len(weights),
        barmode="stack",
        xaxis=axis("Weight", tickformat=".0%", range=[0, 1]),
        yaxis=axis(type="category", autorange="reversed"),
    )


def satisfaction_bars(solutions: Mapping[str, Solution]) -> go.Figure:
    traces = [
        {
            "type": "bar",
            "name": text(name),
            "x": [text(label) for label in goal_labels(solution)],
            "y": [result.satisfaction for result in solution.goals],
            "marker": {"color": nth_colour(k)},
            "texttemplate": "%{y:.0%}",
            "hovertemplate": "%{y:.1%}",
        }
        for k, (name, solution) in enumerate(solutions.items())
    ]
    y_axis = axis("Satisfaction", tickformat=".0%", range=[0, 1.05])
    return figure(traces, 340, xaxis=axis(type="category"), yaxis=y_axis, showlegend=True)
