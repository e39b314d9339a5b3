"""The tables of positions in a file, and which of them make up the account."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from fuzzyport_core._text import listed, unknown
from fuzzyport_core.errors import InputError
from fuzzyport_core.sources.positions.rows.rows import ExportRow, rows_of
from fuzzyport_core.sources.positions.tables.blocks import Block
from fuzzyport_core.sources.positions.tables.figures import Figures, figures_of
from fuzzyport_core.sources.positions.tables.lot_table import lots_of
from fuzzyport_core.sources.positions.tables.names import Names, names_of
from fuzzyport_core.sources.positions.tables.trades import Nature, nature_of
from fuzzyport_core.sources.reading.options import Doubt, ReadOptions

ALL_TABLES = "all"
TRADES = (
    "It lists trades, and not positions. Download the list of positions (holdings) from the "
    "broker, or type them in."
)


@dataclass(frozen=True, eq=False)
class Listing:
    """A block with quantities of named things."""

    block: Block
    figures: Figures
    names: Names

    @cached_property
    def nature(self) -> Nature:
        return nature_of(self.block, self.figures, self.names)

    @cached_property
    def rows(self) -> list[ExportRow]:
        return rows_of(self.block, self.figures, self.names)

    @cached_property
    def held(self) -> dict[str, float]:
        shares: dict[str, float] = Counter()  # type: ignore[assignment]
        for row in self.rows:
            if row.kind == "position" and row.identity and row.shares:
                shares[row.identity.symbol] += row.shares
        return shares


def listings_of(blocks: list[Block], options: ReadOptions) -> list[Listing]:
    if options.table not in (None, ALL_TABLES):
        labels = [block.label for block in blocks]
        if options.table not in labels:
            raise InputError(unknown("table", options.table, labels))
        blocks = [blocks[labels.index(options.table)]]
    found, failures = [], []
    for block in blocks:
        try:
            if listing := _listing(block, options):
                found.append(listing)
        except InputError as error:
            # A column that the investor named need not be in every block.
            failures.append(error)
    if failures and not found:
        raise failures[0]
    return found


def _listing(block: Block, options: ReadOptions) -> Listing | None:
    if not (figures := figures_of(block, options)):
        return None
    names = names_of(block, figures, options.symbol_column)
    if not options.symbol_column and (lots := lots_of(block, figures, names)):
        typed = " ".join((options.security or "").split())
        names = Names([], None, lots={row: symbol or typed for row, symbol in lots.items()})
    if not names:
        return None
    listing = Listing(block, figures, names)
    if figures.shares.column.filled:
        return listing
    return listing if {row.kind for row in listing.rows} - {"total"} == {"cash"} else None


def of_positions(listings: list[Listing], options: ReadOptions) -> list[Listing]:
    """Those to add up. Empty if the file is no list of positions, and raises if it lists trades."""
    pointed = options.table not in (None, ALL_TABLES)
    wanted = ("positions", "unclear") if pointed else ("positions",)
    found = [each for each in listings if each.nature in wanted and each.rows]
    if not any(each.held or each.figures.value for each in found):
        if unclear := [each.block.label for each in listings if each.nature == "unclear"]:
            question = (
                f"The rows under {unclear[0]} have dates of their own, so they may be trades. "
                "Confirm that the table lists what is held today."
            )
            raise Doubt(question, "table", tuple(unclear))
        if any(each.nature == "trades" for each in listings):
            raise InputError(TRADES)
        return []
    found = [each for each in found if not _details_a_position(each, found)]
    if any("" in each.names.lots.values() for each in found):
        question = "It lists lots, but no header or title says of which security. Give its symbol."
        raise Doubt(question, "security", ("SYMBOL",))
    return found if options.table else _without_repeats(found)


def _details_a_position(lots: Listing, listings: list[Listing]) -> bool:
    """Whether these are nameless lots of a position that another table has."""
    if set(lots.names.lots.values()) != {""}:
        return False
    counts = (n for each in listings if not each.names.lots for n in each.held.values())
    return any(math.isclose(count, sum(lots.held.values())) for count in counts)


def _without_repeats(listings: list[Listing]) -> list[Listing]:
    """Blocks under one header are accounts, and add up. Other tables may say the same again."""
    groups: dict[tuple[object, ...], list[Listing]] = {}
    for each in listings:
        groups.setdefault((each.block.sheet, *each.block.header), []).append(each)
    tables = sorted(
        groups.values(),
        key=lambda t: (not t[0].figures.value, -len(_held(t)), -sum(_held(t).values())),
    )
    others = [each for table in tables[1:] for each in table]
    if _held(others) and _same(_held(tables[0]), _held(others)):
        return tables[0]
    kept: list[Listing] = []
    for table in tables:
        held, so_far = _held(table), _held(kept)
        shared = held.keys() & so_far.keys()
        repeats = _same(held, {symbol: so_far[symbol] for symbol in shared})
        if not shared:
            kept += table
        elif not repeats and (table[0].figures.value or not kept[0].figures.value):
            labels = [each.block.label for each in listings]
            question = (
                f"The tables under {listed(labels)} share {listed(sorted(shared), 3)}. They may be "
                "separate accounts, or one account twice."
            )
            raise Doubt(question, "table", (ALL_TABLES, *labels))
    return [each for each in listings if each in kept]


def _held(listings: list[Listing]) -> dict[str, float]:
    symbols = {symbol for each in listings for symbol in each.held}
    return {symbol: sum(each.held.get(symbol, 0) for each in listings) for symbol in symbols}


def _same(first: dict[str, float], second: dict[str, float]) -> bool:
    return first.keys() == second.keys() and all(
        math.isclose(count, second[symbol], rel_tol=1e-4) for symbol, count in first.items()
    )
