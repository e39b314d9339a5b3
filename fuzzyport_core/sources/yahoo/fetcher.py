"""Many symbols, repaired and in one currency. One that fails does not lose the others."""

import contextlib
import datetime
import re
from dataclasses import replace

import pandas as pd

from fuzzyport_core.errors import DataSourceError
from fuzzyport_core.market.series import row_name
from fuzzyport_core.notes import Note, files
from fuzzyport_core.sources.yahoo.adapter import Outage, UnknownSymbol
from fuzzyport_core.sources.yahoo.client import Quotes, cached, quotes
from fuzzyport_core.sources.yahoo.repair import repaired
from fuzzyport_core.sources.yahoo.search import search

#: Currencies that Yahoo quotes in a small unit, with how many of those make one.
_MINOR_UNITS = {
    "GBp": ("GBP", 100),
    "GBX": ("GBP", 100),
    "ZAc": ("ZAR", 100),
    "ILA": ("ILS", 100),
    "USX": ("USD", 100),
    "KWF": ("KWD", 1000),
}
# An exchange rate may be this old on a day when its own market was closed.
_RATE_KEEPS = pd.Timedelta(days=5)


def in_major(currency: str) -> tuple[str, int]:
    return _MINOR_UNITS.get(currency, (currency.upper(), 1))


def as_ticker(symbol: str) -> str:
    """A US share class as Yahoo writes it: BRK-B for BRK.B. Other endings name exchanges."""
    return re.sub(r"^([A-Z]{1,4})[./ ]([ABC])$", r"\1-\2", symbol)


class Fetcher:
    def __init__(self, start: datetime.date, end: datetime.date, base: str | None) -> None:
        self.start, self.end, self.base = start, end, base
        self.found: dict[str, Quotes] = {}
        #: The symbols that were lost, by reason.
        self.failures: dict[str, list[str]] = {}
        self.notes: list[Note] = []
        self.outage: str | None = None
        #: Prices may come though the search is down.
        self.search_outage: str | None = None
        self._rates: dict[tuple[str, str], pd.Series | None] = {}

    def add(self, symbol: str) -> None:
        try:
            fetched = self._quotes(symbol, self.start)
            days, converted = self._with_dividends_as_quoted(symbol, fetched)
            days, mended = repaired(days, converted)
            currency, units = in_major(fetched.currency)
            self.base = self.base or currency
            days = days.mul(self._rate(currency, self.base, days.index) / units, axis=0)
            self.found[symbol] = replace(fetched, days=days)
            if mended:
                self.notes.append(files.quotes_repaired(symbol, mended))
        except DataSourceError as error:
            self.failures.setdefault(f"{error}{self._suggestion(symbol, error)}", []).append(symbol)

    def closes(self, symbol: str) -> pd.Series:
        """A look at a listing that may not be kept, in the base currency if there is one yet."""
        fetched = self._quotes(symbol, self.start)
        currency, units = in_major(fetched.currency)
        closes = fetched.days["close"].dropna()
        rates = self._rate(currency, self.base or currency, closes.index)
        if (converted := (closes * rates / units).dropna()).empty:
            raise DataSourceError(f"Yahoo has no rate from {currency} on the days of {symbol}.")
        return converted

    def _suggestion(self, symbol: str, error: DataSourceError) -> str:
        if isinstance(error, UnknownSymbol) and not self.outage:
            with contextlib.suppress(DataSourceError):
                for match in search(symbol)[:1]:
                    return f" Did you mean {match.symbol} ({match.name})?"
        return ""

    def _quotes(self, symbol: str, start: datetime.date) -> Quotes:
        # After an outage, asking for every other symbol would only multiply the wait.
        if not self.outage:
            try:
                return quotes(symbol, start, self.end)
            except Outage as error:
                self.outage = str(error)
        if fresh := cached(symbol, start, self.end, fresh=True):
            return fresh
        if (old := cached(symbol, start, self.end, fresh=False)) is None:
            raise DataSourceError(self.outage)
        first, last = map(row_name, old.days.index[[0, -1]])
        self.notes.append(files.earlier_fetch(symbol, first, last))
        return old

    def _with_dividends_as_quoted(
        self, symbol: str, fetched: Quotes
    ) -> tuple[pd.DataFrame, pd.Index]:
        days, (own, own_units) = fetched.days.copy(), in_major(fetched.currency)
        paid_in = pd.Series(fetched.paid_in, dtype=object).reindex(days.index).dropna()
        for written, payments in paid_in.groupby(paid_in):
            currency, units = in_major(str(written))
            rates = pd.Series(float("nan"), payments.index)
            with contextlib.suppress(DataSourceError):
                rates = self._rate(currency, own, payments.index) * own_units / units
            days.loc[payments.index, "dividend"] *= rates.fillna(0.0)
            self.notes.append(
                files.dividends_lost(symbol, currency)
                if rates.hasnans
                else files.dividends_converted(symbol, currency, own)
            )
        return days, paid_in.index

    def _rate(self, currency: str, into: str, dates: pd.Index) -> pd.Series:
        if currency == into:
            return pd.Series(1.0, dates)
        if (currency, into) not in self._rates:
            self._rates[currency, into] = self._pair(currency, into)
        if (rates := self._rates[currency, into]) is None:
            raise DataSourceError(
                f"Yahoo has no rate from {currency} to {into}. Choose another currency."
            )
        return rates.reindex(dates, method="ffill", tolerance=_RATE_KEEPS)

    def _pair(self, currency: str, into: str) -> pd.Series | None:
        """Yahoo lists some pairs one way only, and the dollar's under the other currency's code."""
        symbols = {f"{currency}{into}=X": 1, f"{into}{currency}=X": -1}
        symbols |= (
            {f"{into}=X": 1}
            if currency == "USD"
            else {f"{currency}=X": -1}
            if into == "USD"
            else {}
        )
        for symbol, power in symbols.items():
            with contextlib.suppress(UnknownSymbol):
                pair = self._quotes(symbol, self.start - datetime.timedelta(7))
                return pair.days["close"].dropna() ** power
        return None
