"""The answer in a few lines."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

import streamlit as st

from fuzzyport_core.analysis.orders.result import Orders
from fuzzyport_core.analysis.portfolio import verdict
from fuzzyport_core.analysis.portfolio.change_words import no_need_to_trade, short_of_cash_line
from fuzzyport_core.notes import Severity, solver
from fuzzyport_core.session.edits import goals
from fuzzyport_core.session.falls import money_fell
from fuzzyport_core.session.reporting import glance
from fuzzyport_core.session.reporting.notes import about_the_answer
from fuzzyport_core.session.reporting.plan_words import out_of_step
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.proof import better_portfolio, is_searching, search_controls
from fuzzyport_core.ui.common.rate_controls import forecast_badge
from fuzzyport_core.ui.common.remedy import remedy


@contextmanager
def lead(sentence: str, figures: Sequence[glance.Figure], caution: str = "") -> Iterator[None]:
    """What is drawn within goes into a row under the sentence."""
    with st.container(horizontal=True, gap="medium", key="headline"):
        words = st.container(gap="xxsmall", key="lead")
        for each in figures:
            st.metric(
                text.plain(each.label),
                text.plain(each.value),
                text.plain(each.beside) or None,
                delta_color="off",
                delta_arrow="off",
                width="content",
            )
    with words:
        st.header(text.plain(sentence), anchor=False)
        st.markdown(f":material/warning: **{text.plain(caution)}**") if caution else st.empty()
        with st.container(horizontal=True, vertical_alignment="center", key="badges"):
            yield


def headline(proposal: Proposal, placed: Orders | None = None, sliders: bool = False) -> None:
    """Above `sliders` it keeps its height, and the page shows a better portfolio elsewhere."""
    setup, status = proposal.setup, proposal.setup.solution.status
    figures = glance.of_the_orders(proposal) if placed else glance.of_the_answer(proposal)
    with lead(glance.sentence(proposal, placed), figures, glance.caution(proposal)):
        icon = f":material/{'verified' if status == 'optimal' else 'help'}:"
        label, detail = verdict.STATUS_LABELS[status], partial(_detail, setup)
        if setup is state.setup() and is_searching():
            label, icon = "Not yet proven", ":material/hourglass_top:"
        widgets.popover(label, "proof badge", detail, type="tertiary", icon=icon)
        if setup is state.setup():
            forecast_badge()
    with st.container():
        fell = money_fell(setup.universe, setup.problem, setup.solution)
        if fell and not glance.money_left_out(proposal):
            st.markdown(text.plain(fell))
        if setup is state.setup() and not sliders:
            better_portfolio()


def _detail(setup: Setup) -> None:
    solution, problem = setup.solution, setup.problem
    lines = (
        verdict.proof(solution),
        f"{verdict.score_label(problem.method)}: {solution.score:.4f}. "
        f"{verdict.what_satisfaction_is(problem)}",
        verdict.prospects(solution),
    )
    st.markdown("\n\n".join(map(text.plain, filter(None, lines))), width=420)
    if setup is state.setup():
        search_controls()


def warnings(proposal: Proposal, with_remedy: bool = True) -> None:
    """What changes the decision, and nothing else."""
    setup, solution = proposal.setup, proposal.setup.solution
    idle = no_need_to_trade(setup.universe, setup.problem, solution)
    # A headline leaves out only a remedy.
    said = glance.gravest(proposal)
    notes = [note for note in about_the_answer(setup) if note != said or note.remedy]
    if setup is state.setup():
        notes = [note for note in notes if not note.is_a(solver.limits_to_relax)]
    if found := [*notes, *filter(None, [idle, short_of_cash_line(setup.universe.ledger)])]:
        grave = any(note.severity == Severity.GRAVE for note in notes)
        (st.warning if grave else st.info)(text.bullets(found))
    if with_remedy:
        remedy(setup)
    if stale := out_of_step(proposal):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(text.plain(stale), icon=":material/warning:")
            if setup is state.setup():
                state.button("Follow the plan", "follow", follow_the_plan, "follow")
        state.complaint("follow")


def follow_the_plan() -> None:
    state.say(goals.following_the_plan(state.setup()))
