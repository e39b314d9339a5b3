"""The one module that imports yfinance, and the only one that uses names private to it.

yfinance keeps one session, one store of replies and one set of options for a whole process, which
may be a calling program's. So we make a client of our own, and change none of those. The private
names are `data.YfData`, `utils.is_isin`, and the `_data` of a `Ticker` or a `Search`.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from fuzzyport_core.errors import DataSourceError

TIMEOUT_SECONDS = 10
_SUMMARY = "https://query2.finance.yahoo.com/v10/finance/quoteSummary/"
_NOT_FOUND = (400, 404, 422)
_RATE_LIMIT = "Yahoo is limiting the rate of requests. Wait a few minutes, then try again."
_asking = ContextVar("asking", default=False)


class UnknownSymbol(DataSourceError):
    """Yahoo answered, and has nothing for this symbol."""


class Outage(DataSourceError):
    """Yahoo would not answer for any other symbol either."""


class _Stop(BaseException):
    """Carries a failure past yfinance, which hides any `Exception` unless a global says not to."""


def _not_answering(sign: str) -> Outage:
    return Outage(f"Yahoo is not answering ({sign}). Try again later, or load files.")


@cache
def _yfinance() -> Any:
    import yfinance  # noqa: PLC0415 (slow to import, and most sessions never need it)

    logging.getLogger("yfinance").addFilter(lambda _: not _asking.get())
    return yfinance


@cache
def _client() -> Any:
    """It has its own session and cookies. Calling the class would give the shared one."""
    return type.__call__(_yfinance().data.YfData)


def hang_up() -> None:
    """The next question gets a new client, since an abandoned one may hold this one's lock."""
    _client.cache_clear()


class _Line:
    """Stands for yfinance's client during one question. It checks each reply, and keeps none."""

    def __init__(self) -> None:
        self.chart: dict[str, Any] = {}
        self._client = _client()

    def get(self, url: str, params: Any = None, timeout: float = TIMEOUT_SECONDS) -> Any:
        try:
            reply = self._client.get(url, params=params, timeout=min(timeout, TIMEOUT_SECONDS))
            self._check(reply, is_chart="/chart/" in url)
        except DataSourceError as failure:
            raise _Stop(failure) from None
        except _yfinance().exceptions.YFRateLimitError:
            raise _Stop(Outage(_RATE_LIMIT)) from None
        except OSError:
            unreached = Outage("Yahoo cannot be reached. Check the network, or load files.")
            raise _Stop(unreached) from None
        except Exception:
            raise _Stop(_not_answering("its reply made no sense")) from None
        return reply

    cache_get = get

    def get_raw_json(self, *given: Any, **options: Any) -> Any:
        return self.get(*given, **options).json()

    def _check(self, reply: Any, is_chart: bool) -> None:
        if reply.status_code in _NOT_FOUND:
            raise UnknownSymbol
        if reply.status_code >= 400:
            raise _not_answering(f"status {reply.status_code}")
        try:
            content = reply.json()
        except ValueError:
            # A page for maintenance, for consent or for a network's login comes with status 200.
            # The client may have taken such a page for its token, so it is replaced.
            hang_up()
            raise _not_answering("a web page or a broken reply came in place of data") from None
        if is_chart:
            if not (charts := content["chart"]["result"]):
                raise UnknownSymbol
            self.chart = charts[0]


class Yahoo:
    """What we ask of yfinance."""

    def __init__(self) -> None:
        self._line = _Line()

    def history(self, symbol: str, **options: Any) -> tuple[Any, dict[str, Any]]:
        """yfinance's table, and the chart as Yahoo sent it, for what the table leaves out."""
        days = self._ticker(symbol).history(timeout=TIMEOUT_SECONDS, **options)
        if days.empty:
            raise UnknownSymbol
        return days, self._line.chart

    def profile(self, symbol: str) -> dict[str, Any]:
        return self._ticker(symbol).info or {}

    def fund(self, symbol: str) -> Any:
        """As Yahoo sent it. yfinance's parser gives up on a missing module or symbol."""
        asked = {"modules": "topHoldings,fundProfile", "symbol": symbol, "formatted": "false"}
        return self._line.get_raw_json(_SUMMARY + symbol, params=asked)

    def matches(self, text: str) -> list[dict[str, Any]]:
        search = self._on_our_line(_yfinance().Search)
        return list(search(text, max_results=6, news_count=0, lists_count=0).quotes)

    def _ticker(self, symbol: str) -> Any:
        # yfinance would look an ISIN up through the shared client.
        if _yfinance().utils.is_isin(symbol):
            if not (found := self.matches(symbol)):
                raise UnknownSymbol
            symbol = found[0]["symbol"]
        return self._on_our_line(_yfinance().Ticker)(symbol)

    def _on_our_line(self, kind: type) -> Callable[..., Any]:
        """A subclass whose `_data` stays ours, though its constructor assigns the shared client."""
        ours = property(lambda _: self._line, lambda _, shared: None)
        return type(kind.__name__, (kind,), {"_data": ours})


@contextmanager
def yahoo() -> Iterator[Yahoo]:
    """Any failure within is a `DataSourceError`. An `UnknownSymbol` has no message."""
    known, before = _yfinance().exceptions, _asking.set(True)
    try:
        yield Yahoo()
    except _Stop as stop:
        raise stop.args[0] from None
    except (UnknownSymbol, known.YFTickerMissingError):
        raise UnknownSymbol from None
    except Exception as error:
        raise DataSourceError(
            "Yahoo's reply made no sense. Try again later, or load files."
        ) from error
    finally:
        _asking.reset(before)
