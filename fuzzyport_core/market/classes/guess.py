"""Each asset's class: as typed, or else from the best clue."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fuzzyport_core._text import listed
from fuzzyport_core._types import Mask
from fuzzyport_core.market.asset_table import CASH
from fuzzyport_core.market.classes import funds, words
from fuzzyport_core.market.classes.behaviour import classes_by_returns
from fuzzyport_core.market.classes.names import (
    BROAD,
    CLASS_COLUMN,
    CLASS_LABELS,
    NARROW,
    QUOTE_TYPE,
    SINGLES,
)
from fuzzyport_core.market.holdings import PARTS

if TYPE_CHECKING:
    from fuzzyport_core.market.universe import Universe

TYPED = "the asset table"
#: Ten years of days tell a class as well as more would, and bound the memory.
MOST_ROWS = 2600
_HALF_ANSWERS = {words.SOME_FUND: "stock_fund", words.SOME_STOCKS: "stock", None: "stock"}
_QUOTE_TYPES = {
    "equity": "stock",
    "cryptocurrency": "crypto",
    "future": "commodity",
    "moneymarket": "cash",
}
#: Past this volatility a name misleads, as that of a savings bank or a gold mine does.
_MOST_SWINGS: dict[str | None, float] = {"cash": 0.05, "bond": 0.22, "commodity": 0.42}
_COIN = re.compile(r"[A-Z0-9]{2,10}-(USD|EUR|GBP|USDT)")


@dataclass(frozen=True, eq=False)
class Classes:
    #: By asset: its `class`, the `source` of that, its `breadth`, and whether it is a `market`.
    table: pd.DataFrame
    #: The asset table's column for them, which may be yet to come.
    column: str
    #: Set where that column looks meant for classes, and has a word that names none.
    fault: str | None = None

    def among(self, *classes: str) -> Mask:
        return np.isin(self.table["class"].to_numpy(dtype=object), classes)

    @property
    def mix(self) -> pd.DataFrame:
        """Assets by `PARTS`. Each row adds up to 1."""
        mixed = 0.5 * self.among("mixed_fund")
        stocks, bonds = self.among("stock", "stock_fund") + mixed, self.among("bond") + mixed
        cash = 1.0 * self.among("cash")
        parts = (stocks, bonds, cash, 1 - stocks - bonds - cash)
        return pd.DataFrame(dict(zip(PARTS, parts, strict=True)), self.table.index)

    @property
    def mix_source(self) -> pd.Series:
        """By asset, how its mix is known, to follow "from"."""
        return self.table["source"]

    @property
    def has_funds(self) -> bool:
        """Whether stocks can be held without a bet on a few companies."""
        broad = self.table["breadth"].to_numpy() == BROAD
        return bool((self.among("stock_fund", "mixed_fund") & broad).any())


def classes_of(universe: "Universe") -> Classes:
    table = universe.assets
    column = next((c for c in table.columns if words.plain(c) == "asset class"), CLASS_COLUMN)
    cells = table.reindex(columns=[column, QUOTE_TYPE, "sector", "name"]).astype(object)
    cells = cells.where(cells.notna(), "")
    if universe.ledger:
        held = {e.asset: e.position.name for e in universe.ledger.entries if e.treatment == "same"}
        cells["name"] = [
            name or held.get(str(asset)) or "" for asset, name in cells["name"].items()
        ]
    written = [str(cell).strip() for cell in cells[column]]
    strays = {word for word in written if word and _exact(word) is None}
    clues, names = [], []
    for (asset, _, *rest), word in zip(cells.itertuples(), written, strict=True):
        quote, sector, name = map(words.plain, rest)
        names.append(name or words.plain(asset))
        # In a column of the user's own words, "stock" may well mean a fund of them.
        typed = None if strays and _exact(word) == "stock" else _exact(word)
        if asset == CASH and universe.risk_free_rate is not None:
            typed = typed or "cash"
        clues.append((typed, TYPED) if typed else _clue(asset, word, quote, sector, names[-1]))
    kinds, sources = _completed(universe, clues)
    tickers = [funds.bare(asset) for asset in universe.names]
    rows = [
        (
            kind,
            source,
            NARROW if kind in SINGLES or (kind == "stock_fund" and _narrow(t, name)) else BROAD,
            kind == "stock_fund" and (t in funds.WHOLE_MARKET or words.is_whole_market(name)),
        )
        for kind, source, t, name in zip(kinds, sources, tickers, names, strict=True)
    ]
    found = pd.DataFrame(rows, universe.names, ["class", "source", "breadth", "market"])
    return Classes(found, column, _fault(universe.names, written, strays))


def _exact(word: str) -> str | None:
    key = word.casefold().replace(" ", "_")
    return key if key in CLASS_LABELS else None


def _narrow(ticker: str, name: str) -> bool:
    return ticker in funds.NARROW_FUNDS if ticker in funds.FUND_CLASSES else words.is_narrow(name)


def _clue(asset: str, word: str, quote: str, sector: str, name: str) -> tuple[str | None, str]:
    """The first that settles it. Half an answer waits for a better one."""
    fund = words.is_fund(name) or words.is_fund(quote)
    by_sector = None if sector == "real estate" else words.class_of_label(sector)
    found = [
        (words.class_of_label(words.plain(word)), TYPED),
        (_QUOTE_TYPES.get(quote) or words.class_of_label(quote), "Yahoo"),
        ("crypto" if _COIN.fullmatch(asset) else None, "its ticker"),
        (funds.FUND_CLASSES.get(funds.bare(asset)), "its ticker"),
        (
            by_sector or ("stock" if sector and not fund and _is_industry(sector) else None),
            "its sector",
        ),
        (words.class_of_name(name), "its name"),
    ]
    half = {kind for kind, _ in found if kind and kind not in CLASS_LABELS}
    for kind, source in found:
        against_stocks = found[0][0] == words.SOME_STOCKS and kind not in ("stock", "stock_fund")
        if kind in CLASS_LABELS and not against_stocks and not (kind == "stock" and fund):
            return kind, source
    return ("stock_fund", "its name") if len(half) > 1 else (next(iter(half), None), "its name")


def _is_industry(sector: str) -> bool:
    stems = "tech|health|financ|energy|consumer|industrial|material|utilit|communic|real estate"
    return bool(re.search(stems, sector))


def _completed(
    universe: "Universe", clues: list[tuple[str | None, str]]
) -> tuple[list[str], list[str]]:
    returns, market = universe.returns, universe.market
    if returns is not None:
        swings = returns[-MOST_ROWS:].to_numpy().std(axis=0) * universe.periods_per_year**0.5
        clues = [
            (None, source)
            if source == "its name" and own > _MOST_SWINGS.get(kind, own)
            else (kind, source)
            for (kind, source), own in zip(clues, swings, strict=True)
        ]
    known = [kind for kind, _ in clues]
    if all(kind in CLASS_LABELS for kind in known):
        return [str(kind) for kind in known], [source for _, source in clues]
    if returns is None or len(returns) < 6:
        kinds, last = [_HALF_ANSWERS.get(kind) or str(kind) for kind in known], "no clue"
    else:
        series = None if market is None else market.to_numpy()[-MOST_ROWS:]
        kinds = classes_by_returns(
            returns.to_numpy()[-MOST_ROWS:], universe.periods_per_year, series, known
        )
        last = "its returns"
    return kinds, [source if kind in CLASS_LABELS else last for kind, source in clues]


def _fault(assets: pd.Index, written: list[str], strays: set[str]) -> str | None:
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
