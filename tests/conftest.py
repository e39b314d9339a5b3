import gc
import os

# Two test processes share the cores, and small matrices gain nothing from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
import yfinance
from hypothesis import settings

from fuzzyport_core import load_universe
from fuzzyport_core.cli import main
from fuzzyport_core.model.method import Method
from fuzzyport_core.solving.formulation.context import Context
from tests.canned_yahoo import CannedYahoo
from tests.support import PATIENCE, SHARED_DATA

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run the slow tests too")


def pytest_configure(config):
    """Tests that are asked for by a path, -k or -m run whether they are slow or not."""
    asked = config.option
    if not (asked.all or asked.file_or_dir or asked.keyword or asked.markexpr):
        asked.markexpr = "not slow"


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """Each of the two processes is dealt half of the list, and then helps the other from its end.

    So one half opens with the browser's tests, which share a server, and the other with the slow
    ones. Both close with quick tests, and neither process is left waiting for long.
    """
    browser, slow, quick = [], [], []
    for item in items:
        marks = {mark.name for mark in item.iter_markers()}
        (browser if "browser" in marks else slow if "slow" in marks else quick).append(item)
    cut = max(len(items) // 2 - len(browser), 0)
    items[:] = browser + quick[:cut] + slow + quick[cut:]


def pytest_collection_finish():
    # Otherwise each full collection of garbage goes through every imported library again.
    gc.freeze()


def pytest_runtest_setup(item):
    if item.get_closest_marker("shared_data") and not SHARED_DATA.is_dir():
        pytest.skip("needs the public data sets in ../shared/data, which are not in the project")


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    monkeypatch.setenv("FUZZYPORT_HOME", str(tmp_path / "home"))


@pytest.fixture(scope="session", autouse=True)
def patient_solves():
    """A busy machine must not change an answer, so a solve meets only a limit that a test sets."""
    lasting, default = Context.lasting, Method().time_limit

    def patiently(seconds, *more, **options):
        return lasting(5 * PATIENCE if seconds == default else seconds, *more, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Context, "lasting", patiently)
        yield


@pytest.fixture(scope="session")
def sample():
    return load_universe(sample=True)


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    """yfinance goes through curl, which a guard on Python's sockets would not see."""
    monkeypatch.setattr(
        "curl_cffi.Curl.perform", lambda *_, **__: pytest.fail("A test reached for the network.")
    )


@pytest.fixture
def yahoo(monkeypatch, tmp_path_factory):
    canned = CannedYahoo()
    yfinance.set_tz_cache_location(str(tmp_path_factory.mktemp("yfinance")))
    monkeypatch.setattr(
        "curl_cffi.requests.Session.request", lambda _, *given, **options: canned(*given, **options)
    )
    monkeypatch.setattr("fuzzyport_core.sources.yahoo.connection.RETRY_SECONDS", (0, 0))
    return canned


@pytest.fixture
def command(capfd):
    """Runs the command line, and gives its exit code, its output and its errors."""

    def run(*words):
        code = main([str(word) for word in words])
        return code, *capfd.readouterr()

    return run
