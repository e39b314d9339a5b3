"""The login that a host sets up under `[auth]` in Streamlit's secrets."""

from collections.abc import Mapping

import streamlit as st

from fuzzyport_core.ui.server import internals

DEFAULT_PROVIDER = "default"


def is_required() -> bool:
    """Raises `InputError` if the secrets cannot be read."""
    return internals.has_secrets() and "auth" in st.secrets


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
