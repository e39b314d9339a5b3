"""The Pareto front, where a click adopts a portfolio."""

from functools import partial

import streamlit as st

from fuzzyport_core.analysis.comparison import goal_labels
from fuzzyport_core.analysis.frontier import Frontier, frontier, single_assets
from fuzzyport_core.analysis.steering import adopt
from fuzzyport_core.charts.comparisons import allocation_areas
from fuzzyport_core.charts.fronts import front_chart, parallel_chart
from fuzzyport_core.charts.style import criterion_axis
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.ui.common import state, text, widgets, work

POINTS = 30


def front_of_two(solution: Solution) -> None:
    setup, labels = state.setup(), goal_labels(solution)
    pair = (0, 1)
    if len(labels) > 2:
        with st.container(horizontal=True):
            up = st.selectbox("Goal going up", labels, key=f"up {labels}", persist_state="session")
            rest = [label for label in labels if label != up]
            across = st.selectbox(
                "Goal going across", rest, key=f"across {rest}", persist_state="session"
            )
        pair = (labels.index(up), labels.index(across))
    if front := _front("Tracing the front", pair):
        period, criterion = setup.universe.period, setup.problem.goals[pair[1]].criterion
        assets = single_assets(setup.universe, setup.problem.goals)
        _clickable(
            front_chart(front, pair, solution, assets, setup.colours, period), "front", front
        )
        aside = " It leaves your other goals aside, so your portfolio may lie inside it."
        st.caption(
            f"Double-click the chart to see assets far from the front.{aside * (len(labels) > 2)}"
        )
        st.markdown("**The allocation along the front**")
        along = (criterion.unit.factor * front.values[:, pair[1]]).tolist()
        areas = allocation_areas(
            front.weights, along, criterion_axis(criterion, period), setup.colours
        )
        widgets.chart(areas, "along", "The allocation along the front")


def all_goals(solution: Solution) -> None:
    if len(solution.goals) < 3:
        st.info("This view is for three or more goals. Add another on the Portfolio page.")
    elif front := _front("Spreading portfolios", tuple(range(len(solution.goals)))):
        _clickable(
            parallel_chart(front, solution, state.setup().universe.period), "parallel", front
        )
        st.caption("Each line is a portfolio that no other beats on every goal. Higher is better.")


def _front(doing: str, between: tuple[int, ...]) -> Frontier | None:
    setup = state.setup()
    # A front does not depend on levels or weights, so adopting a point keeps it.
    goals = tuple((goal.with_levels(None).changed(weight=1)) for goal in setup.problem.goals)
    inputs = (setup.dataset, setup.selection, goals, setup.problem.constraints, between)
    trace = partial(
        frontier, setup.universe, setup.problem, max(POINTS, len(between)), between=between
    )
    return work.result(
        doing, inputs, lambda report: trace(progress=report), "Trace the front", work.is_quick()
    )


def _clickable(figure: object, key: str, front: Frontier) -> None:
    def clicked() -> None:
        points = st.session_state[key]["selection"]["points"]
        if chosen := [point["customdata"] for point in points if "customdata" in point]:
            steer(
                adopt(
                    state.setup().problem, state.setup().solution, front.values[chosen[0]].tolist()
                )
            )

    select = partial(state.attempt, key, clicked)
    widgets.chart(
        figure, key, "Non-dominated portfolios", on_select=select, selection_mode="points"
    )
    state.complaint(key)
    caveats = [note for note in front.notes if "front" in note]
    st.caption(text.plain(" ".join(["Click a point to make it your portfolio.", *caveats])))


def steer(problem: Problem) -> None:
    """Change the problem, and remember the way back."""
    before = state.setup()
    state.ask(problem)
    st.session_state["undo"] = (before, state.setup())


def undo_button() -> None:
    before, after = st.session_state.get("undo", (None, None))
    if after is state.setup():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.success("Your settings now lead to this portfolio.", width="stretch")
            state.button(
                "Undo", "undo steering", partial(state.adopt, before), icon=":material/undo:"
            )
