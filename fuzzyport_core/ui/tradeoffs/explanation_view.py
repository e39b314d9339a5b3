"""The answer explained, and ways to improve a goal."""

from functools import partial

import streamlit as st

from fuzzyport_core.analysis.tradeoffs.comparison import goal_labels
from fuzzyport_core.analysis.tradeoffs.explanation import explain
from fuzzyport_core.analysis.tradeoffs.steering import improve
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.state.rounds import movements
from fuzzyport_core.ui.common import state, text, work
from fuzzyport_core.ui.tradeoffs.front_view import steer


def explanation(solution: Solution) -> None:
    setup = state.setup()
    st.header("Why this portfolio", anchor=False)
    found = work.result(
        "Explaining",
        setup,
        lambda _: explain(setup.universe, setup.problem, solution),
        "Explain",
        at_once=True,
    )
    if found:
        st.markdown(text.bullets([found.holding_back, *found.constraints]))
    if found and found.trades:
        st.header("What more would cost (exchange rates)", anchor=False)
        st.markdown(text.bullets(found.trades))
        st.caption("Each is a whole step along the front, with any other goals kept as they are.")


def improvements(solution: Solution) -> None:
    setup, labels = state.setup(), goal_labels(solution)
    chosen = st.selectbox(
        "Improve this goal", labels, None, key=f"improve {labels}", placeholder="Choose a goal"
    )
    if chosen is None:
        return
    goal = labels.index(chosen)
    search = partial(improve, setup.universe, setup.problem, solution, goal)
    proposals = work.result(
        "Looking for ways", (setup, goal), lambda _: search(), "Look for ways", at_once=True
    )
    if proposals == []:
        st.info(
            "Neither another goal nor a constraint stands in its way: it is as good as it gets."
        )
    for index, proposal in enumerate(proposals or []):
        with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
            effect = movements(setup, setup.asking(proposal.problem).solved_as(proposal.solution))
            st.markdown(
                f"**{text.plain(proposal.text)}**\n\n{text.bullets(effect)}", width="stretch"
            )
            state.button(
                text.named("Apply", proposal.text),
                f"apply {index}",
                partial(steer, proposal.problem),
                "apply",
            )
    state.complaint("apply")
