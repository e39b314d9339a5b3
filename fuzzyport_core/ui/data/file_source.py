"""Uploading files."""

from functools import partial

import streamlit as st

from fuzzyport_core.session.reporting.templates import TEMPLATES
from fuzzyport_core.sources.read import File
from fuzzyport_core.ui.common import state, widgets
from fuzzyport_core.ui.data.source_list import use_sources


def uploader(label: str) -> str:
    """Returns its key. The caller shows the complaint 'files'."""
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
    return key


def file_source() -> None:
    key = uploader(
        "A broker's list of positions, prices, returns, dividends or an asset table, just as you "
        "downloaded them"
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Template files", icon=":material/description:"):
            for name, content in TEMPLATES.items():
                widgets.download(name, partial(str, content), name, type="tertiary")
        if state.setup().dataset.account:
            st.checkbox(
                "Add the next list of positions as another account",
                key=f"{key} adds",
                help="Otherwise a new list replaces the account.",
            )
    state.complaint("files")


def _receive(key: str) -> None:
    st.session_state["uploader"] += 1
    files = [File(each.name, each.getvalue()) for each in st.session_state[key]]
    adds, before = st.session_state.get(f"{key} adds", False), state.setup()
    use_sources(before.sources.adding(files, as_another_account=adds))
    if not adds and before.dataset.account not in (None, state.setup().dataset.account):
        st.toast("The new list has replaced the earlier account.")
