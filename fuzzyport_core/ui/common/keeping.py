"""Keeping a round, and naming it."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from fuzzyport_core.ui.common import state, text


def keep_round(where: str) -> None:
    """A button that opens a small form. The caller shows the complaint 'keep'."""
    key = f"keep {where}"

    def keep(name: str, note: str) -> None:
        kept = state.session().keep(name, note)
        st.toast(text.plain(f"Kept as {kept.name}."), icon=":material/bookmark_added:")

    naming(
        "Keep this round", key, "", "", keep, "keep", type="primary", icon=":material/bookmark_add:"
    )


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
