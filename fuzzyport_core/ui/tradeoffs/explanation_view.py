"""The answer explained."""

import streamlit as st

from fuzzyport_core.analysis.tradeoffs.explanation import explain
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.ui.common import state, text, work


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
