"""A goal's membership function, with portfolios marked on it.

It is a small picture and not a Plotly chart, since each goal has one and the browser takes over
100 ms for every chart on every move of a slider.
"""

import base64
import html
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fuzzyport_core._text import satisfied
from fuzzyport_core.charts.style import ACCENT, GREY, WASH
from fuzzyport_core.model.goal import Levels, ends

#: The shares of the width that the two levels' names may need.
_NAME_WIDTHS = 0.31


@dataclass(frozen=True)
class Mark:
    kind: Literal["proposed", "today", "kept"]
    value: float
    satisfaction: float
    words: str


def membership_plot(
    title: str,
    levels: Levels,
    axis: tuple[float, float],
    marks: Sequence[Mark],
    names: tuple[str, str],
) -> str:
    """HTML. `names` are for the limit and the aspiration. A mark past the axis sits at its end."""

    def across(value: float) -> float:
        return 100 * min(max((value - axis[0]) / (axis[1] - axis[0]), 0), 1)

    corners = sorted({*ends(levels.aspiration), *ends(levels.limit)})
    along = np.linspace(corners[0], corners[-1], 41).tolist() if levels.curve else []
    line = " ".join(
        f"{across(v):.2f},{98 - 96 * levels.satisfaction(v):.2f}"
        for v in sorted({*axis, *corners, *along})
    )
    drops = "".join(f"M{across(v):.2f},2V100" for v in corners)
    picture = (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100" preserveAspectRatio="none">'
        "<style>*{vector-effect:non-scaling-stroke}</style>"
        f'<polygon points="0,98 {line} 100,98" fill="{WASH}"/>'
        f'<path d="M0,98H100{drops}" stroke="{GREY}" stroke-width="0.6" fill="none"/>'
        f'<polyline points="{line}" fill="none" stroke="{ACCENT}" stroke-width="2.5"/></svg>'
    )
    source = f"data:image/svg+xml;base64,{base64.b64encode(picture.encode()).decode()}"
    key = " ".join(
        f'<span class="{mark.kind}"><i class="mark {mark.kind}"></i>{html.escape(mark.words)}'
        f"{'' if mark.kind == 'kept' else f' · {satisfied(mark.satisfaction)}'}"
        f"{' satisfied' if mark.kind == 'proposed' else ''}</span>"
        for mark in marks
    )
    placed = "".join(
        f'<i class="mark {mark.kind}" style="left: {across(mark.value):.2f}%; '
        f'top: {98 - 96 * mark.satisfaction:.2f}%"></i>'
        for mark in reversed(marks)
    )
    about = html.escape(f"{title}: satisfaction from 0% to 100% (membership function)")
    return (
        f'<div class="membership"><p class="key">{key}</p>'
        f'<div class="plot"><img src="{source}" alt="{about}">{placed}</div>'
        f"{_named(levels, across(corners[0]), across(corners[-1]), names)}</div>"
    )


def _named(levels: Levels, low: float, high: float, names: tuple[str, str]) -> str:
    """Each name lies outward of its level, unless the edge is in the way."""
    if isinstance(levels.aspiration, tuple) or isinstance(levels.limit, tuple):
        return ""
    left, right = map(html.escape, names if levels.limit <= levels.aspiration else names[::-1])
    room = 100 * _NAME_WIDTHS
    first = min(max(low + 3, room), 98 - room)
    second = max(min(high - 3, 100 - room), first + 2)
    return (
        f'<p class="names"><span style="right: {100 - first:.1f}%">{left}</span>'
        f'<span style="left: {second:.1f}%">{right}</span></p>'
    )
