"""What a file says around its tables: titles, labelled figures and footers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fuzzyport_core.sources.positions.rows.balances import lists_flows
from fuzzyport_core.sources.positions.rows.listing import Listing
from fuzzyport_core.sources.positions.tables.blocks import Block
from fuzzyport_core.sources.reading import words
from fuzzyport_core.sources.reading.grid import Grid

#: A longer block is no summary, and is passed over.
MOST_SUMMARY_ROWS = 200
MOST_LINES = 2_000
#: A sheet's number and a line's.
Place = tuple[int, int]


@dataclass(frozen=True)
class Line:
    place: Place
    cells: tuple[str, ...]
    #: The summary that it is a row of.
    block: Block | None = None

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))


def lines_around(
    sheets: Mapping[int, Grid], blocks: Sequence[Block], tables: Sequence[Listing]
) -> list[Line]:
    """In the file's order, and without any row that may name a security or a payment."""
    listing = {each.block for each in tables}
    passed_over = {(block.sheet, block.line) for block in listing if block.header}
    summaries: dict[Place, Block] = {}
    for block in blocks:
        places = [(block.sheet, line) for line in block.lines]
        if block in listing or _lists_other_things(block):
            passed_over.update(places)
        elif block.header:
            summaries |= dict.fromkeys(places, block)
    lines: list[Line] = []
    for sheet, grid in sheets.items():
        if sheet and grid.sheet:
            lines.append(Line((sheet, 0), (grid.sheet,)))
        for index, number in enumerate(grid.lines.tolist()):
            if (place := (sheet, number)) not in passed_over and len(lines) < MOST_LINES:
                cells = tuple(cell[:300] for cell in grid.row(index)[:60])
                lines.append(Line(place, cells, summaries.get(place)))
    return lines


def _lists_other_things(block: Block) -> bool:
    if len(block.rows) > MOST_SUMMARY_ROWS or any(map(words.TICKER, block.header)):
        return True
    return lists_flows(block) and any(map(words.NAME.make_up, block.header))
