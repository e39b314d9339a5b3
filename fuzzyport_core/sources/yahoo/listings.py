"""Which of Yahoo's listings a position is. Abroad, its ticker may be another company's."""

import datetime
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from fuzzyport_core.account.household import Household
from fuzzyport_core.account.ledger import PRICES_APART
from fuzzyport_core.account.money import show_price
from fuzzyport_core.account.position import Position
from fuzzyport_core.errors import DataSourceError
from fuzzyport_core.sources.yahoo.adapter import Outage
from fuzzyport_core.sources.yahoo.client import SYMBOL
from fuzzyport_core.sources.yahoo.fetcher import Fetcher, as_ticker
from fuzzyport_core.sources.yahoo.search import matches_of

#: Yahoo's endings for the exchanges on which an account in each currency mostly trades.
_HOME = {
    "EUR": ("DE", "AS", "PA", "MI", "MC"),
    "GBP": ("L",),
    "CHF": ("SW",),
    "CAD": ("TO",),
    "AUD": ("AX",),
    "JPY": ("T",),
    "INR": ("NS",),
    "SEK": ("ST",),
    "NOK": ("OL",),
    "DKK": ("CO",),
    "PLN": ("WA",),
    "HKD": ("HK",),
    "BRL": ("SA",),
    "NZD": ("NZ",),
    "SGD": ("SI",),
    "ZAR": ("JO",),
}
#: A list's price is mostly within the first of its day's close, and a recent list's the second.
_SAME, _NEAR = 1.05, 1.15
_MONTH = datetime.timedelta(31)


class _Fit(NamedTuple):
    """The lowest is the best."""

    #: 0 for the same price, 1 for a near one, and 2 for one that a list of some age may have.
    distance: int
    #: The years by which its history starts late. One short history shortens all the others.
    late: int
    order: int
    symbol: str


def held_under(account: Household) -> dict[str, Position]:
    """The positions that Yahoo can be asked for, by their ticker or else their ISIN."""
    found: dict[str, Position] = {}
    for each in account.positions:
        ticker = as_ticker(each.symbol)
        has_ticker = each.symbol not in (each.name, *each.isins) and SYMBOL.fullmatch(ticker)
        symbol = ticker if has_ticker and ticker not in found else min(each.isins, default=None)
        if symbol and not (each.derivative or each.short):
            found.setdefault(symbol, each)
    return found


def listing_of(symbol: str, position: Position, day: datetime.date | None, fetcher: Fetcher) -> str:
    """Raises a `DataSourceError` if there is none, or none with a price like the list's."""
    # Such a ticker says its exchange, and the ledger tells of a price that is far from the list's.
    as_written = symbol not in position.isins and ("." in symbol[:-1] or fetcher.base not in _HOME)
    if as_written and not position.isins:
        return symbol
    price = position.unit_price if fetcher.end + _MONTH > (day or fetcher.end) else None
    fits: list[_Fit] = []
    why: dict[str, str] = {}
    tried: set[str] = set()
    for order, (candidate, sure) in enumerate(_candidates(symbol, position, fetcher)):
        if (candidate in tried and not sure) or candidate in (each.symbol for each in fits):
            continue
        tried.add(candidate)
        try:
            closes = fetcher.closes(candidate)
        except DataSourceError as error:
            why.setdefault("lost", str(error))
            continue
        until = closes.loc[: pd.Timestamp(day or fetcher.end)]
        last = float(until.iloc[-1] if len(until) else closes.iloc[0])
        ratio = last / (price * (position.quoted_per or 1)) if price else 1.0
        distance = sum(max(ratio, 1 / ratio) > limit for limit in (_SAME, _NEAR, PRICES_APART))
        # With an early last date, an undated list's price has nothing to be compared with.
        unchecked = day is None and fetcher.end + _MONTH < datetime.date.today()
        if distance < 2 or (sure and (distance == 2 or unchecked)):
            late = (closes.index[0].date() - fetcher.start).days // 365
            # Listings of one ISIN differ a little by their closing hours alone.
            fits.append(_Fit(0 if sure and distance < 2 else distance, late, order, candidate))
            if fits[-1][:2] == (0, 0):
                break
        else:
            why.setdefault(
                "apart",
                f"Yahoo's {candidate} is at {show_price(last)} and the list's price is "
                f"{show_price(price or 0)}, so it may be another security. Fetch the right symbol "
                "under Tickers, and match the position to it.",
            )
    if fits:
        return min(fits).symbol
    if as_written and symbol in tried and "apart" not in why:
        return symbol
    unknown = "Yahoo has no listing for the ISIN. Give Yahoo's symbol, such as VWCE.DE."
    outage = fetcher.outage or (fetcher.search_outage if position.isins else None)
    raise DataSourceError(outage or why.get("apart") or why.get("lost") or unknown)


def _candidates(symbol: str, position: Position, fetcher: Fetcher) -> Iterator[tuple[str, bool]]:
    """Each with whether it is surely this security. Nothing is asked until it is needed."""
    is_ticker, endings = symbol not in position.isins, _HOME.get(fetcher.base or "", ())
    home = tuple(f".{ending}" for ending in endings)
    if is_ticker and ("." in symbol[:-1] or not home):
        yield symbol, "." in symbol or any(isin.startswith("US") for isin in position.isins)
    for isin in sorted(position.isins):
        try:
            matches = matches_of(isin, ask=not (fetcher.outage or fetcher.search_outage))
        except DataSourceError as error:
            # Searching for every other ISIN would only multiply the wait.
            fetcher.search_outage = str(error) if isinstance(error, Outage) else None
            continue
        # What the investor asked for by name comes first, so that nothing is there twice.
        names = {each.name for each in matches}
        yield from ((own, False) for own, each in list(fetcher.found.items()) if each.name in names)
        # A company is known best at its first listing. A fund's, at home, needs no conversion.
        matches.sort(
            key=lambda m: (
                m.symbol not in fetcher.found,
                not (m.is_fund and m.symbol.endswith(home)),
            )
        )
        yield from ((each.symbol, True) for each in matches)
    if is_ticker and home and "." not in (stem := symbol.rstrip(".")):
        yield from ((own, False) for own in list(fetcher.found) if own.partition(".")[0] == stem)
        yield from ((each, False) for each in (stem + home[0], stem, *(stem + e for e in home[1:])))
