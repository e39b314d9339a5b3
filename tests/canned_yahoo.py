"""Canned replies in place of Yahoo, served below yfinance so that its real code runs."""

import json
import os
import sys
import threading
from urllib.parse import unquote, urlparse

import numpy as np
import pandas as pd
import yfinance
from curl_cffi import Curl
from curl_cffi.requests import Response, Session
from curl_cffi.requests.exceptions import ConnectionError as CurlConnectionError

from fuzzyport_core.cli import main

DAYS = pd.bdate_range("2023-01-02", "2024-03-28")


def walk(seed, start):
    return pd.Series(
        start * np.exp(np.random.default_rng(seed).normal(4e-4, 0.01, len(DAYS)).cumsum()), DAYS
    )


#: Symbol to currency, time zone and closing prices.
LISTED = {
    "AAA": ("USD", "America/New_York", walk(1, 100)),
    "BBB": ("USD", "America/New_York", walk(2, 50)),
    "VOD.L": ("GBp", "Europe/London", walk(3, 7000)),
    "7203.T": ("JPY", "Asia/Tokyo", walk(4, 2000)),
    "^GSPC": ("USD", "America/New_York", walk(5, 4000)),
    "BRK-B": ("USD", "America/New_York", walk(7, 300)),
    "GBPUSD=X": ("USD", "Europe/London", walk(6, 1.25)),
}
#: Every symbol pays this share of its first price, on this day.
PAYOUT, EX_DATE = 0.02, pd.Timestamp("2023-09-15")


def adjusted(closes):
    drop = PAYOUT * closes.iloc[0] / closes.shift()[EX_DATE]
    return closes * np.where(closes.index < EX_DATE, 1 - drop, 1)


SECTORS = {"AAA": "Technology", "BRK-B": "Financial Services"}
NAMES = {"AAA": "Apple Orchards"}


def rows_of(closes):
    paid = np.where(closes.index == EX_DATE, PAYOUT * closes.iloc[0], 0)
    return pd.DataFrame({"Close": closes, "Adj Close": adjusted(closes), "Dividends": paid})


class CannedYahoo:
    def __init__(self):
        #: The symbols whose charts were asked for, and the number of requests of any kind.
        self.asked, self.requests = [], 0
        #: Symbol, or "search", to the troubles that its next requests meet: a status, "offline",
        #: or a text that comes with status 200.
        self.troubles = {}
        #: By symbol, the modules of a fund's summary, or a status.
        self.funds = {}
        #: A request for the symbol HANG gets no answer until this is set.
        self.released = threading.Event()
        self.listed = {}
        for symbol, (currency, zone, closes) in LISTED.items():
            self.serve(symbol, rows_of(closes), currency, zone)

    def serve(self, symbol, rows, currency="USD", zone="America/New_York", **about):
        """`about` may give `paid_in`, the dividends' currency, `open_until`, a Unix time, `isin`,
        and `kind`, such as ETF.
        """
        self.listed[symbol] = (rows, currency, zone, about)

    def __call__(self, method, url, **options):
        self.requests += 1
        symbol = unquote(urlparse(url).path.rpartition("/")[2])
        if symbol == "HANG":
            self.released.wait()
        if "quoteSummary" in url and symbol in self.funds:
            if isinstance(modules := self.funds[symbol], int):
                return _reply(url, modules, "{}")
            return _reply(url, 200, json.dumps({"quoteSummary": {"result": [modules]}}))
        if "/chart/" not in url and "/search" not in url:
            return _reply(url, 200, "crumb" if "getcrumb" in url else "{}")
        self.asked += [symbol] * ("/chart/" in url)
        trouble = self.troubles.get(symbol) and self.troubles[symbol].pop()
        if trouble == "offline":
            raise CurlConnectionError("no route")
        if isinstance(trouble, str):
            return _reply(url, 200, trouble)
        if trouble:
            error = {"code": "Trouble", "description": "Trouble"}
            return _reply(url, trouble, json.dumps({"chart": {"result": None, "error": error}}))
        if symbol == "search":
            return _reply(url, 200, json.dumps({"quotes": self._found(options["params"]["q"])}))
        if symbol not in self.listed:
            error = {"code": "Not Found", "description": "No data found"}
            return _reply(url, 404, json.dumps({"chart": {"result": None, "error": error}}))
        chart = _chart(symbol, *self.listed[symbol], options["params"])
        return _reply(url, 200, json.dumps({"chart": {"result": [chart], "error": None}}))

    def _found(self, text):
        return [
            {"symbol": symbol, "longname": name, "sector": SECTORS.get(symbol, "Energy")}
            | {"quoteType": about.get("kind", "EQUITY")}
            for symbol, (*_, about) in self.listed.items()
            if text.lower() in f"{symbol} {(name := NAMES.get(symbol, symbol))}".lower()
            or text == about.get("isin")
        ]


def _reply(url, status, text):
    reply = Response()
    reply.url, reply.status_code, reply.content = url, status, text.encode()
    return reply


def _chart(symbol, rows, currency, zone, about, asked):
    stamps = (rows.index + pd.Timedelta(hours=8)).tz_localize(zone).as_unit("s").asi8
    kept = (stamps >= asked.get("period1", 0)) & (stamps < asked.get("period2", np.inf))
    last = int(stamps[-1])
    session = {
        "timezone": "X",
        "start": last,
        "end": about.get("open_until", last + 3600),
        "gmtoffset": 0,
    }

    def cells(column):
        return [None if np.isnan(cell) else cell for cell in rows[column][kept]]

    def events(column, **more):
        amounts = zip(stamps.tolist(), rows.get(column, [0] * len(rows)), strict=True)
        return {str(at): {"amount": paid, "date": at, **more} for at, paid in amounts if paid > 0}

    paid_in = {"currency": about["paid_in"]} if "paid_in" in about else {}
    quote = dict.fromkeys(("open", "high", "low", "close"), cells("Close"))
    return {
        "meta": {
            "currency": currency,
            "symbol": symbol,
            "longName": NAMES.get(symbol, f"{symbol} plc"),
            "instrumentType": about.get(
                "kind", "MUTUALFUND" if "Capital Gains" in rows else "EQUITY"
            ),
            "exchangeTimezoneName": zone,
            "regularMarketTime": last,
            "priceHint": 2,
            "validRanges": ["1d", "5d", "max"],
            "currentTradingPeriod": {name: dict(session) for name in ("pre", "regular", "post")},
        },
        "timestamp": stamps[kept].tolist(),
        "events": {
            "dividends": events("Dividends", **paid_in),
            "capitalGains": events("Capital Gains"),
        },
        "indicators": {
            "quote": [quote | {"volume": [1000] * int(kept.sum())}],
            "adjclose": [{"adjclose": cells("Adj Close")}],
        },
    }


if __name__ == "__main__":
    # The dashboard, with every request of yfinance's answered here.
    canned = CannedYahoo()
    Session.request = lambda _, *given, **options: canned(*given, **options)
    Curl.perform = None
    yfinance.set_tz_cache_location(os.environ["FUZZYPORT_HOME"])
    sys.exit(main())
