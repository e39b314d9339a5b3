"""Who is looking at the page, and whose sessions they may see."""

import streamlit as st

from fuzzyport_core.errors import InputError
from fuzzyport_core.session.storage.library import NO_OWNER
from fuzzyport_core.ui.common import text
from fuzzyport_core.ui.server import key, login


def admit() -> None:
    """Draw nothing for someone who needs a login. The gate never sees a tab that is open."""
    try:
        owner()
    except InputError as error:
        text.error(error)
        st.stop()


def owner() -> str:
    if not login.is_required():
        return NO_OWNER
    if (user := login.user_id(st.user)) is None:
        raise InputError(f"You are not logged in. Log in at {login.public_address()}")
    return user


def may_list() -> bool:
    if login.is_required():
        return True
    if not st.session_state.get("has key"):
        st.session_state["has key"] = key.is_among(st.context.cookies)
    return bool(st.session_state["has key"])


def login_line() -> None:
    if not login.is_required():
        return
    name = st.user.get("email") or st.user.get("name") or st.user["sub"]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(text.plain(f"Logged in as {name}. Only you see your sessions."), width="content")
        st.button("Log out", on_click=st.logout, type="tertiary", icon=":material/logout:")
