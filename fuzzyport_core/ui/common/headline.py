"""The answer in a few lines."""

import streamlit as st

from fuzzyport_core.analysis.verdict import proof, prospects, score_label, verdict
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.setup import Setup
from fuzzyport_core.ui.common import text


def headline(setup: Setup, solution: Solution) -> None:
    with st.container(
        horizontal=True, vertical_alignment="center", gap="medium", wrap=False, key="headline"
    ):
        st.metric(score_label(setup.problem.method), f"{solution.score:.1%}", width="content")
        if solution.today:
            st.metric("As held today", f"{solution.today.score:.1%}", width="content")
        with st.container(gap="xxsmall"):
            st.markdown(f"**{text.plain(verdict(solution, setup.universe.period))}**")
            if ahead := prospects(solution):
                st.markdown(text.plain(ahead))
            st.caption(text.plain(proof(solution)))
