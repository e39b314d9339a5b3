"""Symbols by name and by ISIN, and sectors."""

import contextlib
import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass

from fuzzyport_core._storage import cache_folder, write_atomically
from fuzzyport_core._types import Progress
from fuzzyport_core.errors import DataSourceError
from fuzzyport_core.sources.yahoo.adapter import Yahoo
from fuzzyport_core.sources.yahoo.client import SYMBOL
from fuzzyport_core.sources.yahoo.connection import asked
from fuzzyport_core.sources.yahoo.funds import FUND_KINDS
from fuzzyport_core.sources.yahoo.kept import kept


@dataclass(frozen=True)
class Match:
    symbol: str
    name: str
    exchange: str
    sector: str | None
    is_fund: bool = False


def search(text: str, retry: bool = False) -> list[Match]:
    """Raises `DataSourceError` if Yahoo does not answer."""

    def question(yahoo: Yahoo) -> list[Match]:
        return [
            Match(
                each["symbol"],
                str(each.get("longname") or each.get("shortname") or ""),
                str(each.get("exchDisp") or each.get("exchange") or ""),
                each.get("sectorDisp") or each.get("sector"),
                str(each.get("quoteType")).lower() in FUND_KINDS,
            )
            for each in yahoo.matches(text[:80])
            if SYMBOL.fullmatch(str(each["symbol"]))
        ]

    return asked(question, retry)


def matches_of(isin: str, ask: bool) -> list[Match]:
    found = kept("isins", isin, (lambda: [*map(asdict, search(isin, retry=True))]) if ask else None)
    with contextlib.suppress(TypeError):
        return [Match(**each) for each in found or ()]
    return []


def _from_search(symbol: str) -> str | None:
    return next((each.sector for each in search(symbol) if each.symbol == symbol), None)


def _from_profile(symbol: str) -> str | None:
    return asked(lambda yahoo: yahoo.profile(symbol), retry=False).get("sector")


def sectors(symbols: Sequence[str], progress: Progress, ask: bool) -> dict[str, str]:
    """Those that are known or, if it may `ask`, can be found. A route that fails is given up."""
    path, known = cache_folder() / "sectors.json", dict[str, str]()
    with contextlib.suppress(OSError, ValueError, TypeError):
        known = dict(json.loads(path.read_text(encoding="utf-8")))
    routes: list[Callable[[str], str | None]] = [_from_search, _from_profile] if ask else []
    for symbol in (symbol for symbol in symbols if symbol not in known):
        for route in list(routes):
            progress(1.0, f"the sector of {symbol}")
            try:
                if sector := route(symbol):
                    known[symbol] = str(sector)
                    break
            except DataSourceError:
                routes.remove(route)
    with contextlib.suppress(OSError):
        write_atomically(path, json.dumps(known))
    return {symbol: known[symbol] for symbol in symbols if symbol in known}
