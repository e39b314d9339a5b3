"""The solved portfolio, as the Portfolio page shows it."""

import streamlit as st

from fuzzyport_core._text import lowered
from fuzzyport_core.analysis.portfolio.account_words import account_line, todays_standing
from fuzzyport_core.analysis.portfolio.verdict import what_satisfaction_is
from fuzzyport_core.charts.portfolio import allocation_chart, membership_plots
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.reporting import tables
from fuzzyport_core.session.state.rounds import changes, movements, why_incomparable
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.keeping import keep_round
from fuzzyport_core.ui.common.tables import table


def charts(setup: Setup, solution: Solution) -> None:
    with st.container(key="stacking-answer"):
        left, right = st.columns(2, vertical_alignment="center")
    with left:
        widgets.chart(allocation_chart(solution, setup.colours), "pie", "The allocation")
    with right:
        plots = membership_plots(solution, setup.universe.period)
        widgets.chart(plots, "memberships", "Satisfaction with each goal (membership)")
    st.caption(text.plain(what_satisfaction_is(setup.problem)))


def actions(setup: Setup, solution: Solution) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        keep_round("portfolio")
        widgets.download(
            "Download allocation (CSV)",
            lambda: tables.allocation_csv(solution, setup.universe),
            "allocation.csv",
        )
        state.control(
            st.toggle,
            "Pin the levels",
            "pin",
            setup.pins is not None,
            _pin,
            "actions",
            help="Pinned levels stay put when you change δ, ρ or the data, so that rounds' scores "
            "compare. Otherwise automatic levels are worked out again each time.",
        )
    state.complaint("actions", "keep")


def _pin(on: bool) -> None:
    state.adopt(state.setup().pinning(on))
    if not on and (rounds := state.session().rounds):
        st.session_state["unpinned after"] = rounds[-1]


def standing(setup: Setup, solution: Solution) -> None:
    """Where the money is, each limit beside its figure, and what today's portfolio breaks."""
    if ledger := setup.universe.ledger:
        st.markdown(text.plain(account_line(ledger)))
    if solution.limits:
        table(tables.constraint_table(solution), "The limits")
    if broken := todays_standing(solution):
        st.markdown(text.bullets(broken))


def since_last_round(setup: Setup, solution: Solution) -> None:
    if not (rounds := state.session().rounds):
        return
    last = rounds[-1]
    changed, moved = changes(last.setup, setup), movements(last.setup, setup)
    if not (changed or moved):
        st.caption(text.plain(f"This is {last.name}, as you kept it."))
        return
    reason = why_incomparable(last.setup, setup)
    score = (
        f"The scores do not compare: {reason}"
        if reason
        else f"Score {last.solution.score:.1%} → {solution.score:.1%}"
    )
    lines = [
        f"You changed {'; '.join(map(lowered, changed))}" if changed else "",
        " · ".join(moved),
        score,
        (
            "The levels are pinned where they were, so that the rounds compare."
            if setup.pins and not reason
            else ""
        ),
    ]
    st.markdown(f"**Since “{text.plain(last.name)}”**\n\n{text.bullets(filter(None, lines))}")


def no_answer(setup: Setup) -> None:
    text.error(setup.outcome)
    st.caption("Your settings are kept. Change them here, or add what is missing on the Data page.")
    state.button(
        "Start afresh on this data",
        "afresh",
        lambda: state.adopt(setup.afresh()),
        icon=":material/restart_alt:",
    )
