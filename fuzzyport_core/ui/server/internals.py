"""Every name of Streamlit's that the server needs and that Streamlit does not make public."""

import json

import streamlit as st
from starlette.requests import HTTPConnection
from streamlit import auth_util, net_util, runtime, user_info
from streamlit.errors import (
    StreamlitAuthError,
    StreamlitMissingAuthlibError,
    StreamlitSecretNotFoundError,
)
from streamlit.runtime.media_file_storage import MediaFileKind
from streamlit.web.server import server_util
from streamlit.web.server.starlette import starlette_websocket

from fuzzyport_core.errors import InputError

#: The steps of a login, and the health check of a proxy.
OPEN_ROUTES = ("auth/login", "auth/logout", "oauth2callback", "_stcore/health")


def stop_address_lookups() -> None:
    """On a foreign `Origin`, Streamlit would ask an outside host for this machine's address."""
    for name in ("get_internal_ip", "get_external_ip"):
        # Reading it first fails if the name has moved, where setting it would pass in silence.
        getattr(net_util, name)
        setattr(net_util, name, lambda: None)


def is_host_allowed(host: str | None) -> bool:
    return starlette_websocket.is_host_allowed(host)


def has_secrets() -> bool:
    """A file that cannot be read may ask for a login, so it never counts as no file."""
    try:
        return bool(st.secrets)
    except (StreamlitSecretNotFoundError, OSError, UnicodeError) as error:
        if getattr(error, "error_id", None) == "no-secrets-found":
            return False
        raise InputError(
            "The server's secrets.toml cannot be read, so FuzzyPort lets nobody in. Correct that "
            "file, and start FuzzyPort again."
        ) from error


def user_of(connection: HTTPConnection) -> dict[str, object]:
    """By Streamlit's own signed cookie, which it checks only for the pages' socket."""
    read = starlette_websocket._get_signed_cookie_with_chunks  # noqa: SLF001
    content = read(connection.cookies, server_util.AUTH_COOKIE_NAME)
    return dict(json.loads(content)) if content else {}


def download_type(name: str) -> str | None:
    """The media type of the download that is stored under this name, if there is one."""
    file = runtime.get_instance().media_file_mgr.read_file(name) if runtime.exists() else None
    return file.mimetype if file and file.kind == MediaFileKind.DOWNLOADABLE else None


def login_path(provider: str) -> str:
    """Where a login begins. It is good for two minutes."""
    try:
        if not auth_util.is_authlib_installed():
            raise StreamlitMissingAuthlibError
        auth_util.validate_auth_credentials(provider)
    except StreamlitAuthError as error:
        raise InputError(" ".join(str(error).split())) from None
    return user_info.generate_login_redirect_url(provider)
