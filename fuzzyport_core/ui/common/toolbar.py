"""Undo, redo and the session's name, on every page."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from fuzzyport_core.ui.common import links, state, text


def toolbar() -> None:
    history, name = state.history(), state.session().cover.name
    with st.container(
        key="toolbar", horizontal=True, vertical_alignment="center", width="content", wrap=False
    ):
        for label, done, step, possible in (
            ("Undo", "Undone", history.undo, history.can_undo),
            ("Redo", "Redone", history.redo, history.can_redo),
        ):
            state.button(
                label,
                label,
                partial(_step, done, step),
                "toolbar",
                icon=f":material/{label.lower()}:",
                type="tertiary",
                disabled=not possible,
            )
        label = f"Session: {text.plain(name)}" if name else "Sessions"
        links.link("sessions", label, icon=":material/folder_open:", icon_position="left")


def _step(done: str, step: Callable[[], str]) -> None:
    if what := step():
        st.toast(text.plain(f"{done}: {what}."))
