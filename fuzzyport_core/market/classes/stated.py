"""What is said of each asset: by the asset table, its holdings, its ticker and its name."""

import datetime
import re
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import TYPE_CHECKING

import pandas as pd

from fuzzyport_core._text import listed
from fuzzyport_core.market.asset_table import CASH
from fuzzyport_core.market.classes import funds, words
from fuzzyport_core.market.classes.clue import (
    NAME,
    SOME_FUND,
    SOME_STOCKS,
    TICKER,
    TYPED,
    Clue,
    class_of_mix,
    stocks_and_bonds,
)
from fuzzyport_core.market.classes.names import CLASS_COLUMN, CLASS_LABELS, EQUITIES, QUOTE_TYPE
from fuzzyport_core.market.holdings import PARTS, FundHoldings

if TYPE_CHECKING:
    from fuzzyport_core.market.universe import Universe

_QUOTE_TYPES = {
    "equity": "stock",
    "cryptocurrency": "crypto",
    "future": "commodity",
    "moneymarket": "cash",
}
_INDUSTRY = re.compile(
    "tech|health|financ|energy|consumer|industrial|material|utilit|communic|real estate"
)


@dataclass(frozen=True)
class Stated:
    clues: list[Clue]
    #: Where an asset is one of the commonest funds, its key in their tables.
    listings: list[str | None]
    #: What each asset's length would be, if it were a bond fund.
    lengths: list[float]
    #: The asset table's column of classes, which may be yet to come.
    column: str
    #: Set where the table has a class or a share in stocks that cannot be meant.
    fault: str | None


def stated(universe: "Universe") -> Stated:
    table, year = universe.assets, datetime.date.today().year
    column = next((c for c in table.columns if words.plain(c) == "asset class"), CLASS_COLUMN)
    columns = [column, "stock_share", QUOTE_TYPE, "sector", "name"]
    cells = table.reindex(columns=columns).astype(object)
    cells = cells.where(cells.notna(), "")
    entries = universe.ledger.entries if universe.ledger else ()
    held = {each.asset: each.position for each in entries if each.treatment == "same"}
    written = [str(cell).strip() for cell in cells[column]]
    strays = {word for word in written if word and _exact(word) is None}
    clues, listings, fault = [], [], _unknown_class(universe.names, written, strays)
    lengths = []
    for (asset, _, share, *labels), word in zip(cells.itertuples(), written, strict=True):
        quote, sector, name = map(words.plain, labels)
        holdings = universe.funds.get(asset, ())
        if position := held.get(asset):
            name = name or words.plain(position.name or "")
            holdings = holdings or universe.funds.get(position.symbol, ())
        # Beside a company's name, a fund's ticker is another exchange's.
        company = words.is_company(name) and not name.endswith(" inc")
        ticker = Clue() if company or quote == "equity" else funds.clue_of_ticker(asset, year)
        by_name = words.clue_of_name(name or words.plain(asset), year)
        clue = _best(words.plain(word), quote, ticker, sector, name or words.plain(asset), by_name)
        clue = _with_holdings(clue, holdings)
        # In a column of the user's own words, "stock" may well mean a fund of them.
        typed = None if strays and _exact(word) == "stock" else _exact(word)
        if asset == CASH and universe.risk_free_rate is not None:
            typed = typed or "cash"
        clue = _with_class(clue, typed) if typed else clue
        if share != "":
            if 0 <= (stocks := pd.to_numeric(share, errors="coerce")) <= 1:
                clue = _with_share(clue, float(stocks), keeps_class=bool(typed))
            else:
                fault = fault or (
                    f"In the asset table, {asset} has the stock_share '{share}'. Give a fraction "
                    "from 0 to 1, such as 0.6 for 60%."
                )
        clues.append(clue)
        listings.append(funds.listing_of(asset) if ticker.source == TICKER else None)
        named = words.length_of_name(name or words.plain(asset))
        lengths.append(funds.LENGTHS.get(listings[-1] or "", named))
    return Stated(clues, listings, lengths, column, fault)


def _exact(word: str) -> str | None:
    key = word.casefold().replace(" ", "_")
    return key if key in CLASS_LABELS else None


def _best(word: str, quote: str, ticker: Clue, sector: str, name: str, by_name: Clue) -> Clue:
    """The first that settles the class. Half an answer waits for a better one."""
    fund = words.is_fund(name) or words.is_fund(quote) or by_name.leverage != 1
    by_sector = None if sector == "real estate" else words.class_of_label(sector)
    if not by_sector and not fund and _INDUSTRY.search(sector):
        by_sector = "stock"
    found = [
        Clue(words.class_of_label(word), TYPED),
        Clue(_QUOTE_TYPES.get(quote) or words.class_of_label(quote), "Yahoo"),
        ticker,
        Clue(by_sector, "its sector"),
        by_name,
    ]
    detail = ticker if ticker.kind else by_name
    for clue in found:
        against_stocks = found[0].kind == SOME_STOCKS and clue.kind not in EQUITIES
        if clue.kind in CLASS_LABELS and not against_stocks and not (clue.kind == "stock" and fund):
            return _with_class(detail, str(clue.kind), clue.source)
    half = {clue.kind for clue in found} & {SOME_FUND, SOME_STOCKS}
    kind = "stock_fund" if len(half) > 1 else next(iter(half), None)
    return Clue(kind, NAME, narrow=by_name.narrow)


def _with_class(clue: Clue, kind: str, source: str = TYPED) -> Clue:
    """Weaker evidence still tells the mix, if it is of the same class."""
    if clue.kind != kind:
        return Clue(kind, source, narrow=clue.narrow)
    told = clue.mix_source or clue.source if clue.mix or clue.leverage != 1 else None
    return replace(clue, source=source, mix_source=told)


def _with_share(clue: Clue, stocks: float, keeps_class: bool) -> Clue:
    if stocks == clue.parts[0] and clue.kind in CLASS_LABELS:
        return replace(clue, mix_source=TYPED, mix=clue.mix or clue.parts)
    mix = stocks_and_bonds(stocks)
    if keeps_class:
        return replace(clue, mix=mix, mix_source=TYPED, leverage=1.0)
    return Clue(class_of_mix(mix), TYPED, mix, TYPED, narrow=clue.narrow)


def _with_holdings(clue: Clue, sources: tuple[FundHoldings, ...]) -> Clue:
    """A fund of swaps or futures holds cash, which tells nothing of how it moves."""
    for holdings in sources:
        sizes = [max(holdings.mix.get(part, 0.0), 0.0) for part in PARTS]
        if (total := sum(sizes)) < 0.5 or clue.leverage != 1:
            continue
        stocks, bonds, cash, other = (size / total for size in sizes)
        kind = class_of_mix(mix := (stocks, bonds, cash, other))
        if stocks < 0.05 and clue.kind in ("cash", "commodity", "crypto"):
            return clue
        # A fund of funds may list those as "other".
        if kind == "commodity" and clue.kind in CLASS_LABELS:
            continue
        found = Clue(kind, holdings.source, mix, narrow=clue.narrow)
        return _with_class(found, str(clue.kind)) if clue.source == TYPED else found
    return clue


def _unknown_class(assets: pd.Index, written: list[str], strays: set[str]) -> str | None:
    mostly_classes = 2 * sum(map(bool, map(_exact, written))) >= sum(map(bool, written))
    for asset, word in zip(assets, written, strict=True):
        if word in strays and words.class_of_label(words.plain(word)) is None:
            near = get_close_matches(word.casefold(), CLASS_LABELS, n=1, cutoff=0.75)
            if near or mostly_classes:
                choices = f"Did you mean '{near[0]}'?" if near else "Correct or clear it."
                return (
                    f"In the asset table, {asset} has the unknown class '{word}'. {choices} The "
                    f"classes are {listed(CLASS_LABELS)}."
                )
    return None
