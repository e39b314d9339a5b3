"""One symbol's history from Yahoo, with a cache on disk."""

import contextlib
import datetime
import hashlib
import json
import re
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from fuzzyport_core._storage import age_in_hours, cache_folder, write_atomically
from fuzzyport_core.sources.yahoo.adapter import UnknownSymbol, Yahoo
from fuzzyport_core.sources.yahoo.connection import asked

CACHE_HOURS = 12
#: An older copy is kept this long, for use during an outage.
KEEP_DAYS = 30
# Symbols enter Yahoo's address unescaped, so nothing else may pass.
SYMBOL = re.compile(r"[A-Z0-9^][A-Z0-9.=&^-]{0,19}")
_COLUMNS = {
    "Adj Close": "adjusted",
    "Close": "close",
    "Dividends": "dividend",
    "Capital Gains": "gain",
}


@dataclass(frozen=True, eq=False)
class Quotes:
    name: str
    #: As Yahoo writes it. 'GBp' is pence, so the case matters.
    currency: str
    #: Yahoo's kind of instrument, such as 'equity' or 'etf'.
    kind: str
    #: Daily `adjusted`, `close`, `dividend` and capital `gain`, by the exchange's own date.
    days: pd.DataFrame
    #: By date, the currency of each dividend that is not in the quote's.
    paid_in: dict[pd.Timestamp, str]


def quotes(symbol: str, start: datetime.date, end: datetime.date) -> Quotes:
    if not SYMBOL.fullmatch(symbol):
        raise UnknownSymbol(
            f"'{symbol:.30}' is not a ticker. Write it as Yahoo does, such as VOD.L."
        )
    if fresh := cached(symbol, start, end, fresh=True):
        return fresh
    try:
        packed = asked(lambda yahoo: _history(yahoo, symbol, start, end))
    except UnknownSymbol:
        raise UnknownSymbol(
            f"Yahoo has no prices for {symbol} from {start} to {end}. Check the symbol, its "
            "exchange suffix (such as .L or .DE) and the dates."
        ) from None
    # A cache that cannot be written only costs a fetch.
    with contextlib.suppress(OSError):
        write_atomically(_path(symbol), json.dumps(packed))
        for path in _path(symbol).parent.iterdir():
            if age_in_hours(path) > 24 * KEEP_DAYS:
                path.unlink()
    return _unpacked(packed, start, end)


def cached(symbol: str, start: datetime.date, end: datetime.date, fresh: bool) -> Quotes | None:
    """A copy that covers the dates and is up to date or, unless `fresh`, any with rows in them."""
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        packed = json.loads(_path(symbol).read_text(encoding="utf-8"))
        covers = packed["start"] <= str(start) and str(end) <= packed["end"]
        young = age_in_hours(_path(symbol)) < CACHE_HOURS and time.time() < packed["good_until"]
        found = _unpacked(packed, start, end)
        if found.days["adjusted"].count() > 1 and (not fresh or (covers and young)):
            return found
    return None


def _path(symbol: str) -> Path:
    return cache_folder() / "quotes" / f"{hashlib.sha256(symbol.encode()).hexdigest()[:32]}.json"


def _history(yahoo: Yahoo, symbol: str, start: datetime.date, end: datetime.date) -> dict[str, Any]:
    # Daily, because Yahoo adjusts monthly rows wrongly. Its end date is exclusive.
    days, chart = yahoo.history(
        symbol,
        start=str(start),
        end=str(end + datetime.timedelta(days=1)),
        auto_adjust=False,
        actions=True,
    )
    about, zone = chart["meta"], chart["meta"]["exchangeTimezoneName"]

    def day(second: float) -> str:
        return str(pd.Timestamp(second, unit="s", tz=zone).date())

    days = days.reindex(columns=list(_COLUMNS)).rename(columns=_COLUMNS).astype(float)
    days = days.fillna({"dividend": 0.0, "gain": 0.0}).assign(
        close=days["close"].where(days["close"] > 0),
        adjusted=days["adjusted"].where(days["adjusted"] > 0),
    )
    days = days.groupby(days.index.strftime("%Y-%m-%d")).agg(
        {"adjusted": "last", "close": "last", "dividend": "max", "gain": "max"}
    )
    now, good_until = time.time(), time.time() + 3600 * CACHE_HOURS
    trading = (about.get("currentTradingPeriod") or {}).get("regular") or {}
    if trading.get("end", 0) > now:
        # Until the market closes, its last bar holds a passing price.
        days, good_until = days[days.index < day(trading["start"])], trading["end"]
    elif not trading or day(trading["start"]) < day(now):
        days = days[days.index < day(now)]
    if days["close"].count() < 2 or not about.get("currency"):
        raise UnknownSymbol
    payments = ((chart.get("events") or {}).get("dividends") or {}).values()
    return {
        "name": about.get("longName") or about.get("shortName") or symbol,
        "currency": about["currency"],
        "kind": str(about.get("instrumentType") or "").lower(),
        "days": days.to_dict("split"),
        "paid_in": {
            day(p["date"]): p["currency"]
            for p in payments
            if p.get("currency") not in (None, "", about["currency"])
        },
        "start": str(start),
        "end": str(end),
        "good_until": good_until,
    }


def _unpacked(packed: dict[str, Any], start: datetime.date, end: datetime.date) -> Quotes:
    days = pd.DataFrame(**packed["days"], dtype=float).loc[str(start) : str(end)]
    return Quotes(
        packed["name"],
        packed["currency"],
        packed.get("kind", "equity" if packed.get("is_stock") else ""),
        days.set_axis(pd.to_datetime(days.index).as_unit("s")),
        {pd.Timestamp(day): currency for day, currency in packed["paid_in"].items()},
    )
