"""Uploading files."""

from functools import partial

import streamlit as st

from fuzzyport_core.session.reporting.templates import TEMPLATES
from fuzzyport_core.sources.read import File
from fuzzyport_core.ui.common import state, widgets
from fuzzyport_core.ui.data.source_list import use_sources


def uploader(label: str) -> None:
    """The caller shows the complaint 'files'."""
    # It hands its files over and is then replaced, since it forgets them between pages.
    key = f"uploader {st.session_state.setdefault('uploader', 0)}"
    st.file_uploader(
        label,
        type=["csv", "tsv", "txt", "xlsx", "xlsm", "xls"],
        accept_multiple_files=True,
        key=key,
        on_change=state.attempt,
        args=("files", partial(_receive, key)),
    )


def file_source() -> None:
    uploader(
        "A broker's list of positions, prices, returns, dividends, an asset table, a fund's "
        "holdings or exchange rates, just as you downloaded them"
    )
    with st.popover("Template files", icon=":material/description:"):
        for name, content in TEMPLATES.items():
            widgets.download(name, partial(str, content), name, type="tertiary")
    state.complaint("files")


def _receive(key: str) -> None:
    st.session_state["uploader"] += 1
    files = [File(each.name, each.getvalue()) for each in st.session_state[key]]
    use_sources(state.setup().sources.adding(files))
