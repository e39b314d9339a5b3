"""The allocation: as pies, and as pairs of bars."""

import html
from itertools import zip_longest

import pandas as pd
import plotly.graph_objects as go
from plotly.colors import find_intermediate_color, hex_to_rgb

from fuzzyport_core.account.ledger import Ledger
from fuzzyport_core.charts.style import (
    ACCENT,
    GREY,
    NO_TEMPLATE,
    Colours,
    Spec,
    axis,
    figure,
    folded,
    text,
)
from fuzzyport_core.market.classes.names import CLASS_LABELS

LONGEST_LABEL = 11
#: A narrower slice has no room for its name.
NARROWEST_NAMED = 0.04
#: Up to this many slices all have their names outside the pie.
MOST_NAMED = 13
CLASS_COLOURS = {
    "stock_fund": "#2b6cb0",
    "stock": "#7a55b0",
    "mixed_fund": "#b0478f",
    "bond": "#0f7f73",
    "cash": "#5f7482",
    "commodity": "#a87a00",
    "crypto": "#c4501f",
}


def pies(
    portfolios: pd.DataFrame,
    classes: pd.Series,
    colours: Colours,
    height: int,
    known_as: dict[str, str] | None = None,
) -> go.Figure:
    """One for each column. Two are compared by class, so they are shaded by it, if they can be."""
    count, traces, titles = portfolios.shape[1], [], []
    for k, (name, weights) in enumerate(portfolios.clip(lower=0).items()):
        slices = (
            _by_class(weights, classes)
            if count > 1 and _mixed(classes)
            else _by_asset(weights, colours)
        ).rename(index=known_as or {})
        names, shares = _short(slices.index), slices["weight"]
        labels = [
            f"{asset} · {share:.{int(share < 0.01)}%}"
            if len(names) <= MOST_NAMED or share >= NARROWEST_NAMED / 2
            else ""
            for asset, share in zip(names, shares, strict=True)
        ]
        if count > 1:
            labels = [
                n if share >= NARROWEST_NAMED else ""
                for n, share in zip(names, shares, strict=True)
            ]
        across = [k / count + 0.01, (k + 1) / count - 0.01]
        traces.append(
            {
                "type": "pie",
                "name": str(name),
                "labels": [text(asset) for asset in slices.index],
                "values": shares.tolist(),
                "text": labels,
                "marker": {
                    "colors": slices["colour"].tolist(),
                    "line": {"color": "white", "width": 1 if len(names) < 100 else 0},
                },
                "domain": {"x": across},
                "hole": 0.44 if count > 1 else 0.52,
                "sort": False,
                "direction": "clockwise",
                "textinfo": "text",
                "textposition": "inside" if count > 1 else "outside",
                "insidetextfont": {"color": "white"},
                "hovertemplate": "%{label}: %{value:.1%}<extra></extra>",
            }
        )
        middle = {"x": sum(across) / 2, "y": 0.5, "xanchor": "center", "showarrow": False}
        titles.append(middle | {"xref": "paper", "yref": "paper", "text": f"<b>{text(name)}</b>"})
    # Plotly's own fitting of margins draws the pie several times over.
    side, top = (0, 4) if count > 1 else (100, 52)
    margin = {"l": side, "r": side, "t": top, "b": top / 2}
    return figure(
        traces,
        height,
        showlegend=False,
        template=NO_TEMPLATE,
        margin=margin,
        annotations=titles[: 2 * count - 2],
    )


def class_key(portfolios: pd.DataFrame, classes: pd.Series, ledger: Ledger | None) -> str:
    """HTML: each class with its share of each portfolio. Empty for one class."""
    if not _mixed(classes):
        return ""
    shares = portfolios.groupby(classes.reindex(portfolios.index).fillna("cash")).sum()
    swatch = '<i style="background: {}"></i>' if portfolios.shape[1] > 1 else ""
    items = (
        f"<span>{swatch.format(CLASS_COLOURS[kind])}{html.escape(label)} "
        f"{' → '.join(format(share, 'z.0%') for share in shares.loc[kind])}</span>"
        for kind, label in CLASS_LABELS.items()
        if kind in shares.index and shares.loc[kind].max() >= 0.005
    )
    reserve = (
        f" <span>Reserve {ledger.reserve:,.0f}, apart</span>" if ledger and ledger.reserve else ""
    )
    return f'<p class="class-key">{" ".join(items)}{reserve}</p>'


def _mixed(classes: pd.Series) -> bool:
    return classes[classes != "cash"].nunique() > 1


def _by_asset(weights: pd.Series, colours: Colours) -> pd.DataFrame:
    shown = folded(weights.to_frame().T, lead=weights.max()).iloc[0]
    return pd.DataFrame({"weight": shown, "colour": [colours[name] for name in shown.index]})


def _by_class(weights: pd.Series, classes: pd.Series) -> pd.DataFrame:
    kinds, rows = classes.reindex(weights.index).fillna("cash"), {}
    for kind, label in CLASS_LABELS.items():
        if not (own := weights[(kinds == kind) & (weights > 0)]).empty:
            names = sorted(weights.index[kinds == kind])
            for name, weight in folded(own.to_frame().T, 7, weights.max()).iloc[0].items():
                # By its place among its class, so that an asset has one shade in both pies.
                shade = names.index(name) % 4 if name in names else 4
                rgb = find_intermediate_color(
                    hex_to_rgb(CLASS_COLOURS[kind]), (255,) * 3, shade / 14
                )
                colour = "rgb({:.0f}, {:.0f}, {:.0f})".format(*rgb)
                rows[name if name in names else f"{name}: {label}"] = weight, colour
    return pd.DataFrame(rows.values(), list(rows), ["weight", "colour"])


def paired_bars(
    table: pd.DataFrame, colours: tuple[str, str] = (GREY, ACCENT), height: int | None = None
) -> go.Figure:
    """Two shares for each asset, named by the table's columns."""
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": str(name),
            "y": [text(asset) for asset in table.index],
            "x": shares.tolist(),
            "text": [f"{share:z.1%}" if share else "" for share in shares],
            "textposition": "outside",
            "constraintext": "none",
            "textfont": {"size": 11},
            "cliponaxis": False,
            "marker": {"color": colour},
            "hovertemplate": "%{y}: %{x:.2%}",
        }
        for (name, shares), colour in zip(table.items(), colours, strict=True)
    ]
    labels: Spec = {
        "tickvals": list(range(len(table))),
        "ticktext": _short(table.index),
    }
    low, high = table.to_numpy().min(initial=0), table.to_numpy().max(initial=0.01)
    room = 0.18 * (high - low)
    return figure(
        bars,
        height or 70 + 30 * len(table),
        bargap=0.18,
        xaxis={
            "visible": False,
            "range": [low - room if low < 0 else low, high + room],
            "fixedrange": True,
        },
        yaxis=axis(type="category", autorange="reversed", fixedrange=True, **labels),
    )


def _short(assets: pd.Index) -> list[str]:
    """Names that begin alike, as a family of funds does, show the word at which they part."""
    names, labels = list(map(str, assets)), []
    for name in names:
        others = (each for each in names if each != name) if len(name) > LONGEST_LABEL else ()
        shared = max((_alike_for(name, other) for other in others), default=0)
        if len(name) > LONGEST_LABEL and shared >= LONGEST_LABEL - 1:
            word = name.rfind(" ", 0, shared) + 1
            name = "…" + name[max(word, shared - LONGEST_LABEL + 4) :]
        labels.append(text(name if len(name) <= LONGEST_LABEL else f"{name[: LONGEST_LABEL - 1]}…"))
    return labels


def _alike_for(first: str, second: str) -> int:
    return next(i for i, (a, b) in enumerate(zip_longest(first, second)) if a != b)
