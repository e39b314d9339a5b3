"""Keeping a round, restoring it and naming it."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from fuzzyport_core._text import listed
from fuzzyport_core.session.reporting.consequences import brought_back
from fuzzyport_core.ui.common import state, text


def keep_round(**style: Any) -> None:
    """The caller shows the complaint 'keep'."""
    state.button(
        "Keep this round",
        "keep",
        state.session().keep_once,
        "keep",
        icon=":material/bookmark_add:",
        **style,
    )


def restore(name: str) -> None:
    before = state.setup()
    state.session().restore(name)
    if facts := brought_back(before, state.setup()):
        state.tell(
            f"{name} has also brought back {listed(facts)} of that time. Undo reverses that."
        )
    if not state.setup().asks_as(state.session().round(name).setup):
        st.toast(text.plain(f"{name} is restored, on the files and accounts as they are now."))


def naming(
    label: str,
    key: str,
    name: str,
    note: str,
    save: Callable[[str, str], object],
    complain_as: str,
    **style: Any,
) -> None:
    def submitted() -> None:
        save(st.session_state[f"{key} name"], st.session_state[f"{key} note"])
        st.session_state[key] = False

    popover = st.popover(label, key=key, on_change="rerun", **style)
    if popover.open:
        with popover, st.form(f"{key} form", border=False, width=320):
            st.text_input(
                "Name",
                name,
                60,
                f"{key} name",
                placeholder=f"Round {len(state.session().rounds) + 1}",
            )
            st.text_input(
                "Note", note, 500, f"{key} note", placeholder="What you liked, or did not"
            )
            st.form_submit_button("Save", on_click=state.attempt, args=(complain_as, submitted))
