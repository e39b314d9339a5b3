"""The session across reloads and restarts: saved on disk, and found again by an id in the URL."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from fuzzyport_core.errors import InputError
from fuzzyport_core.session import autosave
from fuzzyport_core.session.autosave import Autosave
from fuzzyport_core.session.session import Session
from fuzzyport_core.session.setup import Setup
from fuzzyport_core.ui import state, text

PARAMETER = "session"


@contextmanager
def saved_session() -> Iterator[None]:
    """Open the visitor's session before a page is drawn, and save it afterwards."""
    if "session" not in st.session_state:
        _open()
    saver: Autosave | None = st.session_state["autosave"]
    if saver:
        saver.step_aside()
        # A change of page clears the URL's parameters.
        if st.query_params.get(PARAMETER) != saver.id:
            st.query_params[PARAMETER] = saver.id
    if trouble := st.session_state.pop("autosave trouble", None):
        st.warning(text.plain(trouble), icon=":material/warning:")
    # Once a run is being stopped, Streamlit's session state can no longer be read.
    session, failures = state.session(), st.session_state.setdefault("autosave failures", [])
    if failures:
        st.warning(
            text.plain(f"Autosave failed: {failures.pop()}. Save the session on the Rounds page.")
        )
    try:
        yield
    finally:
        try:
            if saver:
                saver.save(session)
        except OSError as error:
            failures.append(error.strerror)


def _open() -> None:
    saver, session = Autosave() if autosave.enabled() else None, None
    if saver:
        try:
            session = saver.resume(st.query_params.get(PARAMETER, ""))
        except InputError as error:
            trouble = f"Your saved session was left as it is, and a new one begun. {error}"
            st.session_state["autosave trouble"] = trouble
    if session is None:
        session = Session(Setup.starting())
        if saver:
            # A visit that changes nothing leaves nothing behind.
            saver.mark_saved(session)
    st.session_state.update(session=session, autosave=saver)
