"""The allocation, and where it stands on each goal."""

import plotly.graph_objects as go

from fuzzyport_core.charts.style import ACCENT, HIGHLIGHT, WASH, Colours, Spec, figure, folded, text
from fuzzyport_core.model.goal import ends
from fuzzyport_core.model.solution import GoalResult, Solution


def allocation_pie(solution: Solution, colours: Colours) -> go.Figure:
    weights = folded(solution.weights.to_frame().T).iloc[0]
    pie = {
        "type": "pie",
        "labels": [text(name) for name in weights.index],
        "values": weights.tolist(),
        "text": [f"{text(_short(name))} {weight:.1%}" for name, weight in weights.items()],
        "marker": {"colors": [colours[name] for name in weights.index]},
        "hole": 0.52,
        "sort": False,
        "direction": "clockwise",
        "textinfo": "text",
        "textposition": "outside",
        "automargin": True,
        "hovertemplate": "%{label}: %{value:.2%}<extra></extra>",
    }
    return figure([pie], 400, showlegend=False, margin={"l": 70, "r": 70, "t": 20, "b": 20})


def _short(name: object, most: int = 14) -> str:
    return str(name) if len(str(name)) <= most else f"{str(name)[: most - 1]}…"


def membership_plots(solution: Solution, period: str) -> go.Figure:
    """One plot per goal: satisfaction against its value, with the portfolio marked."""
    count = len(solution.goals)
    row_height = 200 if count <= 2 else 170 if count == 3 else 135
    height = count * row_height
    traces: list[Spec] = []
    layout: Spec = {"annotations": []}
    for k, result in enumerate(solution.goals):
        suffix, unit = str(k + 1) if k else "", result.goal.criterion.unit
        top, bottom = 1 - (k * row_height + 30) / height, 1 - ((k + 1) * row_height - 30) / height
        traces += [
            trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} for trace in _ramp(result)
        ]
        layout[f"xaxis{suffix}"] = {
            "anchor": f"y{suffix}",
            "ticksuffix": unit.symbol if unit.symbol == "%" else "",
            "range": [traces[-2]["x"][0], traces[-2]["x"][-1]],
            "zeroline": False,
            "fixedrange": True,
        }
        layout[f"yaxis{suffix}"] = {
            "anchor": f"x{suffix}",
            "domain": [bottom, top],
            "range": [-0.08, 1.12],
            "tickvals": [0, 0.5, 1],
            "tickformat": ".0%",
            "fixedrange": True,
        }
        heading = (
            f"<b>{text(result.goal.title)}</b> {unit.show(result.value, period)}"
            f" · {result.satisfaction:.0%} satisfied"
        )
        place = {"x": 0, "y": top, "xref": "paper", "yref": "paper", "xshift": -38}
        anchors = {"xanchor": "left", "yanchor": "bottom", "showarrow": False}
        layout["annotations"].append({"text": heading, "font": {"size": 13}} | place | anchors)
    margin = {"l": 40, "r": 10, "t": 0, "b": 0}
    return figure(traces, height, showlegend=False, margin=margin, **layout)


def _ramp(result: GoalResult) -> list[Spec]:
    unit = result.goal.criterion.unit
    corners = sorted({*ends(result.aspiration), *ends(result.limit)})
    low, high = min(corners[0], result.value), max(corners[-1], result.value)
    margin = 0.15 * (high - low) if result.levels.ramps else 0.1 * abs(high) or 1
    values = [low - margin, *corners, high + margin]
    line = {
        "type": "scatter",
        "x": [unit.factor * value for value in values],
        "y": [result.levels.satisfaction(value) for value in values],
        "mode": "lines",
        "line": {"color": ACCENT, "width": 2.5},
        "fill": "tozeroy",
        "fillcolor": WASH,
        "hoverinfo": "skip",
    }
    marker = {
        "type": "scatter",
        "x": [unit.factor * result.value],
        "y": [result.satisfaction],
        "mode": "markers",
        "marker": {"color": HIGHLIGHT, "size": 13, "line": {"color": "white", "width": 1.5}},
        "cliponaxis": False,
        "hovertemplate": f"Your portfolio: {unit.show(result.value)}<extra></extra>",
    }
    return [line, marker]
