"""Tickers become a dataset in one currency."""

import datetime
import re
from collections.abc import Sequence

import pandas as pd

from fuzzyport_core._text import counted, listed
from fuzzyport_core._types import Progress, unreported
from fuzzyport_core.account.account import Account
from fuzzyport_core.errors import DataSourceError, InputError
from fuzzyport_core.market.dataset import Dataset
from fuzzyport_core.market.series import MOST_ASSETS, paying_days
from fuzzyport_core.sources.yahoo.client import SYMBOL, Outage, Quotes, UnknownSymbol, quotes

DEFAULT_YEARS = 5
TITLE = "Tickers from Yahoo"
#: Currencies that Yahoo quotes in hundredths.
_MINOR_UNITS = {"GBp": "GBP", "GBX": "GBP", "ZAc": "ZAR", "ILA": "ILS", "USX": "USD"}
# An exchange rate may be this old on a day when its own market was closed.
_RATE_KEEPS = pd.Timedelta(days=5)


def symbols_in(tickers: str | Sequence[str]) -> tuple[str, ...]:
    typed = tickers if isinstance(tickers, str) else " ".join(tickers)
    return tuple(dict.fromkeys(filter(None, re.split(r"[\s,;\"']+", typed.upper()))))


def as_ticker(symbol: str) -> str:
    """A US share class as Yahoo writes it: BRK-B for BRK.B. Other endings name exchanges."""
    return re.sub(r"^([A-Z]{1,4})[./ ]([ABC])$", r"\1-\2", symbol)


def tickers_of(account: Account) -> tuple[str, ...]:
    held = (each for each in account.positions if not (each.derivative or each.short))
    symbols = (
        as_ticker(each.symbol) for each in held if each.symbol not in (each.name, *each.isins)
    )
    return tuple(filter(SYMBOL.fullmatch, symbols))


def fetch_dataset(
    symbols: Sequence[str],
    start: datetime.date | None = None,
    end: datetime.date | None = None,
    market: str | None = None,
    currency: str | None = None,
    progress: Progress = unreported,
) -> Dataset:
    """A symbol that fails is left out with a note. If all fail, that is a `DataSourceError`."""
    end = end or datetime.date.today()
    start = start or (pd.Timestamp(end) - pd.DateOffset(years=DEFAULT_YEARS)).date()
    if not 0 < len(symbols) <= MOST_ASSETS:
        raise InputError(f"Give from 1 to {MOST_ASSETS:,} tickers, such as AAPL MSFT KO.")
    if start >= end:
        raise InputError("The first date must be before the last. Change one of them.")
    if currency and not re.fullmatch("[A-Za-z]{3}", currency):
        raise InputError(f"'{currency}' is not a currency. Give its three letters, such as EUR.")
    market = market.strip().upper() if market else None
    fetcher = _Fetcher(start, end, currency and _MINOR_UNITS.get(currency, currency.upper()))
    wanted = list(dict.fromkeys([*symbols, *filter(None, [market])]))
    for done, symbol in enumerate(wanted):
        progress(done / len(wanted), symbol)
        fetcher.add(symbol)
    held = {symbol: fetcher.found[symbol] for symbol in symbols if symbol in fetcher.found}
    if not held:
        raise DataSourceError(" ".join(fetcher.failures))

    def column(name: str) -> pd.DataFrame:
        return pd.concat(
            {symbol: each.days[name] for symbol, each in held.items()}, axis=1, sort=True
        )

    notes = [f"Left out {listed(lost)}: {why}" for why, lost in fetcher.failures.items()]
    if converted := [symbol for symbol, each in held.items() if each.currency != fetcher.base]:
        notes.append(f"{listed(converted)}: converted to {fetcher.base}.")
    return Dataset(
        TITLE,
        history=column("adjusted").dropna(how="all"),
        table=pd.DataFrame(
            [(q.name, q.currency) for q in held.values()], list(held), ["name", "quoted in"]
        ),
        market=fetcher.found[market].days["adjusted"].rename(market)
        if market in fetcher.found
        else None,
        dividends=paying_days(column("dividend")),
        closes=column("close"),
        notes=tuple(notes),
        currency=fetcher.base,
        provenance=(
            f"Daily adjusted prices and dividends of {counted(len(held), 'ticker')}, {start} to "
            f"{end}, in {fetcher.base}.",
        ),
    )


class _Fetcher:
    def __init__(self, start: datetime.date, end: datetime.date, base: str | None) -> None:
        self.start, self.end, self.base = start, end, base
        self.found: dict[str, Quotes] = {}
        #: The symbols that were lost, by reason.
        self.failures: dict[str, list[str]] = {}
        self._outage: str | None = None
        self._rates: dict[str, pd.Series] = {}

    def add(self, symbol: str) -> None:
        try:
            fetched = self._quotes(symbol, self.start)
            self.found[symbol] = Quotes(fetched.name, fetched.currency, self._in_base(fetched))
        except DataSourceError as error:
            self.failures.setdefault(str(error), []).append(symbol)

    def _quotes(self, symbol: str, start: datetime.date) -> Quotes:
        # After an outage, asking for every other symbol would only multiply the wait.
        if self._outage:
            raise DataSourceError(self._outage)
        try:
            return quotes(symbol, start, self.end)
        except Outage as error:
            self._outage = str(error)
            raise

    def _in_base(self, fetched: Quotes) -> pd.DataFrame:
        currency = _MINOR_UNITS.get(fetched.currency, fetched.currency)
        days = fetched.days / (100 if fetched.currency in _MINOR_UNITS else 1)
        self.base = self.base or currency
        if currency == self.base:
            return days
        if currency not in self._rates:
            try:
                pair = self._quotes(f"{currency}{self.base}=X", self.start - datetime.timedelta(7))
            except UnknownSymbol:
                message = (
                    f"Yahoo has no rate from {currency} to {self.base}. Choose another currency."
                )
                raise UnknownSymbol(message) from None
            self._rates[currency] = pair.days["close"].dropna()
        rates = self._rates[currency].reindex(days.index, method="ffill", tolerance=_RATE_KEEPS)
        return days.mul(rates, axis=0)
