"""Fetching for a list of positions, what funds hold, and stopping."""

import datetime
import threading

import pandas as pd
import pytest

from fuzzyport_core import load_universe
from fuzzyport_core._interrupts import Cancelled, interruptible
from fuzzyport_core.session.edits.data import on
from fuzzyport_core.session.edits.fetching import to_fetch, with_fetched
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources.read import File
from fuzzyport_core.sources.yahoo import connection, fetch_dataset
from tests.canned_yahoo import DAYS, NAMES, rows_of, walk
from tests.pages import errors, opened, press, words_of

pytestmark = pytest.mark.usefixtures("yahoo")
DATES = {"start": DAYS[0].date(), "end": DAYS[-1].date()}
FUND, SHARE = "IE00BK5BQT80", "US0378331005"
DEPOT = (
    "Name;ISIN;Anzahl;Kurs;Wert in EUR\n"
    f"WORLD UCITS ETF;{FUND};10;100,00;1.000,00\nORCHARDS;{SHARE};5;160,00;800,00\n"
)
SUMMARY = {
    "topHoldings": {
        "stockPosition": {"raw": 0.6},
        "bondPosition": 0.38,
        "cashPosition": 0.02,
        "otherPosition": None,
        "sectorWeightings": [{"technology": 0.75}, {"energy": {"raw": 0.25}}, {"utilities": {}}],
        "holdings": [
            {"symbol": "AAA", "holdingName": "Apple Orchards", "holdingPercent": 0.07},
            {"holdingName": "Unlisted Inc", "holdingPercent": 0.02},
            {"symbol": None, "holdingName": "US Treasury Notes 4%", "holdingPercent": 0.05},
            {"symbol": "VTSMX", "holdingName": "Total Stock Mkt", "holdingPercent": 0.3},
            None,
        ],
    },
    "fundProfile": {"feesExpensesInvestment": {"annualReportExpenseRatio": 0.002}},
}


def serve(yahoo, symbol, last, currency="EUR", rows=None, **about):
    closes = walk(len(yahoo.listed), 1)[-(rows or len(DAYS)) :]
    closes *= last / closes.iloc[-1]
    table = pd.DataFrame({"Close": closes, "Adj Close": closes})
    yahoo.serve(symbol, table, currency, "Europe/Berlin", **about)


@pytest.fixture
def europe(yahoo):
    serve(yahoo, "USDEUR=X", 0.8)
    serve(yahoo, "ODD.DE", 10, isin=FUND, kind="ETF")
    serve(yahoo, "WRLA.L", 125, "USD", isin=FUND, kind="ETF")
    serve(yahoo, "WRLD.DE", 101, isin=FUND, kind="ETF")
    serve(yahoo, "ORCH", 200, "USD", isin=SHARE)
    for symbol in ("IUSQ.DE", "EUNA.DE", "EUNH.DE"):
        serve(yahoo, symbol, 50, kind="ETF")
    return yahoo


def with_files(**files):
    start = Setup.starting()
    given = [File(f"{name}.csv", text.encode()) for name, text in files.items()]
    return on(start, start.sources.adding(given))


def fetched(setup):
    asked = to_fetch(setup).changed(**DATES)
    return with_fetched(setup, asked, fetch_dataset(**dict(asked), account=setup.dataset.account))


def matches(universe):
    return {each.symbol: each.asset for each in universe.ledger.entries}


def test_what_a_fund_holds(yahoo):
    serve(yahoo, "MIX", 10, kind="ETF")
    yahoo.funds["MIX"] = SUMMARY
    (holdings,) = fetch_dataset(["MIX"], **DATES).funds["MIX"]
    assert holdings.mix == pytest.approx({"stocks": 0.6, "bonds": 0.38, "cash": 0.02, "other": 0})
    assert holdings.sectors == {"technology": 0.75, "energy": 0.25}
    assert holdings.companies == {"AAA": 0.07, "Unlisted Inc": 0.02}
    assert (holdings.source, holdings.expense_ratio) == ("Yahoo", 0.002)
    requests = yahoo.requests
    assert fetch_dataset(["MIX"], **DATES).funds["MIX"] == (holdings,)
    assert yahoo.requests == requests


def test_missing_fund_data_costs_nothing_else(yahoo):
    yahoo.funds = {
        "GONE": 404,
        "DOWN": 500,
        "NULL": None,
        "ODD": {"topHoldings": {"holdings": 3, "stockPosition": "most"}, "fundProfile": []},
        "COST": SUMMARY | {"topHoldings": None},
        "TOP": {"topHoldings": SUMMARY["topHoldings"]},
    }
    for symbol in yahoo.funds:
        serve(yahoo, symbol, 10, kind="ETF")
    dataset = fetch_dataset(list(yahoo.funds), **DATES)
    assert list(dataset.names) == list(yahoo.funds)
    told = {name: (bool(each.mix), each.expense_ratio) for name, (each,) in dataset.funds.items()}
    assert told == {"COST": (False, 0.002), "TOP": (True, None)}


def test_isins_become_the_listings_that_fit(europe):
    setup = fetched(with_files(depot=DEPOT))
    assert matches(setup.universe) == {FUND: "WRLD.DE", SHARE: "ORCH"}
    assert setup.dataset.currency == "EUR" and "EUNA.DE" in setup.universe.names
    assert setup.dataset.closes["ORCH"].iloc[-1] == pytest.approx(160)
    assert to_fetch(setup) is None and to_fetch(Setup.starting()) is None


def test_a_short_history_gives_way_to_a_long_one(europe):
    serve(europe, "WRLD.DE", 100, rows=20, isin=FUND, kind="ETF")
    assert matches(fetched(with_files(depot=DEPOT)).universe)[FUND] == "WRLA.L"


def test_a_listing_at_another_price_is_left_out_and_said(europe):
    account = with_files(depot=DEPOT).dataset.account
    serve(europe, "ORCH", 20, "USD", isin=SHARE)
    dataset = fetch_dataset([FUND, SHARE], DATES["start"], currency="EUR", account=account)
    assert list(dataset.names) == ["WRLD.DE"]
    assert "Left out ORCHARDS: Yahoo's ORCH is at 16" in " ".join(dataset.notes)


def test_a_bare_ticker_is_not_its_namesake_abroad(europe):
    serve(europe, "ALV", 100, "USD")
    serve(europe, "ALV.DE", 350)
    depot = "Symbol;Anzahl;Kurs;Wert in EUR\nALV;2;350,00;700,00\nORCH;5;160,00;800,00\n"
    assert matches(fetched(with_files(depot=depot)).universe) == {"ALV": "ALV.DE", "ORCH": "ORCH"}


def test_the_command_resolves_isins_to_what_was_typed(europe, tmp_path, monkeypatch):
    serve(europe, "WRLD.AS", 100, kind="ETF")
    monkeypatch.setitem(NAMES, "WRLD.AS", "WRLD.DE")
    (depot := tmp_path / "depot.csv").write_text(DEPOT)
    universe = load_universe(tickers="WRLD.AS", holdings=depot, **DATES)
    assert matches(universe) == {FUND: "WRLD.AS", SHARE: "ORCH"} and len(universe.names) == 2


def test_a_files_history_stays(europe):
    own = walk(99, 150).rename("ORCH").rename_axis("Date").to_frame().assign(OTHER=walk(98, 9))
    setup = fetched(with_files(depot=DEPOT, prices=own.to_csv()))
    assert matches(setup.universe) == {FUND: "WRLD.DE", SHARE: "ORCH"}
    assert setup.dataset.history["ORCH"].tolist() == pytest.approx(own["ORCH"].tolist())
    without = on(setup, setup.sources.removing("prices.csv"))
    assert matches(without.universe)[FUND] == "WRLD.DE" and SHARE in to_fetch(without).symbols


@pytest.mark.slow
def test_one_press_and_portfolio_tells_of_a_lost_ticker(yahoo):
    days = pd.bdate_range(end=datetime.date.today() - datetime.timedelta(3), periods=len(DAYS))
    for seed, symbol in enumerate(("AAA", "VTI", "VXUS", "BND", "^GSPC")):
        yahoo.serve(symbol, rows_of(walk(seed, 100)).set_axis(days))
    listed = "Symbol,Quantity,Price,Value\nAAA,90,$100,$9000\nNOPE,1,$10,$10\n"
    app = opened("start", with_files(positions=listed))
    yahoo.troubles["AAA"] = ["offline"] * 3
    assert "cannot be reached" in errors(press(app, "Fetch real prices"))
    setup = press(app, "Fetch real prices").session_state["session"].setup
    assert {"AAA", "VTI", "VXUS", "BND"} <= set(setup.dataset.names)
    assert [each.name for each in setup.sources.files] == ["positions.csv"]
    assert "Left out NOPE" in words_of(opened("portfolio", setup))


def test_stop_does_not_wait_for_yahoo(yahoo):
    def stop():
        raise Cancelled

    # Only this frees the request, so a Stop that waited for it would find it released.
    rescue = threading.Timer(60, yahoo.released.set)
    rescue.start()
    try:
        with pytest.raises(Cancelled), interruptible(stop):
            fetch_dataset(["HANG"], **DATES)
        assert list(fetch_dataset(["AAA"], **DATES).names) == ["AAA"]
        assert not yahoo.released.is_set()
    finally:
        rescue.cancel()
        yahoo.released.set()
        for thread in threading.enumerate():
            if thread.name == connection.THREAD:
                thread.join()
