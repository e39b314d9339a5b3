"""One symbol's history from Yahoo, through yfinance, with retries and a cache on disk."""

import contextlib
import datetime
import hashlib
import json
import logging
import re
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from fuzzyport_core._storage import age_in_hours, cache_folder, write_atomically
from fuzzyport_core.errors import DataSourceError

CACHE_HOURS = 12
TIMEOUT_SECONDS = 10
#: The waits before the second and the third try.
RETRY_SECONDS = (1.0, 3.0)
# Symbols enter Yahoo's address unescaped, so nothing else may pass.
SYMBOL = re.compile(r"[A-Z0-9^][A-Z0-9.=&^-]{0,19}")
_COLUMNS = {"Adj Close": "adjusted", "Close": "close", "Dividends": "dividend"}


class UnknownSymbol(DataSourceError):
    """Yahoo answered, and has nothing for this symbol."""


class Outage(DataSourceError):
    """Yahoo would not answer for any other symbol either."""


@dataclass(frozen=True, eq=False)
class Quotes:
    name: str
    #: As Yahoo writes it. 'GBp' is pence, so the case matters.
    currency: str
    #: Daily `adjusted`, `close` and `dividend`, by the exchange's own date.
    days: pd.DataFrame


def quotes(symbol: str, start: datetime.date, end: datetime.date) -> Quotes:
    if not SYMBOL.fullmatch(symbol):
        raise UnknownSymbol(
            f"'{symbol:.30}' is not a ticker. Write it as Yahoo does, such as VOD.L."
        )
    digest = hashlib.sha256(f"{symbol} {start} {end}".encode()).hexdigest()[:32]
    path = cache_folder() / "quotes" / f"{digest}.json"
    # A cache that is damaged or cannot be written only costs a fetch.
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        if age_in_hours(path) < CACHE_HOURS:
            return _unpacked(json.loads(path.read_text(encoding="utf-8")))
    packed = _fetched(symbol, start, end)
    with contextlib.suppress(OSError):
        write_atomically(path, json.dumps(packed))
        _drop_expired(path.parent)
    return _unpacked(packed)


def _fetched(symbol: str, start: datetime.date, end: datetime.date) -> dict[str, Any]:
    import yfinance  # noqa: PLC0415 (slow to import, and most sessions never need it)

    yfinance.config.debug.hide_exceptions = False
    logging.getLogger("yfinance").setLevel(logging.CRITICAL)
    for wait in (*RETRY_SECONDS, None):
        # yfinance remembers replies, bad ones too, which would turn a retry into a no-op.
        yfinance.data.YfData.cache_get.cache_clear()
        try:
            return _history(yfinance.Ticker(symbol), start, end)
        except yfinance.exceptions.YFTickerMissingError:
            raise UnknownSymbol(
                f"Yahoo has no prices for {symbol} from {start} to {end}. Check the symbol, its "
                "exchange suffix (such as .L or .DE) and the dates."
            ) from None
        except UnknownSymbol:
            raise
        except yfinance.exceptions.YFRateLimitError:
            failure: DataSourceError = Outage(
                "Yahoo is limiting the rate of requests. Wait a few minutes, then try again."
            )
        except Exception as error:
            failure = DataSourceError(
                "Yahoo's reply made no sense. Try again later, or load files."
            )
            # A reply that is not JSON raises an error that is both of these.
            if isinstance(error, OSError) and not isinstance(error, ValueError):
                failure = Outage("Yahoo cannot be reached. Check the network, or load files.")
        if wait is not None:
            time.sleep(wait)
    raise failure


def _history(ticker: Any, start: datetime.date, end: datetime.date) -> dict[str, Any]:
    # Daily, because Yahoo adjusts monthly rows wrongly. Its end date is exclusive.
    days = ticker.history(
        start=str(start),
        end=str(end + datetime.timedelta(days=1)),
        auto_adjust=False,
        actions=True,
        timeout=TIMEOUT_SECONDS,
    )
    about = ticker.history_metadata
    days = days[list(_COLUMNS)].rename(columns=_COLUMNS)
    days = days.assign(**{name: days[name].where(days[name] > 0) for name in ("adjusted", "close")})
    if days["adjusted"].count() < 2 or not about.get("currency"):
        raise UnknownSymbol(
            f"Yahoo has too little on {ticker.ticker} to use. Check the symbol and dates."
        )
    days = days.groupby(days.index.strftime("%Y-%m-%d")).last()
    return {
        "name": about.get("longName") or about.get("shortName") or ticker.ticker,
        "currency": about["currency"],
        "days": days.to_dict("split"),
    }


def _unpacked(packed: dict[str, Any]) -> Quotes:
    days = pd.DataFrame(**packed["days"], dtype=float)
    return Quotes(
        packed["name"], packed["currency"], days.set_axis(pd.to_datetime(days.index).as_unit("s"))
    )


def _drop_expired(folder: Path) -> None:
    for path in folder.iterdir():
        if age_in_hours(path) > CACHE_HOURS:
            path.unlink()
