"""Every request passes here first. It takes the key from the address, or asks for a login."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote, unquote, urlencode

import streamlit as st
from jinja2 import Template
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from fuzzyport_core._storage import autosave_enabled
from fuzzyport_core.errors import InputError
from fuzzyport_core.ui.server import internals, key, login

_DOOR = Template(Path(__file__).with_name("door.html").read_text("utf-8"), autoescape=True)
_PROVIDER = "login"
_WAY_BACK = "fuzzyport_way_back"
_YEAR, _TEN_MINUTES = 365 * 86_400, 600


class Gate:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                _guard(MutableHeaders(scope=message), scope["scheme"])
            await send(message)

        answer: ASGIApp = self._app
        if scope["type"] != "lifespan" and (own := _own_answer(HTTPConnection(scope))):
            answer = own if scope["type"] == "http" else WebSocketClose(code=1008)
        await answer(scope, receive, send_guarded)


def _guard(headers: MutableHeaders, scheme: str) -> None:
    # Streamlit says nothing of downloads, and a proxy's cache would hand them to anyone.
    headers.setdefault("Cache-Control", "no-store")
    if (cookies := headers.getlist("Set-Cookie")) and _is_https(scheme):
        del headers["Set-Cookie"]
        for cookie in cookies:
            marked = "secure" in cookie.lower().split("; ")
            headers.append("Set-Cookie", cookie if marked else f"{cookie}; Secure")


def _is_https(scheme: str) -> bool:
    """A proxy may fail to pass on the scheme, and then the login's address tells."""
    with suppress(InputError):
        if login.is_required() and login.public_address().startswith("https:"):
            return True
    return scheme == "https"


def _own_answer(request: HTTPConnection) -> Response | None:
    """None lets the request through."""
    if _route(request) in internals.OPEN_ROUTES:
        return None
    if not internals.is_host_allowed(request.headers.get("host")):
        return _door(
            400,
            "FuzzyPort does not answer under this host name. Whoever runs it can add the name to "
            "STREAMLIT_SERVER_ALLOWED_HOSTS.",
        )
    try:
        if not login.is_required():
            return _take_key(request)
        if (user := login.user_id(internals.user_of(request))) is None:
            return _ask_for_login(request)
        download = internals.download_type(request.scope["path"].rpartition("/")[2])
        if download and not login.owns(user, download):
            return _door(403, "This download belongs to another user. Ask them for the file.")
        return _lead_back(request)
    except InputError as error:
        return _door(503, str(error))


def _take_key(request: HTTPConnection) -> Response | None:
    """The key moves into a cookie, so that no address that is shared carries it."""
    if key.PARAMETER not in request.query_params:
        return None
    # A relative address holds behind any proxy, and cannot lead to another host.
    page = quote(request.scope["path"].rpartition("/")[2])
    response = RedirectResponse(f"./{page}{_query_without(key.PARAMETER, request)}", 303)
    if autosave_enabled() and key.fits(request.query_params[key.PARAMETER]):
        _remember(response, key.cookie_name(), key.current(), _YEAR)
    return response


def _ask_for_login(request: HTTPConnection) -> Response:
    providers, query = login.providers(), _query_without(_PROVIDER, request)
    if (chosen := request.query_params.get(_PROVIDER)) in providers:
        response = RedirectResponse(internals.login_path(chosen), 303)
        wanted = quote(quote(_route(request)) + query, safe="")
        _remember(response, _WAY_BACK, wanted, _TEN_MINUTES)
        return response
    links = [
        (
            "Log in" if len(providers) == 1 else f"Log in with {name}",
            f"{query}{'&' if query else '?'}{urlencode({_PROVIDER: name})}",
        )
        for name in providers
    ]
    return _door(401, "Log in to see your sessions.", links)


def _lead_back(request: HTTPConnection) -> Response | None:
    """Streamlit ends each login on the first page, whatever the address that was asked for."""
    if _route(request) or not (wanted := request.cookies.get(_WAY_BACK)):
        return None
    response = RedirectResponse(f"./{unquote(wanted)}", 303)
    _remember(response, _WAY_BACK, "", 0)
    return response


def _door(status: int, message: str, links: Sequence[tuple[str, str]] = ()) -> Response:
    return HTMLResponse(_DOOR.render(message=message, links=links), status)


def _base() -> str:
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def _route(request: HTTPConnection) -> str:
    return str(request.scope["path"]).removeprefix(_base()).removeprefix("/")


def _query_without(name: str, request: HTTPConnection) -> str:
    rest = [pair for pair in request.query_params.multi_items() if pair[0] != name]
    return f"?{urlencode(rest)}" if rest else ""


def _remember(response: Response, name: str, value: str, seconds: int) -> None:
    response.set_cookie(name, value, seconds, path=_base() or "/", httponly=True)
