"""Backtests and the stability of weights."""

from collections.abc import Sequence

import pandas as pd
import plotly.graph_objects as go

from fuzzyport_core.analysis.evidence.backtest import TRACK_LABELS
from fuzzyport_core.charts.assets import lines
from fuzzyport_core.charts.style import (
    GREY,
    HIGHLIGHT,
    Colours,
    Spec,
    axis,
    figure,
    nth_colour,
    text,
)
from fuzzyport_core.market import statistics

_BENCHMARKS = ((GREY, "solid"), ("#2ca58d", "dot"), (GREY, "dash"))
_TODAY = ("#5661b3", "solid")


def _tracks(series: pd.DataFrame, own: int, shown_as: str) -> list[Spec]:
    """The investor's own tracks come first, in strong colours."""
    styles = [(HIGHLIGHT if k == 0 else nth_colour(4 * (k - 1)), "solid") for k in range(own)]
    benchmarks = iter(_BENCHMARKS)
    styles += [
        _TODAY if name == TRACK_LABELS["today"] else next(benchmarks)
        for name in series.columns[own:]
    ]
    traces = lines(series, [colour for colour, _ in styles], shown_as)
    for k, (trace, (_, dash)) in enumerate(zip(traces, styles, strict=True)):
        trace["line"] |= {"dash": dash, "width": 2.2 if k < own else 1.3}
    return traces


def wealth_chart(returns: pd.DataFrame, own: int) -> go.Figure:
    traces = _tracks(100 * statistics.growth(returns), own, ",.0f")
    return figure(
        traces, 380, xaxis=axis(nticks=10), yaxis=axis("Value of 100 invested, after costs")
    )


def drawdown_chart(returns: pd.DataFrame, own: int) -> go.Figure:
    traces = _tracks(-statistics.drawdowns(returns), own, ".1%")
    return figure(
        traces, 380, xaxis=axis(nticks=10), yaxis=axis("Fall from the peak", tickformat=".0%")
    )


def stability_chart(table: pd.DataFrame, colours: Colours) -> go.Figure:
    names: Sequence[str] = [text(name) for name in table.index]
    ranges = {
        "type": "bar",
        "orientation": "h",
        "name": "Range in 9 of 10 resamples",
        "y": names,
        "base": table["low"].tolist(),
        "x": (table["high"] - table["low"]).tolist(),
        "marker": {"color": [colours[name] for name in table.index], "opacity": 0.55},
        "hovertext": [
            f"{low:.1%} to {high:.1%}" for low, high in table[["low", "high"]].to_numpy()
        ],
        "hoverinfo": "text",
    }

    def marks(column: str, name: str, marker: Spec) -> Spec:
        place = {
            "y": names,
            "x": table[column].tolist(),
            "hovertemplate": "%{x:.1%}",
            "cliponaxis": False,
        }
        return {"type": "scatter", "mode": "markers", "name": name, "marker": marker, **place}

    median = marks(
        "median", "Median", {"symbol": "line-ns", "size": 14, "line": {"width": 2, "color": GREY}}
    )
    yours = marks(
        "weight",
        "Your portfolio",
        {"size": 10, "color": HIGHLIGHT, "line": {"width": 1, "color": "white"}},
    )
    return figure(
        [ranges, median, yours],
        130 + 30 * len(names),
        xaxis=axis("Weight", tickformat=".0%", showgrid=True),
        yaxis=axis(type="category", autorange="reversed"),
    )
