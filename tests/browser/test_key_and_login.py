import os
import re
import sys
import threading
import time
from pathlib import Path
from urllib.parse import parse_qs, urlsplit
from urllib.request import url2pathname

import oidc_provider_mock
import pytest
from werkzeug.serving import make_server

from tests.browser.dashboard import KEYS, ROOT, Dashboard, free_port, serving
from tests.support import PATIENCE
from tests.walled_in import REPORT

pytestmark = [pytest.mark.browser, pytest.mark.slow]
STREAMLIT = (sys.executable, "-m", "tests.walled_in", "streamlit", "run", ROOT / "app.py")
#: The launcher as it runs without --no-browser.
LAUNCHER = (
    sys.executable,
    "-c",
    "import sys, tests.walled_in, fuzzyport_core.cli;"
    "tests.walled_in.wall_in(); fuzzyport_core.cli.main(sys.argv[1:-1])",
)


@pytest.fixture
def provider():
    app = oidc_provider_mock.app()

    @app.after_request
    def without_outside_styles(response):
        response.set_data(re.sub(rb"<link\b[^>]*>", b"", response.get_data()))
        return response

    server = make_server("127.0.0.1", 0, app, threaded=True)
    threading.Thread(target=server.serve_forever).start()
    yield f"http://127.0.0.1:{server.port}"
    server.shutdown()


class LoggedIn(Dashboard):
    def __init__(self, browser, address, user):
        self.user = user
        super().__init__(browser, address)

    def enter(self, address, has_key):
        assert self.page.goto(address).status == 401
        self.page.get_by_role("link", name="Log in").click()
        self.page.get_by_placeholder("sub").fill(self.user)
        self.page.get_by_role("button", name="Authorize").click()
        self.settle()


@pytest.mark.skipif(os.name != "posix", reason="the stand-in for a browser is a shell script")
def test_the_launcher_hands_over_the_key_in_private_and_the_browser_keeps_it(browser, tmp_path):
    port, noted, stand_in = free_port(), tmp_path / "command line", tmp_path / "browser"
    stand_in.write_text(f'#!/bin/sh\necho "$@" > "{noted}.part"; mv "{noted}.part" "{noted}"\n')
    stand_in.chmod(0o700)
    with serving(tmp_path, port, LAUNCHER, BROWSER=str(stand_in), HOME=str(tmp_path)) as address:
        adviser = Dashboard(browser, f"{address}/sessions", has_key=False)
        adviser.type("Name", "Private")
        assert "To unlock it" in adviser.text
        for _ in range(10 * PATIENCE):
            if not noted.exists():
                time.sleep(0.1)
        opened, key = noted.read_text().strip(), KEYS[port]
        assert key not in opened
        assert Path(url2pathname(urlsplit(opened).path)).stat().st_mode & 0o777 == 0o600
        adviser.page.goto(opened, wait_until="commit")
        adviser.settle()
        assert adviser.page.url == f"{address}/" and "Private" in adviser.text
        adviser.page.goto("about:blank")
    with serving(tmp_path, port, STREAMLIT):
        assert KEYS[port] == key
        adviser.enter(address, has_key=False)
        assert "your best compromise" in adviser.text
        adviser.click("Private")
        shared = adviser.page.url
        adviser.page.context.close()
        client = Dashboard(browser, address, has_key=False)
        assert key not in shared and "Private" not in client.page.inner_text("body")
        client.enter(shared, has_key=False)
        assert "Session: Private" in client.text
        client.page.context.close()
    log = (tmp_path / "server.log").read_text()
    assert log.count(f"URL: {address}") == 2 and REPORT not in log


def test_with_a_login_each_user_has_their_own_sessions(browser, provider, tmp_path):
    port, base = free_port(), "/tools/fuzzyport"
    address = f"http://127.0.0.1:{port}{base}"
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit" / "secrets.toml").write_text(
        f"""
        [auth]
        redirect_uri = "{address}/oauth2callback"
        cookie_secret = "the secret of the cookies, for tests alone"
        client_id = "fuzzyport"
        client_secret = "any"
        server_metadata_url = "{provider}/.well-known/openid-configuration"
        """
    )
    with serving(tmp_path, port, STREAMLIT, STREAMLIT_SERVER_BASE_URL_PATH=base, NO_PROXY="*"):
        first = LoggedIn(browser, f"{address}/sessions", "first")
        first.type("Name", "Private")
        own = first.page.url
        with first.page.expect_download() as event:
            first.page.get_by_role("button", name="Save as a file").click()
        download, content = event.value.url, Path(event.value.path()).read_bytes()
        outsider = browser.new_context()
        assert first.page.request.get(download).body() == content
        assert outsider.request.get(download).status == 401
        outsider.close()

        second = LoggedIn(browser, own, "second")
        assert "No session is saved under this address" in second.text
        assert "Private" not in second.page.inner_text("body")
        # The address expires after two runs of anyone's page, so it is made anew.
        with first.page.expect_download() as event:
            first.page.get_by_role("button", name="Save as a file").click()
        assert second.page.request.get(event.value.url).status == 403
        assert first.page.request.get(event.value.url).body() == content
        second.click("Open a file")
        second.upload({"name": "a.json", "mimeType": "application/json", "buffer": content})
        second.page.get_by_text("Session: Private").wait_for()
        second.page.context.close()

        first.page.get_by_role("button", name="Log out").click()
        first.page.wait_for_url(f"{provider}/**")
        way_back = parse_qs(urlsplit(first.page.url).query)["post_logout_redirect_uri"]
        assert way_back == [f"{address}/oauth2callback"]
        first.enter(own, has_key=False)
        assert first.page.url == own and "Session: Private" in first.text
        assert "Open Private" not in first.text and first.strays == second.strays == []
        first.page.context.close()
    log = (tmp_path / "server.log").read_text()
    assert f"URL: {address}/\n" in log and REPORT not in log
