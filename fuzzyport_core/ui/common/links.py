"""The way from one page to another."""

from pathlib import Path
from typing import Any

import streamlit as st

from fuzzyport_core._paths import APP_FOLDER
from fuzzyport_core.session.reporting.notes import data_in_a_line
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.ui.common import text


def path_of(page: str) -> Path:
    return APP_FOLDER / "pages" / f"{page}.py"


def link(page: str, label: str, **options: Any) -> None:
    options = {"icon": ":material/arrow_forward:", "icon_position": "right"} | options
    st.page_link(path_of(page), label=label, **options)


def go_to(page: str) -> None:
    """For a callback, which cannot change the page itself."""
    st.session_state["go to"] = page


def follow() -> None:
    if page := st.session_state.pop("go to", None):
        st.switch_page(path_of(page))


def data_line(setup: Setup) -> None:
    """All that a page says of the data. The notes themselves are on Data."""
    line, matters = data_in_a_line(setup)
    with st.container(horizontal=True, vertical_alignment="center", wrap=not matters):
        if matters:
            st.warning(text.plain(line), icon=":material/warning:")
        else:
            st.caption(text.plain(line), width="content")
        link("data", "See the data")
