"""One figure over every pair of values of two settings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from fuzzyport_core.charts.style import HIGHLIGHT, NEVER_FADED, Spec, axis, figure, text

#: More cells than this across leave no room for their figures.
MOST_LABELLED = 16
#: Shades run from 0 to 1, and a cell without one is grey.
_BLANK = -1.0
_LIGHT_TO_DARK = [[0, "#d5d9dc"], [0.5, "#eef7f5"], [1, "#3fb3a4"]]


@dataclass(frozen=True)
class Side:
    title: str
    labels: Sequence[str]


@dataclass(frozen=True)
class Cell:
    #: Darker is higher. None leaves the cell grey.
    merit: float | None
    label: str
    details: Sequence[str]


def heat_map(up: Side, across: Side, cells: Sequence[Cell], current: int | None) -> go.Figure:
    """`cells` run across and then up, and each one's `customdata` is its position."""
    width, height = len(across.labels), len(up.labels)
    merits = np.array([np.nan if cell.merit is None else cell.merit for cell in cells])
    known = merits[~np.isnan(merits)]
    low, spread = (known.min(), np.ptp(known)) if len(known) else (0.0, 0.0)
    # Figures that read alike get one colour, and not the colours of their rounding errors.
    alike = len({cell.label for cell in cells if cell.merit is not None}) < 2
    shades = merits * 0 + 0.3 if alike or not spread else (merits - low) / spread
    colours = {
        "type": "heatmap",
        "z": np.nan_to_num(shades, nan=_BLANK).reshape(height, width).tolist(),
        "text": [
            [text(c.label) for c in cells[k : k + width]] for k in range(0, len(cells), width)
        ],
        "texttemplate": "%{text}" if max(width, height) <= MOST_LABELLED else "",
        "textfont": {"color": "#11181d"},
        "zmin": _BLANK,
        "zmax": 1,
        "colorscale": _LIGHT_TO_DARK,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
        "hoverinfo": "skip",
    }
    # A heat map reports no clicks, so each cell has a marker that cannot be seen.
    targets = {
        "type": "scatter",
        "mode": "markers",
        "x": [k % width for k in range(len(cells))],
        "y": [k // width for k in range(len(cells))],
        "marker": {"color": "rgba(0, 0, 0, 0)"},
        "customdata": list(range(len(cells))),
        "hovertext": ["<br>".join(map(text, cell.details)) for cell in cells],
        "hoverinfo": "text",
        **NEVER_FADED,
    }
    return figure(
        [colours, targets],
        min(130 + 38 * height, 520),
        xaxis=_axis(across),
        yaxis=_axis(up),
        shapes=[] if current is None else [_frame(current % width, current // width)],
        showlegend=False,
        hoverdistance=-1,
    )


def _axis(side: Side) -> Spec:
    count = len(side.labels)
    every = 1 + count // 25
    return axis(
        side.title,
        tickvals=list(range(0, count, every)),
        ticktext=list(side.labels[::every]),
        range=[-0.5, count - 0.5],
        fixedrange=True,
        showgrid=False,
        zeroline=False,
    )


def _frame(x: int, y: int) -> Spec:
    corners = {"x0": x - 0.47, "x1": x + 0.47, "y0": y - 0.45, "y1": y + 0.45}
    return {"type": "rect", **corners, "line": {"color": HIGHLIGHT, "width": 3}}
