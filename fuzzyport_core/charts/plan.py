"""The money over the years."""

from collections.abc import Mapping

import pandas as pd
import plotly.graph_objects as go

from fuzzyport_core.charts.style import ACCENT, HIGHLIGHT, Spec, axis, figure, text

_TODAY = "#5f7482"


def fan_chart(
    fans: Mapping[str, pd.DataFrame],
    sums: Mapping[str, float],
    currency: str | None,
    age: int | None = None,
) -> go.Figure:
    """A fan of percentiles per portfolio, side by side on one scale. The last is the proposal."""
    traces, layout, notes, lines = list[Spec](), dict[str, Spec](), list[Spec](), list[Spec]()
    # Nobody acts on the luckiest outcomes, and they would flatten those that matter.
    top = 1.1 * max([*(fan[75].max() for fan in fans.values()), *sums.values(), 1])
    for k, (name, fan) in enumerate(fans.items()):
        leads, across = k == len(fans) - 1, f"x{k + 1}" if k else "x"
        tint = "20, 163, 148" if leads else "95, 116, 130"
        place: Spec = {"type": "scatter", "mode": "lines", "xaxis": across, "showlegend": leads}
        years = (fan.index + (age or 0)).tolist()
        for low, high, label, strength in (
            (5, 25, "Down to 1 in 20", 0.13),
            (25, 75, "Half of all outcomes", 0.32),
        ):
            band = {"x": years + years[::-1], "y": [*fan[high], *fan[low][::-1]], "name": label}
            wash = {
                "fill": "toself",
                "fillcolor": f"rgba({tint}, {strength})",
                "line": {"width": 0},
            }
            traces.append(place | band | wash | {"hoverinfo": "skip"})
        hover = [
            f"{text(name)}, {'year' if age is None else 'age'} {year}<br>Well: {row[75]:,.0f}"
            f"<br>Middle: {row[50]:,.0f}<br>Badly: {row[5]:,.0f}"
            for year, (_, row) in zip(years, fan.iterrows(), strict=True)
        ]
        middle = {"x": years, "y": fan[50].tolist(), "name": "The middle outcome"}
        stroke = {"color": ACCENT if leads else _TODAY, "width": 2.5}
        traces.append(place | middle | {"line": stroke, "hovertext": hover, "hoverinfo": "text"})
        left = k / len(fans) + (0.03 if k else 0)
        right = (k + 1) / len(fans) - (0 if leads else 0.03)
        layout[across.replace("x", "xaxis")] = axis(
            "Years from now" if age is None else "Age",
            domain=[left, right],
            anchor="y",
            fixedrange=True,
            range=[years[0], years[-1]],
            **({"dtick": 1} if len(years) < 7 else {}),
        )
        corner: Spec = {"xref": "paper", "x": left, "xanchor": "left", "showarrow": False}
        notes.append(
            corner | {"yref": "paper", "y": 1, "text": f"<b>{text(name)}</b>", "font": {"size": 15}}
        )
        for words, amount in sums.items():
            dashes = {"color": HIGHLIGHT, "width": 1.2, "dash": "dash"}
            ends = {"xref": "paper", "x0": left, "x1": right, "y0": amount, "y1": amount}
            lines.append({"type": "line", "line": dashes, **ends})
            side = "bottom" if amount == max(sums.values()) else "top"
            notes.append(corner | {"y": amount, "yanchor": side, "text": words.capitalize()})
    money = f"Today's money ({currency})" if currency else "Today's money"
    return figure(
        traces,
        400,
        yaxis=axis(money, range=[0, top], tickformat=",.0f", fixedrange=True),
        annotations=notes,
        shapes=lines,
        hovermode="x",
        **layout,
    )


def replay_chart(ends: pd.Series, failed: list[int], currency: str | None) -> go.Figure:
    """What was left, by first year. A cross marks each start from which the money ran out."""
    bars = {
        "type": "bar",
        "name": "Left at the end",
        "x": ends.index.tolist(),
        "y": ends.tolist(),
        "marker": {"color": ACCENT},
        "hovertemplate": "Begun in %{x}: %{y:,.0f}<extra></extra>",
    }
    crosses = {
        "type": "scatter",
        "mode": "markers",
        "name": "Ran out",
        "x": failed,
        "y": [0] * len(failed),
        "marker": {"symbol": "x", "size": 10, "color": HIGHLIGHT},
        "cliponaxis": False,
        "hovertemplate": "Begun in %{x}: ran out<extra></extra>",
    }
    money = f"Today's money ({currency})" if currency else "Today's money"
    return figure(
        [bars, crosses],
        340,
        xaxis=axis("First year", fixedrange=True),
        yaxis=axis(money, tickformat=",.0f", fixedrange=True, rangemode="nonnegative"),
    )
