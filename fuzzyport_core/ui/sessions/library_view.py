"""This session's name and file, and the list of the others."""

from dataclasses import replace
from functools import partial

import streamlit as st

from fuzzyport_core.session.session import Session
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.session.storage import library
from fuzzyport_core.ui.common import links, state, text, widgets
from fuzzyport_core.ui.sessions import persistence, visitor

#: A session holds its data as text, so it may be larger than any one data file.
MOST_SESSION_MB = 500
MOST_LISTED = 20


def rename(name: str) -> None:
    session, saver = state.session(), persistence.current_saver()
    wanted = session.cover.changed(name=name).name
    free = persistence.namer(saver.id if saver else None)(wanted)
    if free != wanted:
        st.toast(text.plain(f"Another session is named {wanted}, so this one is {free}."))
    session.cover = session.cover.changed(name=free)


def this_session() -> None:
    session, saver = state.session(), persistence.current_saver()
    st.header("This session", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        state.control(st.text_input, "Name", "session name", session.cover.name, rename, width=320)
        state.button("New", "new session", _new, "session", icon=":material/add:")
        if saver:
            state.button(
                "Duplicate", "duplicate", _duplicate, "session", icon=":material/content_copy:"
            )
        if saver and saver.has_saved:
            _delete_button(saver.id, "this session", icon=":material/delete:")
        widgets.download("Save as a file", session.to_json, "fuzzyport-session.json")
        _file_opener()
    state.complaint("session")
    kept = (
        "Every change is saved where FuzzyPort runs. A session with a name stays until you delete "
        f"it, and one without for {library.KEEP_DAYS} days after its last use."
    )
    st.caption(kept if saver else "Autosave is off, so only a file outlasts this tab.")


def saved_sessions() -> None:
    saver = persistence.current_saver()
    if saver is None:
        return
    if (sessions := persistence.listed()) is None:
        st.info(
            "The list of sessions is locked. To unlock it, open the address that FuzzyPort printed "
            "when it started, which ends in `?key=…`. This browser will remember the key. "
            "Without it, bookmark a session's address to come back to it.",
            icon=":material/lock:",
        )
        return
    st.header("Saved sessions", anchor=False)
    wanted = st.text_input("Find by name", width=320) if len(sessions) > MOST_LISTED else ""
    found = [each for each in sessions if wanted.strip().casefold() in each.name.casefold()]
    for place, each in enumerate(found[:MOST_LISTED]):
        _row(each, each.name or f"unnamed session {place + 1}", each.id == saver.id)
    if len(found) > MOST_LISTED:
        st.caption(f"And {len(found) - MOST_LISTED:,} more. Type a part of the name to find one.")
    elif not found:
        st.caption("There is none.")
    state.complaint("list")


def _row(saved: library.Saved, owner: str, is_open: bool) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
        name = f"**{text.plain(saved.name)}**" if saved.name else "No name"
        changed = text.plain(f"{saved.changed:%Y-%m-%d %H:%M}")
        badge = " :green-badge[Open now]" if is_open else ""
        st.markdown(f"{name} · changed {changed}{badge}", width="stretch")
        if not is_open:
            opening = partial(persistence.open_saved, saved.id)
            state.button(text.named("Open", owner), f"open {saved.id}", opening, "list")
            _delete_button(saved.id, owner, type="tertiary")


def _delete_button(session_id: str, owner: str, **style: str) -> None:
    key = f"delete {session_id}"
    with st.popover(text.named("Delete", owner), key=f"{key} asks", **style):  # type: ignore[arg-type]
        st.caption("Its data, rounds and plan go with it. This cannot be undone.")
        state.button(
            text.named("Delete it for good", owner), key, partial(_delete, session_id), "list"
        )


def _delete(session_id: str) -> None:
    saver = persistence.current_saver()
    if saver and saver.id == session_id:
        _new()
        links.go_to("sessions")
    library.delete(session_id, visitor.owner())


def _new() -> None:
    adviser = state.session().cover.adviser
    fresh = Session(Setup.starting())
    fresh.cover = fresh.cover.changed(adviser=adviser)
    persistence.begin(fresh, worth_saving=False)


def _duplicate() -> None:
    persistence.begin(replace(state.session()))
    links.go_to("sessions")
    st.toast("You are now in the copy.")


def _file_opener() -> None:
    key = f"session file {st.session_state.setdefault('session uploader', 0)}"

    def receive() -> None:
        st.session_state["session uploader"] += 1
        if upload := st.session_state[key]:
            persistence.begin(Session.from_json(upload.getvalue()))
            st.session_state["open session"] = False

    with st.popover(
        "Open a file", icon=":material/folder_open:", key="open session", on_change="rerun"
    ):
        st.file_uploader(
            "A session file",
            type="json",
            key=key,
            max_upload_size=MOST_SESSION_MB,
            on_change=state.attempt,
            args=("open", receive),
        )
        state.complaint("open")
