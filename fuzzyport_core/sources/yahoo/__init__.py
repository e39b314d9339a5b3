"""Tickers become a dataset in one currency."""

import datetime
import re
from collections.abc import Sequence

import pandas as pd

from fuzzyport_core._text import counted
from fuzzyport_core._types import Progress, unreported
from fuzzyport_core.account.household import Household
from fuzzyport_core.errors import DataSourceError, InputError
from fuzzyport_core.market.classes.names import QUOTE_TYPE
from fuzzyport_core.market.dataset import Dataset
from fuzzyport_core.market.series import MOST_ASSETS, paying_days
from fuzzyport_core.notes import files
from fuzzyport_core.sources.yahoo.client import SYMBOL, quotes
from fuzzyport_core.sources.yahoo.fetcher import Fetcher, as_ticker, in_major
from fuzzyport_core.sources.yahoo.search import sectors

DEFAULT_YEARS = 5
TITLE = "Tickers from Yahoo"


def symbols_in(tickers: str | Sequence[str]) -> tuple[str, ...]:
    typed = tickers if isinstance(tickers, str) else " ".join(tickers)
    symbols = filter(None, re.split(r"[\s,;\"']+", typed.upper()))
    return tuple(dict.fromkeys(map(as_ticker, symbols)))


def tickers_of(account: Household) -> tuple[str, ...]:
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
    fetcher = Fetcher(start, end, currency and in_major(currency)[0])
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

    notes = [files.tickers_left_out(lost, why) for why, lost in fetcher.failures.items()]
    notes += fetcher.notes
    table = pd.DataFrame(
        [(q.name, q.currency, q.kind or None) for q in held.values()],
        list(held),
        ["name", "quoted in", QUOTE_TYPE],
    )
    stocks = [symbol for symbol, each in held.items() if each.kind == "equity"]
    if found := sectors(stocks, progress, ask=not fetcher.outage):
        table["sector"] = pd.Series(found)
        if lacking := [symbol for symbol in stocks if symbol not in found]:
            notes.append(files.no_sector(lacking))
    if converted := [symbol for symbol, each in held.items() if each.currency != fetcher.base]:
        notes.append(files.prices_converted(converted, fetcher.base))
    return Dataset(
        TITLE,
        history=column("adjusted").dropna(how="all"),
        table=table,
        market=fetcher.found[market].days["adjusted"].rename(market)
        if market in fetcher.found
        else None,
        dividends=paying_days(column("dividend")),
        closes=column("close"),
        facts=tuple(notes),
        currency=fetcher.base,
        provenance=(
            f"Daily adjusted prices and dividends of {counted(len(held), 'ticker')}, {start} to "
            f"{end}, in {fetcher.base}.",
        ),
    )


def todays_rates() -> tuple[float, float]:
    """What three-month and ten-year US Treasuries yield, as fractions."""
    today = datetime.date.today()

    def latest(symbol: str) -> float:
        closes = quotes(symbol, today - datetime.timedelta(14), today).days["close"].dropna()
        if closes.empty or not closes.iloc[-1] < 25:
            raise DataSourceError(f"Yahoo's figure for {symbol} is no yield. Type the rates.")
        return round(float(closes.iloc[-1]) / 100, 4)

    return latest("^IRX"), latest("^TNX")
