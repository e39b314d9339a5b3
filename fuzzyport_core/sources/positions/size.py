"""Which tables are searched for positions, and the limits of a list."""

import numpy as np

from fuzzyport_core.errors import InputError
from fuzzyport_core.sources.positions.cells import is_date
from fuzzyport_core.sources.positions.rows.listing import Listing, listings_of
from fuzzyport_core.sources.positions.tables.blocks import blocks_of
from fuzzyport_core.sources.reading import words
from fuzzyport_core.sources.reading.grid import Grid
from fuzzyport_core.sources.reading.options import ReadOptions

MOST_ROWS, MOST_COLUMNS = 20_000, 150
#: Of a table beyond the limits, about so many cells are looked at.
_SAMPLE = 30_000


def may_list_positions(grid: Grid) -> bool:
    """A quick look, which spares a long history the search. Raises for too large a list."""
    if len(grid) < 2 or grid.width < 2:
        return False
    if len(grid) <= MOST_ROWS and grid.width <= MOST_COLUMNS:
        head = np.arange(min(len(grid), 300))
        dates = max(len({*filter(is_date, grid.column(j, head))}) for j in range(2))
        return len(grid) < 40 or dates < 0.5 * len(head) or bool(_headers(grid))
    headers = _headers(grid)
    lists = filter(_surely_positions, _sampled(grid, headers))
    beyond = any(len(grid) > MOST_ROWS or len(each.block.columns) > MOST_COLUMNS for each in lists)
    if beyond and (error := too_large(grid)):
        raise error
    # A statement's other sections may be of any width.
    narrow = any(grid.lengths[row] <= MOST_COLUMNS for row in headers)
    return narrow and len(grid) <= MOST_ROWS and grid.lengths.sum() <= MOST_ROWS * MOST_COLUMNS


def too_large(grid: Grid) -> InputError | None:
    if len(grid) > MOST_ROWS:
        return InputError(
            f"It has {len(grid):,} rows, and the limit for a list of positions is {MOST_ROWS:,}. "
            "Download the positions alone and without their lots, or a list for each account."
        )
    if grid.width > MOST_COLUMNS:
        return InputError(
            f"It has {grid.width:,} columns, and the limit for a list of positions is "
            f"{MOST_COLUMNS}. Remove some: a symbol, a quantity, a price and a value are enough."
        )
    return None


def _headers(grid: Grid) -> list[int]:
    """The rows that speak of quantities, among the first ones and those that start a section."""
    starts = np.flatnonzero(np.diff(grid.lengths)) + 1
    wide = grid.lengths[starts] > MOST_COLUMNS
    rows = {*range(min(len(grid), 30)), *starts[~wide][:1000].tolist(), *starts[wide][:20].tolist()}
    return [
        row
        for row in sorted(rows)
        if any(cell[:1].isalpha() and words.QUANTITY(cell) for cell in grid.row(row))
    ]


def _sampled(grid: Grid, headers: list[int]) -> list[Listing]:
    """From the top of each section, and from all along it, where a history's prices change."""
    found = []
    for start, stop in list(zip(headers, [*headers[1:], len(grid)], strict=False))[:20]:
        count = max(_SAMPLE // (3 * max(int(grid.lengths[start]), 50)), 3)
        along = np.linspace(start, stop - 1, count, dtype=int).tolist()
        rows = {*range(start, min(start + count, stop)), *range(max(stop - count, start), stop)}
        sample = Grid.of(grid.raw_row(row) for row in sorted({*rows, *along}))
        try:
            found += listings_of(list(blocks_of(sample, 0)), ReadOptions())
        except InputError:
            continue
    return found


def _surely_positions(listing: Listing) -> bool:
    """A wide asset table may have a column of shares, and is still an asset table."""
    columns = listing.block.columns
    costed = any(words.COST(c.header) and (c.dated or c.numeric) for c in columns)
    plain = len(columns) <= MOST_COLUMNS and not any(c.dated for c in columns)
    return listing.nature == "positions" and bool(listing.figures.value or costed or plain)
