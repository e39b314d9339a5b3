"""A goal's membership function, with portfolios marked on it."""

import html
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import plotly.graph_objects as go

from fuzzyport_core._text import satisfied
from fuzzyport_core.charts.style import (
    ACCENT,
    GREY,
    HIGHLIGHT,
    NO_TEMPLATE,
    WASH,
    Spec,
    axis,
    figure,
    text,
)
from fuzzyport_core.model.goal import ends
from fuzzyport_core.model.solution import GoalResult

HEIGHT = 98
#: Half a slider's thumb, so that the plot and the slider under it share one axis.
_SIDE = 6
#: The share of the width that a level's name may need.
_NAME_WIDTH = 0.31
_MARKERS = {
    "proposed": {"size": 13, "color": HIGHLIGHT},
    "today": {"size": 10, "color": "#74899a", "symbol": "diamond"},
    "kept": {"size": 12, "color": GREY, "symbol": "circle-open", "line": {"width": 1.5}},
}


@dataclass(frozen=True)
class Mark:
    kind: Literal["proposed", "today", "kept"]
    value: float
    satisfaction: float
    words: str


def mark_key(marks: Sequence[Mark]) -> str:
    """HTML, since a legend could neither wrap nor be read aloud."""
    items = " ".join(
        f'<span class="{mark.kind}"><i class="mark {mark.kind}"></i>{html.escape(mark.words)}'
        f"{'' if mark.kind == 'kept' else f' · {satisfied(mark.satisfaction)}'}"
        f"{' satisfied' if mark.kind == 'proposed' else ''}</span>"
        for mark in marks
    )
    return f'<p class="mark-key">{items}</p>'


def membership_chart(
    result: GoalResult,
    span: tuple[float, float],
    marks: Sequence[Mark],
    names: tuple[str, str],
    along: Spec,
) -> go.Figure:
    """`span` is in the unit shown, and a mark past it sits at its end.

    `names` are for the limit and the aspiration. The card's slider is its axis, so `along` shows
    only in the download.
    """
    levels, unit = result.levels, result.unit
    corners = sorted({unit.factor * v for v in (*ends(levels.aspiration), *ends(levels.limit))})
    between = np.linspace(corners[0], corners[-1], 41 if levels.curve else 11).tolist()
    xs = sorted({*span, *corners, *between})
    ys = [levels.satisfaction(x / unit.factor) for x in xs]

    def hover(value: float, satisfaction: float) -> str:
        return f"{text(unit.show(value))}: {satisfied(satisfaction)} satisfied"

    line: Spec = {
        "x": xs,
        "y": ys,
        "mode": "lines",
        "name": "Membership function",
        "fill": "tozeroy",
        "fillcolor": WASH,
        "line": {"color": ACCENT, "width": 2.5},
        "hovertext": [hover(x / unit.factor, y) for x, y in zip(xs, ys, strict=True)],
    }
    points: list[Spec] = [
        {
            "x": [min(max(unit.factor * mark.value, span[0]), span[1])],
            "y": [mark.satisfaction],
            "mode": "markers",
            "name": text(mark.words),
            "marker": _MARKERS[mark.kind],
            "cliponaxis": False,
            "hovertext": f"{mark.kind.capitalize()}, {hover(mark.value, mark.satisfaction)}",
        }
        for mark in reversed(marks)
    ]
    across = {"range": list(span), "fixedrange": True, "zeroline": False}
    up = {"range": [-0.02, 1.02], "fixedrange": True, "zeroline": False}
    corner_lines = {"tickvals": corners, "showgrid": True, "gridcolor": GREY, "gridwidth": 0.6}
    bare = {"showticklabels": False, "automargin": False}
    return figure(
        [{"type": "scatter", "hoverinfo": "text", **trace} for trace in (line, *points)],
        HEIGHT,
        margin={"l": _SIDE, "r": _SIDE, "t": 7, "b": 27, "pad": 0},
        xaxis=across | corner_lines | bare,
        yaxis=up | bare | {"showgrid": False},
        annotations=_named(result, [(v - span[0]) / (span[1] - span[0]) for v in corners], names),
        showlegend=False,
        template=NO_TEMPLATE,
        dragmode=False,
        meta={
            "download": {
                "width": 640,
                "height": 360,
                "margin": {"l": 20, "r": 20, "t": 40, "b": 20},
                "xaxis": across | corner_lines | along | {"tickformat": ",.4~r"},
                "yaxis": up | axis("Satisfaction", tickformat=".0%"),
                "annotations": [],
                "showlegend": True,
            }
        },
    )


def _named(result: GoalResult, shares: Sequence[float], names: tuple[str, str]) -> list[Spec]:
    """Each name lies outward of its level, unless the edge is in the way."""
    if result.goal.direction == "about":
        return []
    first = min(max(shares[0] + 0.03, _NAME_WIDTH), 0.98 - _NAME_WIDTH)
    second = max(min(shares[-1] - 0.03, 1 - _NAME_WIDTH), first + 0.02)
    place = {"xref": "paper", "yref": "paper", "y": 0, "yanchor": "top", "showarrow": False}
    return [
        place | {"x": x, "xanchor": anchor, "text": text(name), "font": {"size": 13}, "yshift": -2}
        for x, anchor, name in zip(
            (first, second), ("right", "left"), names[:: result.goal.sign], strict=True
        )
    ]
