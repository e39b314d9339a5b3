"""Canned replies in place of Yahoo, served below yfinance so that its real code runs."""

import json
from urllib.parse import unquote, urlparse

import numpy as np
import pandas as pd
from curl_cffi.requests import Response
from curl_cffi.requests.exceptions import ConnectionError as CurlConnectionError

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
    "GBPUSD=X": ("USD", "Europe/London", walk(6, 1.25)),
}
#: Every symbol pays this share of its first price, on this day.
PAYOUT, EX_DATE = 0.02, pd.Timestamp("2023-09-15")


def adjusted(closes):
    drop = PAYOUT * closes.iloc[0] / closes.shift()[EX_DATE]
    return closes * np.where(closes.index < EX_DATE, 1 - drop, 1)


class CannedYahoo:
    def __init__(self):
        self.asked = []
        #: Symbol to the troubles that its next requests meet: a status code, or "offline".
        self.troubles = {}

    def __call__(self, method, url, **options):
        if "/chart/" not in url:
            return _reply(url, 200, "crumb" if "getcrumb" in url else "{}")
        symbol = unquote(urlparse(url).path.rpartition("/")[2])
        self.asked.append(symbol)
        trouble = self.troubles.get(symbol) and self.troubles[symbol].pop()
        if trouble == "offline":
            raise CurlConnectionError("no route")
        if trouble:
            return _reply(url, trouble, "Trouble")
        if symbol not in LISTED:
            error = {"code": "Not Found", "description": "No data found"}
            return _reply(url, 404, json.dumps({"chart": {"result": None, "error": error}}))
        return _reply(
            url,
            200,
            json.dumps({"chart": {"result": [_chart(symbol, options["params"])], "error": None}}),
        )


def _reply(url, status, text):
    reply = Response()
    reply.url, reply.status_code, reply.content = url, status, text.encode()
    return reply


def _chart(symbol, asked):
    currency, zone, closes = LISTED[symbol]
    stamps = (closes.index + pd.Timedelta(hours=8)).tz_localize(zone).as_unit("s").asi8
    kept = (stamps >= asked.get("period1", 0)) & (stamps < asked.get("period2", np.inf))
    quote = dict.fromkeys(("open", "high", "low", "close"), closes[kept].tolist())
    paid = int(stamps[closes.index.get_loc(EX_DATE)])
    session = {
        "timezone": "X",
        "start": int(stamps[-1]),
        "end": int(stamps[-1]) + 3600,
        "gmtoffset": 0,
    }
    return {
        "meta": {
            "currency": currency,
            "symbol": symbol,
            "longName": f"{symbol} plc",
            "instrumentType": "EQUITY",
            "exchangeTimezoneName": zone,
            "regularMarketTime": int(stamps[-1]),
            "priceHint": 2,
            "validRanges": ["1d", "5d", "max"],
            "currentTradingPeriod": {name: dict(session) for name in ("pre", "regular", "post")},
        },
        "timestamp": stamps[kept].tolist(),
        "events": {"dividends": {str(paid): {"amount": PAYOUT * closes.iloc[0], "date": paid}}},
        "indicators": {
            "quote": [quote | {"volume": [1000] * int(kept.sum())}],
            "adjclose": [{"adjclose": adjusted(closes)[kept].tolist()}],
        },
    }
