"""Tickers become a dataset in one currency."""

import datetime
import re
from collections.abc import Sequence

import pandas as pd

from fuzzyport_core._text import counted
from fuzzyport_core._types import Progress, unreported
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.position import Position
from fuzzyport_core.errors import DataSourceError, InputError
from fuzzyport_core.market.classes.names import QUOTE_TYPE
from fuzzyport_core.market.dataset import Dataset
from fuzzyport_core.market.series import MOST_ASSETS, paying_days
from fuzzyport_core.notes import files
from fuzzyport_core.notes.fetched import fetched_as
from fuzzyport_core.sources.yahoo.client import quotes
from fuzzyport_core.sources.yahoo.fetcher import Fetcher, as_ticker, in_major
from fuzzyport_core.sources.yahoo.funds import FUND_KINDS, fund_data
from fuzzyport_core.sources.yahoo.listings import held_under, listing_of
from fuzzyport_core.sources.yahoo.search import sectors

DEFAULT_YEARS = 5
_BILL_DAYS = 91
TITLE = "Tickers from Yahoo"


def symbols_in(tickers: str | Sequence[str]) -> tuple[str, ...]:
    typed = tickers if isinstance(tickers, str) else " ".join(tickers)
    symbols = filter(None, re.split(r"[\s,;\"']+", typed.upper()))
    return tuple(dict.fromkeys(map(as_ticker, symbols)))


def tickers_of(account: Household) -> tuple[str, ...]:
    """What to ask for: each position's ticker, or else its ISIN."""
    return tuple(held_under(account))


def fetch_dataset(
    symbols: Sequence[str],
    start: datetime.date | None = None,
    end: datetime.date | None = None,
    market: str | None = None,
    currency: str | None = None,
    progress: Progress = unreported,
    account: Household | None = None,
) -> Dataset:
    """A symbol that fails is left out with a note. If all fail, that is a `DataSourceError`.

    One that the `account` holds becomes the listing whose price fits the list's.
    """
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
    listed = _fetch_all(fetcher, symbols, account or Household(), progress)
    held = {symbol: fetcher.found[symbol] for symbol in listed}
    if market and held and market not in (*held, *symbols):
        progress(1.0, market)
        fetcher.add(market)
    if not held:
        raise DataSourceError(" ".join(fetcher.failures))

    def column(name: str) -> pd.DataFrame:
        return pd.concat(
            {symbol: each.days[name] for symbol, each in held.items()}, axis=1, sort=True
        )

    notes = [files.tickers_left_out(lost, why) for why, lost in fetcher.failures.items()]
    notes += dict.fromkeys(fetcher.notes)
    table = pd.DataFrame(
        [(q.name, q.currency, q.kind or None) for q in held.values()],
        list(held),
        ["name", "quoted in", QUOTE_TYPE],
    )
    if renamed := {
        symbol: each for symbol, each in listed.items() if each and as_ticker(each.symbol) != symbol
    }:
        # By these columns, a position is matched to its listing.
        table["symbol in the list"] = pd.Series({s: each.symbol for s, each in renamed.items()})
        notes.append(fetched_as(f"{e.name or e.symbol} as {s}" for s, e in renamed.items()))
    if isins := {symbol: min(each.isins) for symbol, each in listed.items() if each and each.isins}:
        table["isin"] = pd.Series(isins)
    stocks = [symbol for symbol, each in held.items() if each.kind == "equity"]
    if found := sectors(stocks, progress, ask=not fetcher.outage):
        table["sector"] = pd.Series(found)
        if lacking := [symbol for symbol in stocks if symbol not in found]:
            notes.append(files.no_sector(lacking))
    funds = [symbol for symbol, each in held.items() if each.kind in FUND_KINDS]
    inside = fund_data(funds, progress, ask=not fetcher.outage)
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
        funds={symbol: (each,) for symbol, each in inside.items()},
        provenance=(
            f"Daily adjusted prices and dividends of {counted(len(held), 'ticker')}, {start} to "
            f"{end}, in {fetcher.base}.",
        ),
    )


def _fetch_all(
    fetcher: Fetcher, symbols: Sequence[str], account: Household, progress: Progress
) -> dict[str, Position | None]:
    """The listings that were found, each with the position that it is."""
    positions, found = held_under(account), dict[str, Position | None]()
    for done, symbol in enumerate(symbols):
        progress(done / len(symbols), symbol)
        listing, position = symbol, positions.get(symbol)
        if position:
            try:
                listing = listing_of(symbol, position, account.date, fetcher)
            except DataSourceError as error:
                label = position.name if symbol in position.isins else None
                fetcher.failures.setdefault(str(error), []).append(label or symbol)
                continue
        if listing not in fetcher.found:
            fetcher.add(listing)
        if listing in fetcher.found:
            found[listing] = found.get(listing) or position
    return found


def todays_rates() -> tuple[float, float]:
    """What three-month and ten-year US Treasuries yield, as fractions."""
    today = datetime.date.today()

    def latest(symbol: str) -> float:
        closes = quotes(symbol, today - datetime.timedelta(14), today).days["close"].dropna()
        if closes.empty or not closes.iloc[-1] < 25:
            raise DataSourceError(f"Yahoo's figure for {symbol} is no yield. Type the rates.")
        return float(closes.iloc[-1]) / 100

    # A bill is quoted by its discount from face value, over a year of 360 days.
    discount = latest("^IRX")
    return round(365 * discount / (360 - _BILL_DAYS * discount), 4), round(latest("^TNX"), 4)
