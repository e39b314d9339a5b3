"""Telling a list of positions from trades, payments and price histories."""

from collections import defaultdict
from typing import Literal

import numpy as np

from fuzzyport_core.account.symbol_clashes import receipt_in
from fuzzyport_core.sources.positions.cells import ExportColumn
from fuzzyport_core.sources.positions.tables.blocks import Block
from fuzzyport_core.sources.positions.tables.figures import Figures
from fuzzyport_core.sources.positions.tables.names import Names
from fuzzyport_core.sources.reading import dates, words
from fuzzyport_core.sources.reading.vocabulary import role

Nature = Literal["positions", "trades", "unclear", "history"]


def nature_of(block: Block, figures: Figures, names: Names) -> Nature:
    """In a list of positions a security has one price, whenever its lots were bought."""
    held = np.flatnonzero(np.isfinite(figures.shares.values))
    others = [c for c in block.columns if c not in (*figures.used, *names.used)]
    dated = [c for c in others if c.dated or (role(c.header) == "date" and c.filled)]
    many_dates = any(len({_day(c.cells[row]) for row in held}) > 1 for c in dated)
    buys, sells = (
        any(_says(c, held, side) for c in (*others, *names.used[-1:]) if not c.numeric)
        for side in (words.BUY, words.SELL)
    )
    headers = [c.header for c in block.columns]
    as_of_today = any(
        f is not None and words.CURRENT(f.column.header) for f in (figures.price, figures.value)
    )
    closed = any(map(_CLOSED, [*headers, block.title]))
    trading = sum(map(words.TRADE, headers))
    repriced = _repriced(block, figures, names, held)
    if (
        closed
        or (dated and sells)
        or ((buys or sells) and (trading or dated) and (repriced or not as_of_today))
    ):
        return "trades"
    if sells and buys:
        return "trades"
    if many_dates and (repriced or not (figures.price or figures.value)):
        series: object = {role(header) for header in headers} & {"close", "adjusted", "return"}
        series = series or (not figures.price and "dividend" in map(role, headers))
        if series or figures.shares.rank < 1.5:
            return "history"
        if repriced or trading:
            return "trades"
    if dated and trading and not as_of_today:
        return "trades" if trading > 1 else "unclear"
    # Lots are dated by their purchase, and a broker's list may date each quote.
    bought_then = all(words.COST(c.header) for c in dated)
    valued = figures.value is not None and figures.value.rank >= 1.5
    costed = any(words.COST(c.header) for c in others if c.numeric)
    if many_dates and not (as_of_today or bought_then or (valued and costed)):
        return "unclear"
    return "positions"


_CLOSED = words.Words(
    "proceeds datesold* solddate* closedate* closetime* closedposition* saleprice*"
)


def _day(cell: str) -> object:
    return dates.parts(cell, bare=True)


def _says(column: ExportColumn, rows: np.ndarray, side: words.Words) -> bool:
    """Whether a cell starts with the side of a trade. 'Best Buy' does not, nor is a rating one."""
    if words.Words("rating* recommend* analyst* consensus opinion")(column.header):
        return False
    cells = {column.cells[row] for row in rows}
    if words.NAME(column.header) and not words.TRADE(column.header):
        return any(
            side.make_up(cell.split()[0]) and any(map(str.isdigit, cell)) for cell in cells if cell
        )
    letter = "B" if side is words.BUY else "S"
    return (letter in cells and cells <= {"B", "S"}) or any(
        side(" ".join(cell.split()[:2])) for cell in cells
    )


def _repriced(block: Block, figures: Figures, names: Names, rows: np.ndarray) -> bool:
    if figures.price:
        prices = figures.price.values
    elif figures.value:
        prices = figures.value.values / np.where(
            figures.shares.values == 0, np.nan, figures.shares.values
        )
    else:
        return False
    seen, currencies = defaultdict(list), [c for c in block.columns if c.of_currencies]
    for row in rows:
        if (identity := names.of(row)) and np.isfinite(prices[row]):
            # One ticker may also stand for a receipt, or for a listing in another currency.
            variant = (receipt_in(identity.name), *(c.cells[row] for c in currencies))
            seen[identity.symbol, variant].append(abs(prices[row]))
    return any(np.ptp(each) > 2e-3 * max(each) for each in seen.values())
