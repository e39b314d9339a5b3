"""The ways in: the guided start, an earlier session, or a review."""

from functools import partial

import streamlit as st

from fuzzyport_core.session.answers.answers import WISHES
from fuzzyport_core.session.reporting.review import Review
from fuzzyport_core.ui.common import links, state, text
from fuzzyport_core.ui.sessions import persistence

MOST_RECENT = 3


def welcome() -> None:
    session = state.session()
    guided = session.setup.model == WISHES
    with st.container(key="welcome", horizontal=True, vertical_alignment="center"):
        if session.accepted:
            _review_line()
        elif not guided:
            start = partial(links.go_to, "start")
            state.button("Guided start", "guide", start, icon=":material/flag:")
            st.markdown(
                "A few questions, from what you hold to your own portfolio.", width="content"
            )
        if guided or session.accepted:
            links.link(
                "start",
                "Back to the questions" if guided else "Guided start",
                icon=":material/flag:",
                icon_position="left",
            )
            st.space("stretch")
            links.link("plan", "Next: the plan")
            links.link("export", "Orders and the report")
        elif not session.cover.name:
            _recent()
    state.complaint("welcome")


def _review_line() -> None:
    session = state.session()
    day = (
        f" on {session.accepted_on}"
        if session.accepted_on and str(session.accepted_on) not in str(session.accepted)
        else ""
    )
    st.markdown(text.plain(f"{session.accepted} was accepted{day}."), width="content")
    reviewed = Review.of(session) is not None
    links.link(
        "data", "See what has changed" if reviewed else "Review it with new positions or prices"
    )


def _recent() -> None:
    if named := [each for each in persistence.listed() or () if each.name][:MOST_RECENT]:
        st.space("stretch")
        st.markdown("Or go on with", width="content")
    for each in named:
        opening = partial(persistence.open_saved, each.id)
        state.button(text.plain(each.name), f"recent {each.id}", opening, "welcome")
