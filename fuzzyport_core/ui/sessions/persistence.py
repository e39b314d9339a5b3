"""The session across reloads and restarts: saved on disk, and found again by an id in the URL."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import streamlit as st

from fuzzyport_core.errors import InputError
from fuzzyport_core.session import autosave
from fuzzyport_core.session.autosave import Autosave
from fuzzyport_core.session.session import Session
from fuzzyport_core.session.setup import Setup
from fuzzyport_core.ui.common import state, text
from fuzzyport_core.ui.common.bindings import bindings

PARAMETER = "session"
UNKNOWN_ADDRESS = (
    "No session is saved under this address, so a new one has begun. Sessions stay on the computer "
    f"that made them, for {autosave.KEEP_DAYS} days. To go on with one, open its session file on "
    "the Rounds page."
)


@contextmanager
def saved_session() -> Iterator[None]:
    """Open the visitor's session before a page is drawn, and save it afterwards."""
    if "session" not in st.session_state:
        _open()
    saver: Autosave | None = st.session_state["autosave"]
    if saver:
        saver.step_aside()
    if trouble := st.session_state.pop("autosave trouble", None):
        st.warning(text.plain(trouble), icon=":material/warning:")
    # Once a run is being stopped, Streamlit's session state can no longer be read.
    session = state.session()
    bindings().take_moves()
    # Saved first, so that a failure shows in the run that caused it, however that run ends.
    try:
        _save(saver, session)
    except OSError as error:
        reason = error.strerror or error
        st.warning(text.plain(f"Autosave failed: {reason}. Save the session on the Rounds page."))
    else:
        st.empty()
    _show_address(saver)
    try:
        yield
    finally:
        with suppress(OSError):
            _save(saver, session)
    _show_address(saver)


def _show_address(saver: Autosave | None) -> None:
    """The id stands in the URL only once there is something to find under it."""
    wanted = saver.id if saver and saver.has_saved else None
    # A change of page clears the URL's parameters.
    if wanted and st.query_params.get(PARAMETER) != wanted:
        st.query_params[PARAMETER] = wanted
    elif not wanted and PARAMETER in st.query_params:
        del st.query_params[PARAMETER]


def _save(saver: Autosave | None, session: Session) -> None:
    if saver:
        saver.save(session)


def _open() -> None:
    saver, session = Autosave() if autosave.enabled() else None, None
    wanted = st.query_params.get(PARAMETER, "")
    if saver:
        try:
            session = saver.resume(wanted)
        except InputError as error:
            trouble = f"Your saved session was left as it is, and a new one begun. {error}"
            st.session_state["autosave trouble"] = trouble
    if session is None and wanted:
        st.session_state.setdefault("autosave trouble", UNKNOWN_ADDRESS)
    if session is None:
        session = Session(Setup.starting())
        if saver:
            # A visit that changes nothing leaves nothing behind.
            saver.mark_saved(session)
    st.session_state.update(session=session, autosave=saver)
