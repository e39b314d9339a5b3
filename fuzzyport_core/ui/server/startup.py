"""When the server starts: print its address, and open a browser on it."""

import html
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import streamlit as st

from fuzzyport_core import _storage
from fuzzyport_core._hosts import EVERY_ADDRESS, is_loopback
from fuzzyport_core.errors import InputError
from fuzzyport_core.ui.server import key, login


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    # A page says so if the folder cannot be used.
    with suppress(OSError):
        if _storage.sessions_folder().exists():
            _storage.make_private(_storage.sessions_folder())
    try:
        announce()
    except InputError as error:
        print(f"{error} {error.__cause__}", file=sys.stderr, flush=True)
    yield


def announce() -> None:
    address, remark = _plain_address(), "Autosave is off, so there is no list of sessions."
    listening_on = st.get_option("server.address") or ""
    if login.is_required():
        address, remark = login.public_address(), "Every page needs a login."
    else:
        if _storage.autosave_enabled():
            address += f"?{key.PARAMETER}={key.current()}"
            remark = "The key in this address unlocks the list of sessions. Keep it to yourself."
        if not is_loopback(listening_on):
            remark += "\n  Warning: there is no login. Anyone who can reach this server can use it."
    print(f"\n  FuzzyPort is running.\n\n  URL: {address}\n\n  {remark}\n", flush=True)
    if not st.get_option("server.headless"):
        # Some browsers' commands return only when they are closed.
        threading.Thread(target=open_browser, args=(address,), daemon=True).start()


def open_browser(address: str) -> None:
    """Through a private file, since every user of the machine can read a command line."""
    target = html.escape(address)
    path = _storage.data_folder().absolute() / f"open-{st.get_option('server.port')}.html"
    try:
        _storage.write_atomically(
            path,
            f'<!doctype html><meta charset="utf-8"><title>FuzzyPort</title>'
            f'<meta http-equiv="refresh" content="0;url={target}">'
            f'<a href="{target}">Open FuzzyPort</a>',
        )
    except OSError:
        webbrowser.open(address.partition("?")[0])
    else:
        webbrowser.open(path.as_uri())


def _plain_address() -> str:
    host, listening_on = st.get_option("browser.serverAddress"), st.get_option("server.address")
    if host == "localhost" and (listening_on or "") not in EVERY_ADDRESS:
        host = f"[{listening_on}]" if ":" in listening_on else listening_on
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    base = st.get_option("server.baseUrlPath").strip("/")
    return f"{scheme}://{host}:{st.get_option('browser.serverPort')}/{base}".rstrip("/") + "/"
