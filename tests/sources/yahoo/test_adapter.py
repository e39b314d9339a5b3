"""What we assume of yfinance, and that a calling program's own use of it is left alone."""

import inspect
import logging
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
import yfinance
from curl_cffi.requests import Session

from fuzzyport_core import load_universe
from fuzzyport_core.sources.yahoo import adapter
from tests.canned_yahoo import LISTED, NAMES, rows_of
from tests.support import ROOT

pytestmark = pytest.mark.usefixtures("yahoo")
DATES = {"start": "2023-01-02", "end": "2024-03-28"}


@pytest.fixture
def theirs(yahoo, monkeypatch):
    """The addresses that the calling program's own session is asked for."""
    urls = []

    class Theirs(Session):
        def request(self, method, url, **options):
            urls.append(url)
            return yahoo(method, url, **options)

    monkeypatch.setattr(type(yfinance.data.YfData), "_instances", {})
    yfinance.Ticker("BBB", session=Theirs())
    return urls


def test_only_the_adapter_imports_yfinance():
    importers = [
        path.name
        for path in (ROOT / "fuzzyport_core").rglob("*.py")
        if re.search(r"(?m)^\s*(import|from) yfinance", path.read_text(encoding="utf-8"))
    ]
    assert importers == ["adapter.py"]


def test_the_private_names_are_where_we_expect_them():
    client = yfinance.data.YfData
    assert isinstance(adapter._client(), client) and adapter._client() is not client()
    assert yfinance.Ticker("AAA")._data is client() and yfinance.Search("AAA")._data is client()
    for name in ("get", "cache_get", "get_raw_json"):
        assert callable(getattr(client, name)) and callable(getattr(adapter._Line, name))
    assert {"url", "params", "timeout"} <= set(inspect.signature(client.get).parameters)
    assert yfinance.utils.is_isin("US0000000002") and not yfinance.utils.is_isin("AAA")


def test_a_profile_comes_through_our_client(yahoo, theirs, monkeypatch):
    def answer(_, method, url, **options):
        reply = yahoo(method, url, **options)
        if "quoteSummary" in url:
            reply.content = b'{"quoteSummary": {"result": [{"assetProfile": {"sector": "Ore"}}]}}'
        elif "timeseries" in url:
            reply.content = b'{"timeseries": {"result": [{}], "error": null}}'
        return reply

    monkeypatch.setattr(Session, "request", answer)
    yahoo.troubles["search"] = [500] * 99
    assert load_universe(tickers="AAA", **DATES).assets["sector"].item() == "Ore"
    assert theirs == []


@pytest.mark.parametrize("hide", [True, False])
def test_their_session_options_and_log_stay_theirs(yahoo, theirs, monkeypatch, caplog, hide):
    monkeypatch.setitem(yfinance.config.debug.data, "hide_exceptions", hide)
    monkeypatch.setitem(NAMES, "AAA", "US0000000002")
    yahoo.serve("OLD", rows_of(LISTED["AAA"][2]).shift(-5000, freq="D"))
    options, level = repr(yfinance.config), logging.getLogger("yfinance").level
    universe = load_universe(tickers="AAA NOPE OLD US0000000002", **DATES)
    assert list(universe.names) == ["AAA", "US0000000002"]
    assert all(f"no prices for {lost}" in " ".join(universe.notes) for lost in ("NOPE", "OLD"))
    assert theirs == [] and caplog.records == []
    assert (repr(yfinance.config), logging.getLogger("yfinance").level) == (options, level)
    assert len(yfinance.Ticker("BBB").history(**DATES)) > 300 and "/chart/BBB" in theirs[-1]


def test_their_thread_is_left_alone_in_the_middle_of_our_request(
    yahoo, theirs, monkeypatch, caplog
):
    found = []

    def answer(_, method, url, **options):
        if "/chart/AAA" in url and not found:
            with ThreadPoolExecutor(1) as other:
                found.append(other.submit(yfinance.Ticker("NOPE").history, **DATES).result())
        return yahoo(method, url, **options)

    monkeypatch.setattr(Session, "request", answer)
    assert list(load_universe(tickers="AAA", **DATES).names) == ["AAA"]
    # As yfinance does by default: no exception, an empty table, and a line in the log.
    assert found[0].empty and "NOPE" in caplog.text
    assert {url.rpartition("/")[2] for url in theirs if "/chart/" in url} == {"NOPE"}
