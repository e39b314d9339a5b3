"""The session across reloads and restarts: saved on disk, and found again by an id in the URL."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

import streamlit as st

from fuzzyport_core._storage import autosave_enabled
from fuzzyport_core.errors import InputError
from fuzzyport_core.session.session import Session
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.session.storage import library
from fuzzyport_core.session.storage.autosave import Autosave
from fuzzyport_core.ui.common import links, state, text
from fuzzyport_core.ui.common.bindings import bindings
from fuzzyport_core.ui.sessions import visitor

Namer = Callable[[str], str]
PARAMETER = "session"
_OF_THE_VISITOR = ("session", "autosave", "has key", "bindings", "uploader", "session uploader")
UNKNOWN_ADDRESS = (
    "No session is saved under this address, so a new one has begun. Sessions stay with the "
    f"computer and the login that made them, and those without a name for {library.KEEP_DAYS} "
    "days. To go on with one, open it or its file under Sessions."
)


def catch_up() -> None:
    """Open the visitor's session, make the changes that were asked for, and save it."""
    if "session" not in st.session_state:
        _open()
    bindings().take_moves()
    # Saved first, so that a failure shows in the run that caused it, however that run ends.
    try:
        trouble = _save(current_saver(), state.session(), namer())
    except OSError as error:
        trouble = f"Autosave failed: {error.strerror or error}. Save a file under Sessions."
    if trouble:
        st.session_state.setdefault("autosave trouble", trouble)


@contextmanager
def saved_session() -> Iterator[None]:
    """Say how saving went before a page is drawn, and save again afterwards."""
    # Once a run is being stopped, Streamlit's session state can no longer be read.
    session, saver, renamed = state.session(), current_saver(), namer()
    links.follow()
    if trouble := st.session_state.pop("autosave trouble", None):
        st.warning(text.plain(trouble), icon=":material/warning:")
    else:
        st.empty()
    _show_address(saver)
    try:
        yield
    finally:
        with suppress(OSError):
            _save(saver, session, renamed)
    _show_address(saver)


def current_saver() -> Autosave | None:
    saver: Autosave | None = st.session_state["autosave"]
    return saver


def listed() -> list[library.Saved] | None:
    """None for a visitor who has shown neither the key nor a login."""
    return library.saved_sessions(visitor.owner()) if _has_list() else None


def namer(own_id: str | None = None) -> Namer:
    """Makes a name unlike the others. Without the list it cannot, as that would tell of them."""
    return partial(library.free_name, own_id=own_id, owner=visitor.owner()) if _has_list() else str


def _has_list() -> bool:
    return autosave_enabled() and visitor.may_list()


def open_saved(session_id: str) -> None:
    saver = Autosave(visitor.owner())
    if (session := saver.resume(session_id)) is None:
        raise InputError("That session has been deleted. Choose another.")
    _switch(session, saver)


def begin(session: Session, worth_saving: bool = True) -> None:
    """Go on with this one under a new id. With no autosave, it takes the old one's place."""
    if current_saver() is None:
        state.session().take(session)
        _forget_the_forms("history")
        links.go_to("portfolio")
        return
    saver = Autosave(visitor.owner())
    session.cover = session.cover.changed(name=namer()(session.cover.name))
    if not worth_saving:
        saver.mark_saved(session)
    _switch(session, saver)


def _switch(session: Session, saver: Autosave) -> None:
    try:
        _save(current_saver(), state.session(), namer())
    except OSError as error:
        raise InputError(
            f"This session cannot be saved ({error.strerror}), and would be lost. Save it as a "
            "file, and reload the page."
        ) from None
    st.session_state.update(session=session, autosave=saver)
    _forget_the_forms()
    links.go_to("portfolio")


def _forget_the_forms(*but: str) -> None:
    """Nothing that was typed or worked out for one client is there for the next."""
    if proof := st.session_state.get("proof"):
        proof.cancel()
    for key in set(st.session_state) - {*_OF_THE_VISITOR, *but}:
        del st.session_state[key]
    bindings().turn_to("")


def _show_address(saver: Autosave | None) -> None:
    """The id stands in the URL only once there is something to find under it."""
    wanted = saver.id if saver and saver.has_saved else None
    # A change of page clears the URL's parameters.
    if wanted and st.query_params.get(PARAMETER) != wanted:
        st.query_params[PARAMETER] = wanted
    elif not wanted and PARAMETER in st.query_params:
        del st.query_params[PARAMETER]


def _save(saver: Autosave | None, session: Session, renamed: Namer) -> str | None:
    """Says so if the session had to part from another tab's."""
    if not (saver and saver.is_behind(session)):
        return None
    name, parted = session.cover.name, saver.step_aside()
    if parted:
        session.cover = session.cover.changed(name=renamed(name))
    saver.save(session)
    copy = "as a copy" if session.cover.name == name else f"as {session.cover.name}"
    return f"Another tab has changed this session, so this one goes on {copy}." if parted else None


def _open() -> None:
    saver, session = Autosave(visitor.owner()) if autosave_enabled() else None, None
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
