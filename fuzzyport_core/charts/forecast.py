"""The forecast beside the past, and promises beside what came."""

import pandas as pd
import plotly.graph_objects as go

from fuzzyport_core.charts.style import ACCENT, GREY, HIGHLIGHT, Spec, axis, figure, text
from fuzzyport_core.criteria.base import Criterion

_STEPS = {
    "past": ("Past average", GREY, "circle-open"),
    "forecast": ("Forecast", ACCENT, "circle"),
    "with_views": ("With your views", HIGHLIGHT, "diamond"),
}


def forecast_chart(steps: pd.DataFrame) -> go.Figure:
    """`steps` is assets by some of `past`, `forecast` and `with_views`."""
    names = [text(name) for name in steps.index]
    links: Spec = {
        "type": "scatter",
        "mode": "lines",
        "x": [value for row in steps.to_numpy().tolist() for value in (*row, None)],
        "y": [each for name in names for each in (*[name] * steps.shape[1], None)],
        "line": {"color": GREY, "width": 1},
        "hoverinfo": "skip",
        "showlegend": False,
    }
    marks = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": label,
            "x": steps[step].tolist(),
            "y": names,
            "marker": {"color": colour, "symbol": symbol, "size": 9},
            "hovertemplate": "%{y}: %{x:.1%}",
        }
        for step, (label, colour, symbol) in _STEPS.items()
        if step in steps
    ]
    return figure(
        [links, *marks],
        110 + 22 * len(names),
        xaxis=axis("Return a year", tickformat=".0%", showgrid=True),
        yaxis=axis(type="category", range=[len(names) - 0.5, -0.5], showgrid=False, dtick=1),
    )


def promise_chart(
    years: pd.DataFrame, criterion: Criterion, span: tuple[float, float]
) -> go.Figure:
    """One forecast's years, within the range `span`, which its neighbour shares."""
    dates, factor = [text(date) for date in years["date"]], criterion.unit.factor
    shown = {"x": dates, "hovertemplate": f"Year to %{{x}}: %{{y:.3g}}{criterion.unit.symbol}"}
    traces = [
        {
            "type": "bar",
            "name": "Delivered",
            "y": (factor * years["delivered"]).tolist(),
            "marker": {"color": ACCENT},
            **shown,
        },
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": "Promised",
            "y": (factor * years["promised"]).tolist(),
            "line": {"color": HIGHLIGHT},
            **shown,
        },
    ]
    low, high = min(factor * span[0], 0), max(factor * span[1], 0)
    margin = 0.06 * (high - low)
    return figure(
        traces,
        320,
        xaxis=axis("The year to", type="category", nticks=8),
        yaxis=axis(
            criterion.title, range=[low - margin, high + margin], ticksuffix=criterion.unit.symbol
        ),
    )
