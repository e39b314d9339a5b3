"""The data itself: growth, correlations and triangles."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fuzzyport_core.charts.style import ACCENT, HIGHLIGHT, Colours, Spec, axis, figure, text
from fuzzyport_core.forecast.estimates import Triangles
from fuzzyport_core.market import statistics
from fuzzyport_core.market.series import row_name

MOST_POINTS = 700


def lines(series: pd.DataFrame, colours: Sequence[str], shown_as: str) -> list[Spec]:
    """One line per column, thinned to what a screen can show. The extremes and ends are kept."""
    labels = np.array([text(row_name(label)) for label in series.index])
    every = {*range(0, len(series), len(series) // MOST_POINTS + 1), len(series) - 1}
    values = series.to_numpy()
    rows = sorted(every | {*values.argmin(axis=0).tolist(), *values.argmax(axis=0).tolist()})
    traces = []
    for (name, column), colour in zip(series.items(), colours, strict=True):
        traces.append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": text(name),
                "x": labels[rows].tolist(),
                "y": column.iloc[rows].tolist(),
                "line": {"color": colour, "width": 1.6},
                "hovertemplate": f"%{{x}}: %{{y:{shown_as}}}",
            }
        )
    return traces


def growth_chart(returns: pd.DataFrame, colours: Colours) -> go.Figure:
    traces = lines(
        100 * statistics.growth(returns), [colours[name] for name in returns.columns], ",.0f"
    )
    yaxis = axis("Value of 100 invested (log scale)", type="log", tickformat=",.0f", dtick="D2")
    return figure(traces, 460, xaxis=axis(nticks=12), yaxis=yaxis)


def correlation_chart(returns: pd.DataFrame) -> go.Figure:
    names = [text(name) for name in returns]
    heatmap = {
        "type": "heatmap",
        "x": names,
        "y": names,
        "z": returns.corr().round(2).to_numpy().tolist(),
        "zmin": -1,
        "zmax": 1,
        "colorscale": [[0, HIGHLIGHT], [0.5, "rgba(138, 151, 161, 0.08)"], [1, ACCENT]],
        "texttemplate": "%{z:.2f}" if len(names) <= 20 else "",
        "hovertemplate": "%{x} with %{y}: %{z:.2f}<extra></extra>",
    }
    return figure(
        [heatmap],
        560,
        xaxis=axis(type="category"),
        yaxis=axis(type="category", autorange="reversed"),
    )


def triangle_chart(
    triangles: Triangles, names: pd.Index, shown: Sequence[str], colours: Colours, subject: str
) -> go.Figure:
    """Each asset's triangle on a row of its own, with one standard deviation of its peak."""
    traces: list[Spec] = []
    for row, name in enumerate(shown):
        i = names.get_loc(name)
        corners = [100 * float(part[i]) for part in (triangles.low, triangles.mean, triangles.high)]
        spread = 100 * float(np.sqrt(triangles.variance[i]))
        traces.append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": text(name),
                "x": corners,
                "y": [-row - 0.4, -row + 0.4, -row - 0.4],
                "fill": "toself",
                "line": {"color": colours[name], "width": 1.5},
                "error_x": {"array": [0, spread, 0], "width": 0, "thickness": 1.5},
                "hoveron": "points",
                "hovertemplate": "%{x:.2f}% a year",
            }
        )
    rows = axis(tickvals=[-row for row in range(len(shown))], ticktext=[text(n) for n in shown])
    return figure(
        traces,
        110 + 33 * len(shown),
        showlegend=False,
        xaxis=axis(f"{subject.capitalize()} (% a year)", showgrid=True),
        yaxis=rows | {"showgrid": False, "zeroline": False},
    )
