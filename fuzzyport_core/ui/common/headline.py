"""The answer in a few lines."""

import streamlit as st

from fuzzyport_core.analysis.portfolio.change_words import (
    answer_line,
    change_line,
    no_need_to_trade,
)
from fuzzyport_core.analysis.portfolio.verdict import proof, prospects, score_label
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.falls import money_fell
from fuzzyport_core.session.reporting.money_words import out_of_step
from fuzzyport_core.session.reporting.notes import about_the_answer
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.session.state.typed_levels import levels_moved
from fuzzyport_core.ui.common import state, text
from fuzzyport_core.ui.common.proof import proof_status


def headline(setup: Setup, solution: Solution) -> None:
    with st.container(
        horizontal=True, vertical_alignment="center", gap="medium", wrap=False, key="headline"
    ):
        st.metric(score_label(setup.problem.method), f"{solution.score:.1%}", width="content")
        if solution.today:
            st.metric(
                "As held today",
                f"{solution.today.score:.1%}",
                width="content",
                help="How well today's portfolio satisfies the same goals.",
            )
        with st.container(gap="xxsmall"):
            st.markdown(f"**{text.plain(answer_line(setup.universe, setup.problem, solution))}**")
            if cost := change_line(solution, setup.universe.ledger):
                st.markdown(text.plain(cost))
            if fell := money_fell(setup.universe, setup.problem, solution):
                st.markdown(text.plain(fell))
            if ahead := prospects(solution):
                st.markdown(text.plain(ahead))
            st.caption(text.plain(proof(solution)))
    with st.container():
        if setup is state.setup():
            proof_status()


def warnings(proposal: Proposal) -> None:
    """What changes the decision, and nothing else."""
    setup, solution = proposal.setup, proposal.setup.solution
    idle = no_need_to_trade(setup.universe, setup.problem, solution)
    if found := list(filter(None, [*about_the_answer(setup), idle])):
        show = st.warning if solution.status == "limits_unreachable" else st.info
        show(text.bullets(found))
    if stale := out_of_step(proposal):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(text.plain(stale), icon=":material/warning:")
            if setup is state.setup():
                state.button("Follow the plan", "follow", follow_the_plan, "follow")
        state.complaint("follow")


def follow_the_plan() -> None:
    before = state.setup()
    state.ask(Proposal.of(state.session()).prospect.in_step(), levels_typed=True)
    if moved := levels_moved(before.solution, state.setup().solution):
        state.tell(" ".join(["The goal has followed the plan.", *moved]))
