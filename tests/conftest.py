import os

# Two test processes share the cores, and small matrices gain nothing from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
import yfinance
from hypothesis import settings

from fuzzyport_core import load_universe
from fuzzyport_core.cli import main
from tests.canned_yahoo import CannedYahoo
from tests.support import SHARED_DATA

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    if item.get_closest_marker("shared_data") and not SHARED_DATA.is_dir():
        pytest.skip("needs the public data sets in ../shared/data, which are not in the project")


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    monkeypatch.setenv("FUZZYPORT_HOME", str(tmp_path / "home"))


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
