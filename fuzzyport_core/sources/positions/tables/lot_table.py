"""A table of one security's lots, in which no column says what the security is."""

import math
import re

import numpy as np

from fuzzyport_core.account.position import ISIN
from fuzzyport_core.sources.positions.cells import is_date
from fuzzyport_core.sources.positions.tables.blocks import Block
from fuzzyport_core.sources.positions.tables.figures import Figures
from fuzzyport_core.sources.positions.tables.names import Names
from fuzzyport_core.sources.reading import words
from fuzzyport_core.sources.reading.currency_words import currency_alone

_TICKER = r"([A-Z][A-Z0-9]{0,5}(?:[./-][A-Z]{1,2})?)"
_LOTS = r"(?i:(?:tax |open |share )?lots?\b(?: details?)?|cost basis(?: details?)?)"
_LABELLED = re.compile(rf"(?i:\b(?:symbol|ticker))\s?:?\s+{_TICKER}(?!\w)")
_IN_A_TITLE = [
    re.compile(rf"^{_TICKER}:? (?:[-–] )?{_LOTS}"),
    re.compile(rf"{_LOTS}(?: for| of|:| [-–]) {_TICKER}(?!\w| [A-Z]{{2}})"),
    re.compile(rf"\((?:[A-Z]+: ?)?{_TICKER}\)"),
]
_NO_TICKER = words.Words(
    """ira roth sep hsa isa sipp tfsa rrsp espp esop rsu rsus psu iso nso drip fifo lifo hifo tax
    open all my et est edt ct pt pst gmt utc cet us uk eu llc inc ltd plc adr cdr etf acc ytd
    joint trust jtwros tod nyse nasdaq tsx lse"""
)
_OF_LOTS = words.Words("long short term covered noncovered vested unvested lot lots")
_HEADING = re.compile(rf"{_TICKER}(?:$|:? [-–] | [A-Z][a-z])")
_HOW_IT_CAME = words.Words("reinvest* purchase* bought espp rsu restricted vested transfer*")


def lots_of(block: Block, figures: Figures, names: Names | None) -> dict[int, str | None]:
    """By row, each lot's security as a title gives it. Empty if a column names the securities."""
    rows = _counted(block, figures)
    if not rows or figures.shares.rank < 2:
        return {}
    bought = any(
        c.dated and words.COST(c.header) and not words.TRADE(c.header) for c in block.columns
    )
    labels = {each.symbol for row in rows if names and (each := names.of(row))}
    if names and labels and _names_securities(names, labels, bought):
        return {}
    titled, prices = _titled(block, rows), _prices(figures)
    repeated = len(labels) < len(rows)
    known = [
        [prices[row] for row in rows if titled[row] == symbol and math.isfinite(prices[row])]
        for symbol in set(titled.values())
    ]
    if all(len(each) < 2 for each in known):
        return titled if bought and (repeated or len(rows) == 1) else {}
    # Different securities do not have one price.
    alike = all(max(each) - min(each) <= 2e-3 * max(each) for each in known if each)
    return titled if alike and (repeated or any(c.dated for c in block.columns)) else {}


def _names_securities(names: Names, labels: set[str], bought: bool) -> bool:
    """A lot's 'Description' may only say how it was come by."""
    if any(
        words.TICKER(c.header) or words.CODE(c.header) or any(map(ISIN.search, c.filled))
        for c in names.used
    ):
        return True
    return any(words.NAME(c.header) for c in names.used) and not (
        bought and any(map(_HOW_IT_CAME, labels))
    )


def _titled(block: Block, rows: list[int]) -> dict[int, str | None]:
    symbols = [_named_in(block.above)]
    for row in range(len(block.rows)):
        heading = block.headings.get(row, "")
        first = _HEADING.match(heading)
        named = _named_in([heading]) or (first[1] if first and _may_be_ticker(first[1]) else None)
        # A heading such as 'Long term' goes on with the same security.
        goes_on = not any(map(str.isalpha, heading)) or _OF_LOTS(heading)
        symbols.append(named or (symbols[-1] if goes_on else None))
    return {row: symbols[row + 1] for row in rows}


def _may_be_ticker(text: str) -> bool:
    return not (_NO_TICKER.make_up(text) or _OF_LOTS.make_up(text) or currency_alone(text))


def _prices(figures: Figures) -> np.ndarray:
    """Today's, where the table has them."""
    shares = figures.shares.values
    if figures.price and (figures.value or figures.price.rank >= 2.5):
        return np.abs(figures.price.values)
    if not figures.value:
        return np.full(len(shares), np.nan)
    # A value of a few cents is too rounded to give a price.
    values = np.where(np.abs(figures.value.values) < 10, np.nan, figures.value.values)
    return np.abs(values / np.where(shares == 0, np.nan, shares))


def _counted(block: Block, figures: Figures) -> list[int]:
    """The rows with a quantity, other than totals and cash."""
    shares, prices = figures.shares.values, _prices(figures)
    rows = [
        at
        for at, row in enumerate(block.rows)
        if math.isfinite(shares[at]) and prices[at] != 1 and not any(map(words.TOTAL, row))
    ]
    undated = [at for at in rows if not any(map(is_date, block.rows[at]))]
    if len(undated) == 1 and math.isclose(2 * shares[undated[0]], shares[rows].sum()):
        rows.remove(undated[0])
    return rows


def _named_in(lines: list[str]) -> str | None:
    """The one security that these lines of text name."""
    labelled = [found for line in lines for found in _LABELLED.findall(line)]
    guessed = [
        found
        for line in lines
        for pattern in _IN_A_TITLE
        for found in pattern.findall(line)
        if _may_be_ticker(found)
    ]
    isins = [found for line in lines for found in ISIN.findall(line)]
    symbols = set(labelled or guessed or isins)
    return symbols.pop() if len(symbols) == 1 else None
