"""What all charts share: colours, margins, and keeping users' text as text."""

import colorsys
import html
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fuzzyport_core.market.asset_table import CASH
from fuzzyport_core.model.solution import GoalResult

Spec = dict[str, Any]

# Mid-tones, so that each reads on both a light and a dark page.
ACCENT = "#14a394"
HIGHLIGHT = "#e8833a"
GREY = "#8a97a1"
WASH = "rgba(20, 163, 148, 0.13)"
PALETTE = (
    "#3b82c4", "#e8833a", "#2ca58d", "#d1495b", "#8e6bbf", "#a9744f", "#e07bb5", "#b3a829",
    "#33b5cc", "#5661b3", "#e6b422", "#5a9e3d", "#f08a7a", "#7fb2e5", "#b0478f", "#86c06c",
    "#c4622d", "#2f7f86", "#b79ae0", "#d1a679",
)  # fmt: skip
TODAY_MARK = {
    "symbol": "diamond",
    "size": 13,
    "color": "#5f7482",
    "line": {"color": "white", "width": 1.5},
}
#: Without this, Plotly would fade everything but the point that was clicked.
NEVER_FADED = {"unselected": {"marker": {"opacity": 1}}}
#: For a chart that a slider redraws. Copying the usual template takes longer than the solve.
NO_TEMPLATE: Spec = {"layout": {}}
OTHER = "Other"


def text(value: object) -> str:
    """Plotly reads tags, entities and `%{...}` in labels, and a user's name may hold any."""
    return html.escape(str(value), quote=False).replace("%{", "&#37;{")


def nth_colour(index: int) -> str:
    if index < len(PALETTE):
        return PALETTE[index]
    # Steps of the golden angle keep neighbours far apart however many there are.
    red, green, blue = colorsys.hls_to_rgb(index * 0.618034 % 1, 0.45 + index % 3 * 0.08, 0.5)
    return f"rgb({255 * red:.0f}, {255 * green:.0f}, {255 * blue:.0f})"


class Colours:
    """One colour per asset, the same on every chart of a dataset."""

    def __init__(self, names: Iterable[str]) -> None:
        self._index = {name: i for i, name in enumerate(sorted(names))}

    def __getitem__(self, name: str) -> str:
        if name in self._index:
            return nth_colour(self._index[name])
        return "#5f7482" if name == CASH else GREY


def folded(weights: pd.DataFrame, most: int = 12, lead: float = 1.0) -> pd.DataFrame:
    """Portfolios by assets, largest first, with the assets beyond `most` added up as 'Other'.

    More are kept where 'Other' would weigh more than `lead`.
    """
    peaks = weights.to_numpy().max(axis=0)
    held = weights.take(np.argsort(-peaks, kind="stable")[: np.count_nonzero(peaks)], axis=1)
    kept = min(most, int((peaks >= 0.01).sum())) or most
    tails = held.to_numpy()[:, ::-1].cumsum(axis=1).max(axis=0)
    kept = max(kept, int((tails > lead + 1e-9).sum()))
    if held.shape[1] <= kept + 1:
        return held
    rest = held.iloc[:, kept:]
    return held.iloc[:, :kept].assign(**{f"{OTHER} ({rest.shape[1]})": rest.sum(axis=1)})


def axis(title: str = "", **settings: Any) -> Spec:
    return {"title": {"text": text(title), "standoff": 16}, "automargin": True, **settings}


def criterion_axis(result: GoalResult, period: str, expected: bool) -> Spec:
    """For values multiplied by the unit's factor."""
    title, caption = (
        result.goal.title,
        result.goal.criterion.caption(period, expected, result.currency),
    )
    ticks = {"tickformat": ",.0f"} if result.unit.money else {}
    return axis(f"{title} ({caption})" if caption else title, **ticks)


def figure(traces: Sequence[Spec], height: int, **layout: Any) -> go.Figure:
    base = {
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
        "legend": {"orientation": "h", "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        "hoverlabel": {"namelength": -1},
    }
    # Plotly's validation would cost more than the solve. The tests validate every chart instead.
    return go.Figure({"data": list(traces), "layout": base | layout}, _validate=False)
