"""The server asks nothing of other hosts. Each process here has its look-ups stubbed first."""

import os
import subprocess
import sys

import pytest
from streamlit import net_util
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from fuzzyport_core.ui.server.internals import stop_address_lookups
from tests.browser.dashboard import serving
from tests.support import ROOT
from tests.walled_in import REPORT

WALLED_IN = (sys.executable, "-m", "tests.walled_in")
#: Streamlit's start, as far as its greeting. It listens on nothing.
GREETING = """
from tests.walled_in import wall_in
wall_in()
import runpy
from streamlit.web import bootstrap
bootstrap.run = bootstrap.run_asgi_app = lambda *_: bootstrap._print_url(False)
runpy.run_module("streamlit", run_name="__main__")
"""


@pytest.mark.slow
@pytest.mark.parametrize("start", ["ours", "uvicorn", "plain"])
def test_a_foreign_origin_is_refused_with_no_look_up(tmp_path, start):
    """Plain Streamlit does look up, which shows that the stubs would see it."""
    (plain := tmp_path / "plain.py").write_text("")
    script = ROOT / "app.py" if start == "ours" else plain
    command = (*WALLED_IN, "streamlit", "run", script, "--server.address=127.0.0.1")
    if start == "uvicorn":
        command = (*WALLED_IN, "uvicorn", "app:app", "--host=127.0.0.1")
    with serving(tmp_path, command=command) as address:
        stream = address.replace("http", "ws") + "/_stcore/stream"
        with connect(stream, origin=address, proxy=None) as own:
            assert own.response.status_code == 101
        refused = pytest.raises(InvalidStatus, match="403")
        with refused, connect(stream, origin="https://elsewhere.example", proxy=None):
            pass
    assert (REPORT in (tmp_path / "server.log").read_text()) == (start == "plain")


@pytest.mark.parametrize(
    ("ours", "flags", "environment"),
    [
        (False, [], {}),
        (True, [], {}),
        (True, ["--logger.hideWelcomeMessage=false"], {}),
        (True, ["--logger.hideWelcomeMessage=false", "--browser.serverAddress="], {}),
        (
            True,
            [],
            {"STREAMLIT_LOGGER_HIDE_WELCOME_MESSAGE": "0", "STREAMLIT_BROWSER_SERVER_ADDRESS": ""},
        ),
    ],
)
def test_a_headless_start_with_no_one_address_looks_up_nothing(tmp_path, ours, flags, environment):
    (plain := tmp_path / "plain.py").write_text("")
    script = ROOT / "app.py" if ours else plain
    options = ["--server.address=0.0.0.0", "--server.headless=true", *flags]
    printed = subprocess.check_output(
        [sys.executable, "-c", GREETING, "run", script, *options],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
        text=True,
    )
    assert (REPORT in printed) != ours


def test_a_look_up_that_has_moved_stops_the_start(monkeypatch):
    monkeypatch.setattr(net_util, "get_internal_ip", lambda: None)
    monkeypatch.delattr(net_util, "get_external_ip")
    with pytest.raises(AttributeError, match="get_external_ip"):
        stop_address_lookups()
