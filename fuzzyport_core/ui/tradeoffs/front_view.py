"""The Pareto front, where a click adopts a portfolio."""

from collections.abc import Sequence
from functools import partial

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from fuzzyport_core.analysis.tradeoffs.comparison import goal_labels, with_weights
from fuzzyport_core.analysis.tradeoffs.frontier import (
    Frontier,
    frontier,
    holding_the_rest,
    single_assets,
)
from fuzzyport_core.analysis.tradeoffs.steering import adopt
from fuzzyport_core.charts.comparisons import allocation_areas
from fuzzyport_core.charts.fronts import front_chart, parallel_chart
from fuzzyport_core.charts.style import criterion_axis
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.edits.goals import pinning
from fuzzyport_core.session.reporting.csv_text import to_csv
from fuzzyport_core.ui.common import offers, state, text, widgets, work

POINTS = 30


def front_of_two(solution: Solution) -> None:
    setup, labels = state.setup(), goal_labels(solution)
    pair, problem = (0, 1), setup.problem
    if len(labels) > 2:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            up = st.selectbox("Goal going up", labels, key=f"up {labels}", persist_state="session")
            rest = [label for label in labels if label != up]
            across = st.selectbox(
                "Goal going across", rest, key=f"across {rest}", persist_state="session"
            )
            held = st.toggle("Keep the other goals", True, key="rest held", persist_state="session")
        pair = (labels.index(up), labels.index(across))
        if held:
            problem = holding_the_rest(setup.universe, problem, solution, pair)
    if front := _front("Tracing the front", problem, pair):
        period, second = setup.universe.period, solution.goals[pair[1]]
        assets = single_assets(setup.universe, setup.problem.goals)
        _clickable(
            front_chart(front, pair, solution, assets, setup.colours, period), "front", front
        )
        if len(labels) > 2 and problem is setup.problem:
            st.caption(
                "This front leaves your other goals aside. Your portfolio may lie inside it, and "
                "the exchange rates, which keep those goals, will differ from its slope."
            )
        st.header("The allocation along the front", anchor=False)
        along = (second.unit.factor * front.values[:, pair[1]]).tolist()
        areas = allocation_areas(
            front.weights,
            along,
            criterion_axis(second, period, setup.looks_ahead),
            setup.colours,
        )
        widgets.chart(areas, "along", "The allocation along the front")


def all_goals(solution: Solution) -> None:
    every = tuple(range(len(solution.goals)))
    if front := _front("Spreading portfolios", state.setup().problem, every):
        _clickable(
            parallel_chart(front, solution, state.setup().universe.period), "parallel", front
        )
        st.caption("Each line is a portfolio that no other beats on every goal. Higher is better.")


def _front(doing: str, problem: Problem, between: tuple[int, ...]) -> Frontier | None:
    setup = state.setup()
    # A front does not depend on levels or weights, so adopting a point keeps it.
    goals = tuple(
        (goal.with_levels(None).changed(weight=1, curve=None)) for goal in setup.problem.goals
    )
    asked = (goals, problem.constraints, problem.forecast, problem.tax)
    inputs = (setup.dataset, setup.selection, *asked, between)
    trace = partial(frontier, setup.universe, problem, max(POINTS, len(between)), between=between)
    return work.result(
        doing, inputs, lambda report: trace(progress=report), "Trace the front", work.is_quick()
    )


def _clickable(figure: go.Figure, key: str, front: Frontier) -> None:
    solution = state.setup().solution
    points = [
        f"{place + 1}. "
        + ", ".join(
            f"{name} {result.unit.show(value)}"
            for name, result, value in zip(
                goal_labels(solution), solution.goals, values, strict=True
            )
        )
        for place, values in enumerate(front.values)
    ]

    def pick(place: int) -> None:
        steer(front.values[place].tolist(), front.weights.iloc[place])

    offers.clickable(figure, key, "Non-dominated portfolios", points, pick)
    zoom = ["Double-click the chart to see assets far from the front."] if key == "front" else []
    st.caption(text.plain(" ".join([*zoom, *front.caveats])))
    labels = pd.DataFrame(front.values, columns=goal_labels(solution))
    held = front.weights.loc[:, front.weights.max() > 0]
    widgets.download(
        "Every point's figures and weights (CSV)",
        lambda: to_csv(with_weights(labels, held)),
        "front.csv",
        type="tertiary",
    )


def steer(values: Sequence[float], weights: pd.Series) -> None:
    """Take the portfolio with these values of the goals, in place of any earlier one."""
    before = state.setup()
    free = pinning(before, False).answered_at_once()
    levels = (free if isinstance(free.outcome, Solution) else before).solution
    offers.take(adopt(free.problem, levels, values), weights)
