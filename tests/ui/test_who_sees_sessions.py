"""The key and the login, without a browser."""

import json
import os
import re
import shutil
from contextlib import contextmanager
from types import SimpleNamespace
from unittest.mock import patch

import pytest
import streamlit as st
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.responses import PlainTextResponse
from starlette.routing import Mount, Route
from starlette.testclient import TestClient
from starlette.websockets import WebSocketDisconnect
from streamlit import config
from streamlit.runtime import Runtime
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage
from streamlit.runtime.secrets import secrets_singleton
from streamlit.testing.v1 import AppTest
from streamlit.web.server.starlette.starlette_app_utils import create_signed_value
from streamlit.web.server.starlette.starlette_auth_routes import (
    _set_auth_cookie,
    create_auth_routes,
)
from streamlit.web.server.starlette.starlette_routes import (
    create_health_routes,
    create_media_routes,
)

from fuzzyport_core._paths import SHELL
from fuzzyport_core._storage import data_folder, sessions_folder
from fuzzyport_core.session.session import Session
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.session.storage import library
from fuzzyport_core.session.storage.autosave import Autosave
from fuzzyport_core.ui.server import internals, key, login, startup
from fuzzyport_core.ui.server.gate import Gate
from tests.pages import errors, labelled, on_page, opened, shown, words_of
from tests.support import PATIENCE, ROOT

posix_only = pytest.mark.skipif(os.name != "posix", reason="Windows has no file modes")
SECRET = "the secret of the cookies, for tests alone"
PROVIDER = 'client_id = "a"\nclient_secret = "b"\nserver_metadata_url = "http://127.0.0.1:1"\n'
AUTH = f'[auth]\nredirect_uri = "http://127.0.0.1/oauth2callback"\ncookie_secret = "{SECRET}"\n'
GUARDED = ["/", "/plan", "/media/a.csv", "/_stcore/upload_file/a/b", "/media/_stcore/health"]


@contextmanager
def options(values):
    changed = {name: SimpleNamespace(value=value) for name, value in values.items()}
    with patch.dict(config.get_config_options(), changed):
        yield


@pytest.fixture
def client():
    app = Starlette(routes=[Mount("/", PlainTextResponse("inside"))], middleware=[Middleware(Gate)])
    return TestClient(app, base_url="http://127.0.0.1", follow_redirects=False)


@pytest.fixture
def secrets(tmp_path, monkeypatch):
    """The secrets file, to be written before the first request."""
    monkeypatch.setattr(secrets_singleton, "_secrets", None)
    monkeypatch.setattr(secrets_singleton, "_file_watchers_installed", True)
    with options({"secrets.files": [str(tmp_path / "secrets.toml")]}):
        yield tmp_path / "secrets.toml"


def saved(name, owner=library.NO_OWNER):
    session = Session(Setup.starting())
    session.cover = session.cover.changed(name=name)
    (saver := Autosave(owner)).save(session)
    return saver.id


def at_address(session_id):
    app = AppTest.from_file(str(SHELL), default_timeout=PATIENCE)
    app.query_params["session"] = session_id
    return shown(app)


def name_of(app):
    return app.session_state["session"].cover.name


def name(app, wanted):
    labelled(app.text_input, "Name").set_value(wanted)
    return shown(app)


def key_after_a_restart():
    key._kept_in.cache_clear()
    return key.current()


@pytest.mark.parametrize("cookie", ["right", "wrong", "none"])
def test_only_the_key_shows_other_sessions(monkeypatch, cookie):
    saved("Private")
    value = {"right": key.current(), "wrong": "é" * 48}.get(cookie)
    cookies = {key.cookie_name(): value} if value else {}
    monkeypatch.setattr(st, "context", SimpleNamespace(cookies=cookies))
    for page in ("portfolio", "sessions"):
        words = words_of(opened(page, has_key=False))
        assert ("Private" in words) == (cookie == "right")
    assert ("To unlock it" in words) != (cookie == "right")


@pytest.mark.slow
def test_without_the_key_an_address_opens_its_session_and_tells_of_no_other():
    saved("Other")
    own = saved("Own")
    first, second = (on_page(at_address(own), "sessions") for _ in range(2))
    assert name_of(first) == "Own" and "Other" not in words_of(first)
    assert name_of(name(first, "Other")) == "Other"
    assert name_of(name(second, "other")) == "other" and "as a copy" in words_of(second)


def test_an_autosave_of_an_earlier_release_is_listed_and_opens():
    shutil.copytree(ROOT / "tests/fixtures/autosave-format-1", sessions_folder() / ("a" * 32))
    os.utime(sessions_folder() / ("a" * 32))
    app = opened("sessions")
    labelled(app.button, "Open *unnamed").click()
    assert shown(app).session_state["autosave"].id == "a" * 32


@pytest.mark.parametrize(
    ("asked", "rest"),
    [
        ("/?", "/"),
        ("/plan?session=1&", "/plan?session=1"),
        ("/a/https:b?", "/a/https%3Ab"),
    ],
)
@pytest.mark.parametrize("right", [True, False])
def test_the_key_leaves_the_address_and_only_the_right_one_is_remembered(
    client, asked, rest, right
):
    reply = client.get(f"http://127.0.0.1{asked}key={key.current() if right else 'é'}")
    assert str(reply.next_request.url) == f"http://127.0.0.1{rest}"
    assert key.is_among(dict(client.cookies)) == right
    assert ("HttpOnly; Max-Age=" in reply.headers.get("set-cookie", "")) == right


def test_over_https_the_key_stays_there_and_under_the_base_path(client):
    with options({"server.baseUrlPath": "tools/fp"}):
        reply = client.get(f"https://127.0.0.1/tools/fp/?key={key.current()}")
    assert reply.headers["set-cookie"].endswith("Path=/tools/fp; SameSite=lax; Secure")


def test_another_host_name_is_told_the_remedy(client):
    with options({"server.allowedHosts": ["127.0.0.1"]}):
        assert "ALLOWED_HOSTS" in client.get("/", headers={"host": "a.example"}).text
        assert client.get("/").text == "inside"


@posix_only
def test_the_key_outlasts_a_restart_unless_others_could_read_it():
    first, path = key.current(), data_folder() / "key"
    assert key_after_a_restart() == first and path.stat().st_mode & 0o777 == 0o600
    path.chmod(0o644)
    assert key_after_a_restart() != first and path.stat().st_mode & 0o777 == 0o600
    path.write_text("")
    assert len(key_after_a_restart()) == 48 and not key.fits("")


def test_with_nowhere_to_keep_it_there_is_still_a_key():
    data_folder().write_text("a file in the folder's place")
    assert key.fits(key.current()) and key.current() != key_after_a_restart()


@posix_only
def test_a_folder_of_sessions_that_was_left_open_is_closed_at_the_start(monkeypatch):
    monkeypatch.setattr(startup, "announce", lambda: None)
    sessions_folder().mkdir(parents=True)
    sessions_folder().chmod(0o755)
    with TestClient(Starlette(lifespan=startup.lifespan)):
        assert sessions_folder().stat().st_mode & 0o777 == 0o700


@pytest.mark.parametrize(
    ("address", "host", "warned"),
    [("127.0.0.2", "127.0.0.2", False), ("::1", "[::1]", False), ("0.0.0.0", "localhost", True)],
)
def test_the_start_prints_the_address_with_the_key(capfd, address, host, warned):
    with options({"server.address": address, "server.headless": True}):
        startup.announce()
    printed = capfd.readouterr().out
    assert f"URL: http://{host}:8501/?key={key.current()}\n" in printed
    assert ("no login" in printed) == warned


@pytest.mark.parametrize("signed_with", [None, "another secret", SECRET])
def test_with_a_login_nothing_is_served_without_one(client, secrets, signed_with):
    secrets.write_text(AUTH + PROVIDER)
    client.cookies[key.cookie_name()] = key.current()
    if signed_with:
        user = json.dumps({"is_logged_in": True, "sub": "a"})
        cookie = create_signed_value(signed_with, "_streamlit_user", user)
        client.cookies["_streamlit_user"] = cookie.decode()
    for path in GUARDED:
        for reply in (client.get(path), client.put(path)):
            assert reply.status_code == (200 if signed_with == SECRET else 401)
            assert reply.headers["cache-control"] == "no-store"


def test_a_download_is_served_only_to_the_user_who_made_it(secrets, monkeypatch):
    secrets.write_text(AUTH + PROVIDER)
    files = MediaFileManager(storage := MemoryMediaFileStorage("/media"))
    monkeypatch.setattr(Runtime, "_instance", SimpleNamespace(media_file_mgr=files))
    app = Starlette(routes=create_media_routes(storage, ""), middleware=[Middleware(Gate)])
    users = [{"is_logged_in": True, "iss": iss, "sub": sub} for iss, sub in ("a1", "a2", "b1")]

    def made_by(user):
        monkeypatch.setattr(st, "user", user)
        return files.add(b"alike", login.owned("text/csv"), "", "a.csv", True)

    addresses = [made_by(user) for user in users]
    unmarked = files.add(b"alike", "text/csv", "", "a.csv", True)
    picture = files.add(b"logo", "image/png", "")
    for user, own in zip(users, addresses, strict=True):
        cookie = create_signed_value(SECRET, "_streamlit_user", json.dumps(user)).decode()
        client = TestClient(app, "http://127.0.0.1", cookies={"_streamlit_user": cookie})
        for address in (*addresses, unmarked):
            bare = address.removesuffix(".csv")
            for spelling in (address, f"{bare}.txt", bare):
                assert (client.get(spelling).text == "alike") == (address == own), spelling
        assert client.get(picture).text == "logo"


@pytest.mark.parametrize(
    ("scheme", "public", "secure"),
    [("https", "http", True), ("http", "https", True), ("http", "http", False)],
)
def test_behind_https_the_login_cookies_are_secure(secrets, scheme, public, secure):
    secrets.write_text(AUTH.replace("http", public) + PROVIDER)

    async def callback(_):
        await _set_auth_cookie(response := PlainTextResponse(""), {"sub": "a"}, {"id_token": "b"})
        return response

    app = Starlette(routes=[Route("/oauth2callback", callback)], middleware=[Middleware(Gate)])
    reply = TestClient(app).get(f"{scheme}://127.0.0.1/oauth2callback")
    cookies = reply.headers.get_list("set-cookie")
    assert [cookie.endswith("; Secure") for cookie in cookies] == [secure, secure]


def test_with_a_login_the_socket_is_closed_and_only_the_way_in_is_open(client, secrets):
    secrets.write_text(AUTH + PROVIDER)
    socket = client.websocket_connect("ws://127.0.0.1/_stcore/stream")
    with pytest.raises(WebSocketDisconnect), socket:
        pass
    routes = {each.path for each in (*create_auth_routes(""), *create_health_routes(None, ""))}
    assert routes == {f"/{route}" for route in internals.OPEN_ROUTES}
    assert {client.get(route).text for route in routes} == {"inside"}


def test_each_provider_has_its_link(client, secrets):
    secrets.write_text(f"{AUTH}[auth.staff]\n{PROVIDER}[auth.partners]\n{PROVIDER}")
    links = re.findall(r'href="(.*?)"', client.get("/").text)
    assert links == ["?login=staff", "?login=partners"]
    assert client.get(f"/{links[1]}").headers["location"].startswith("/auth/login?provider=")


@pytest.mark.parametrize(
    ("content", "cause"),
    [("[auth\n", "cannot be read"), ("[auth]\n", "redirect_uri"), (AUTH, "client_id")],
)
def test_a_broken_login_lets_nobody_in_and_names_the_cause(client, secrets, content, cause):
    secrets.write_text(content)
    reply = client.get("/?login=default")
    assert reply.status_code == 503 and cause in reply.text
    assert client.get("/media/a.csv").status_code in (401, 503)


def test_secrets_that_ask_for_no_login_need_none(client, secrets):
    secrets.write_text("[other]\n")
    assert client.get("/").text == "inside"


def test_each_user_has_only_their_own_sessions(monkeypatch, secrets):
    def log_in(issuer, subject):
        user = {"is_logged_in": True, "iss": issuer, "sub": subject, "email": "same@a.example"}
        monkeypatch.setattr(st, "user", user)

    secrets.write_text(AUTH + PROVIDER)
    nobodys = saved("From before the login")
    turned_away = at_address(nobodys)
    assert "not logged in" in errors(turned_away) and "session" not in turned_away.session_state
    log_in("staff", "1")
    own = name(opened("sessions"), "Fund").session_state["autosave"]
    assert name_of(at_address(own.id)) == "Fund" and name_of(at_address(nobodys)) == ""
    for other in (("staff", "2"), ("partners", "1")):
        log_in(*other)
        app = at_address(own.id)
        assert name_of(app) == "" and "No session is saved under this address" in words_of(app)
        assert "There is none" in words_of(on_page(app, "sessions"))
        assert name_of(name(app, "Fund")) == "Fund"
        labelled(app.button, "Delete it for good").click()
        assert not library.saved_sessions(shown(app).session_state["autosave"].owner)
    assert [each.id for each in library.saved_sessions(own.owner)] == [own.id]


def test_the_unnamed_sessions_of_a_user_who_never_returns_expire_too():
    os.utime(library.root("gone") / saved("", "gone"), (0, 0))
    Autosave("another").resume("")
    assert library.saved_sessions("gone") == []
