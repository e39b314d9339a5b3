"""The login that a host sets up under `[auth]` in Streamlit's secrets."""

import hashlib
import json
from collections.abc import Mapping

import streamlit as st

from fuzzyport_core.ui.server import internals

DEFAULT_PROVIDER = "default"


def is_required() -> bool:
    """Raises `InputError` if the secrets cannot be read."""
    return internals.has_secrets() and "auth" in st.secrets


def user_id(user: Mapping[str, object]) -> str | None:
    """By the provider's own id for the user, since an e-mail address can pass to another."""
    if not (user.get("is_logged_in") and user.get("sub")):
        return None
    return hashlib.sha256(json.dumps([user.get("iss"), user["sub"]]).encode()).hexdigest()


def owned(media_type: str) -> str:
    """A download's type, marked with its user. Streamlit stores nothing else of ours with it."""
    return f"{media_type}; owner={user_id(st.user)}" if is_required() else media_type


def owns(user: str, media_type: str) -> bool:
    return media_type.endswith(f"; owner={user}")


def providers() -> list[str]:
    settings = st.secrets["auth"]
    named = [
        name
        for name, section in settings.items()
        if isinstance(section, Mapping) and "client_id" in section
    ]
    return [DEFAULT_PROVIDER, *named] if "client_id" in settings or not named else named


def public_address() -> str:
    """A login holds only at the address that the provider sends people back to."""
    callback = str(st.secrets["auth"].get("redirect_uri", ""))
    port = str(st.get_option("server.port"))
    return callback.replace("{port}", port).removesuffix("oauth2callback")
