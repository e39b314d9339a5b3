"""Asking Yahoo through yfinance, and telling an outage from a symbol that does not exist."""

import logging
import threading
import time
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from fuzzyport_core.errors import DataSourceError

T = TypeVar("T")
TIMEOUT_SECONDS = 10
#: The waits before the second and the third try.
RETRY_SECONDS = (1.0, 3.0)
_NOT_FOUND = (400, 404, 422)


class UnknownSymbol(DataSourceError):
    """Yahoo answered, and has nothing for this symbol."""


class Outage(DataSourceError):
    """Yahoo would not answer for any other symbol either."""


class _Replies(threading.local):
    """What this thread's requests for charts have met. yfinance keeps both to itself."""

    def __init__(self) -> None:
        self.refusals: list[int] = []
        self.last: Any = None


_replies = _Replies()


@cache
def _session() -> Any:
    from curl_cffi.requests import Session  # noqa: PLC0415 (most sessions never need it)

    class Watched(Session):  # type: ignore[type-arg]
        def request(self, method: Any, url: str, *given: Any, **options: Any) -> Any:
            # yfinance may try once more with a new cookie. Anything further is wasted.
            if len(_replies.refusals) > 1:
                raise Outage
            reply = super().request(method, url, *given, **options)
            if "/chart/" in url:
                refused = reply.status_code >= 400 and reply.status_code not in _NOT_FOUND
                _replies.refusals = [*_replies.refusals, reply.status_code] if refused else []
                _replies.last = reply
            return reply

    return Watched(impersonate="chrome")


def last_chart() -> dict[str, Any]:
    """The latest chart as Yahoo sent it, for what yfinance leaves out."""
    return dict(_replies.last.json()["chart"]["result"][0])


def asked(question: Callable[[Any, Any], T], retry: bool = True) -> T:
    """`question(yfinance, session)`. Raises `UnknownSymbol` with no message, or another failure."""
    import yfinance  # noqa: PLC0415 (slow to import, and most sessions never need it)

    yfinance.config.debug.hide_exceptions = False
    logging.getLogger("yfinance").setLevel(logging.CRITICAL)
    for wait in (*(RETRY_SECONDS if retry else ()), None):
        # yfinance remembers replies, bad ones too, which would turn a retry into a no-op.
        yfinance.data.YfData.cache_get.cache_clear()
        _replies.refusals = []
        try:
            return question(yfinance, _session())
        except Exception as error:
            failure = _failure(error, yfinance.exceptions)
        if isinstance(failure, UnknownSymbol) or wait is None:
            break
        time.sleep(wait)
    raise failure


def _failure(error: Exception, known: Any) -> DataSourceError:
    if isinstance(error, known.YFRateLimitError) or 429 in _replies.refusals:
        return Outage("Yahoo is limiting the rate of requests. Wait a few minutes, then try again.")
    if _replies.refusals or isinstance(error, known.YFDataException):
        status = f" (status {_replies.refusals[-1]})" if _replies.refusals else ""
        return Outage(f"Yahoo is not answering{status}. Try again later, or load files.")
    if isinstance(error, UnknownSymbol | known.YFTickerMissingError):
        return UnknownSymbol()
    # A reply that is not JSON raises an error that is both of these.
    if isinstance(error, OSError) and not isinstance(error, ValueError):
        return Outage("Yahoo cannot be reached. Check the network, or load files.")
    return DataSourceError("Yahoo's reply made no sense. Try again later, or load files.")
