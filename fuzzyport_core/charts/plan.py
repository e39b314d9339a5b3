"""The money over the years."""

from collections.abc import Mapping

import pandas as pd
import plotly.graph_objects as go

from fuzzyport_core.charts.style import ACCENT, HIGHLIGHT, Spec, axis, figure, text

_TODAY = "#5f7482"


def fan_chart(
    fans: Mapping[str, pd.DataFrame], sums: Mapping[str, float], currency: str | None
) -> go.Figure:
    """A fan of percentiles per portfolio, side by side on one scale. The last is the proposal."""
    traces, layout, notes, lines = list[Spec](), dict[str, Spec](), list[Spec](), list[Spec]()
    # The luckiest outcomes of a wild portfolio would flatten all else, so they may run off the top.
    tops = [fan[95].max() for fan in fans.values()]
    needed = [1.15 * min(tops), *(fan[75].max() for fan in fans.values())]
    top = 1.05 * max([min(max(tops), max(needed)), *sums.values(), 1])
    for k, (name, fan) in enumerate(fans.items()):
        leads, across = k == len(fans) - 1, f"x{k + 1}" if k else "x"
        tint = "20, 163, 148" if leads else "95, 116, 130"
        place: Spec = {"type": "scatter", "mode": "lines", "xaxis": across, "showlegend": leads}
        years = fan.index.tolist()
        for low, high, label, strength in (
            (5, 95, "9 outcomes in 10", 0.16),
            (25, 75, "Half of them", 0.26),
        ):
            band = {"x": years + years[::-1], "y": [*fan[high], *fan[low][::-1]], "name": label}
            wash = {
                "fill": "toself",
                "fillcolor": f"rgba({tint}, {strength})",
                "line": {"width": 0},
            }
            traces.append(place | band | wash | {"hoverinfo": "skip"})
        hover = [
            f"{text(name)}, year {year}<br>Well: {row[95]:,.0f}<br>Middle: {row[50]:,.0f}"
            f"<br>Badly: {row[5]:,.0f}"
            for year, row in fan.iterrows()
        ]
        middle = {"x": years, "y": fan[50].tolist(), "name": "The middle outcome"}
        stroke = {"color": ACCENT if leads else _TODAY, "width": 2.5}
        traces.append(place | middle | {"line": stroke, "hovertext": hover, "hoverinfo": "text"})
        left = k / len(fans) + (0.03 if k else 0)
        right = (k + 1) / len(fans) - (0 if leads else 0.03)
        layout[across.replace("x", "xaxis")] = axis(
            "Years from now",
            domain=[left, right],
            anchor="y",
            fixedrange=True,
            range=[0, years[-1]],
            **({"dtick": 1} if years[-1] < 6 else {}),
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
