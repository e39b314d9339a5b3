"""A file's rows as blocks, each under a header of its own."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from fuzzyport_core.sources.positions.cells import ExportColumn, is_figure, is_word
from fuzzyport_core.sources.reading.grid import Grid
from fuzzyport_core.sources.reading.options import DecimalMark
from fuzzyport_core.sources.reading.words import PRICE, QUANTITY, VALUE

# As in 'Cash: $25.00', within one cell.
_LABELLED = re.compile(
    r"(?<![^\W\d])([^\W\d]+(?: [^\W\d]+){0,3})\s?[:\uff1a]\s?"
    r"((?:[A-Z]{3} )?-?[$€£]?\d[\d,.'’]*(?:\s\d{3}[\d,.]*)*(?:\s?(?:[A-Z]{3}|[$€£]))?)(?=  |$)"
)


@dataclass(eq=False)
class Block:
    """The rows with figures, from one header to the next. The first may have no header."""

    #: Counted from 1, or 0 in a file of one sheet. A sheet's name may be a person's.
    sheet: int
    header: list[str]
    line: int
    #: The nearest line of text above the header.
    title: str = ""
    #: The last lines of text between the figures of an earlier table and this one's header.
    above: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    #: By row, the line of text that stands right above it within the table.
    headings: dict[int, str] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return self.where(None)

    def where(self, row: int | None) -> str:
        line = f"line {self.line if row is None else self.lines[row]}"
        return f"sheet {self.sheet}, {line}" if self.sheet else line

    @cached_property
    def columns(self) -> list[ExportColumn]:
        def cell(row: list[str], place: int) -> str:
            return row[place] if place < len(row) else ""

        return [
            ExportColumn(
                j, " ".join(cell(self.header, j).split()), [cell(row, j) for row in self.rows]
            )
            for j in range(max(map(len, [self.header, *self.rows])))
        ]

    @cached_property
    def decimal(self) -> DecimalMark | None:
        """The mark that most of its figures prove."""
        proofs = sum((c.proofs for c in self.columns if c.numeric), Counter[DecimalMark]())
        return proofs.most_common(1)[0][0] if proofs else None


def blocks_of(grid: Grid, sheet: int) -> Iterator[Block]:
    rows = [_rejoined(grid.raw_row(index)) for index in range(len(grid))]
    figures = [{j for j, cell in enumerate(row) if is_figure(cell)} for row in rows]
    block, apart, after_gap = Block(sheet, [], 1), Block(sheet, [], 0), False
    text: list[str] = []
    for index, row in enumerate(rows):
        after_gap |= bool(index and grid.lines[index] > grid.lines[index - 1] + 1)
        if figures[index] and not _names_the_columns(row, figures[index]):
            # Below a table, a label with one figure is a balance and not one more row.
            pair = len(row) == 2 and is_word(row[0]) and len(block.header) > 3
            after_gap &= pair
            owner = apart if pair and (after_gap or row[0].endswith(":")) else block
            owner.rows.append(row)
            owner.lines.append(int(grid.lines[index]))
            if owner is block and block.header:
                if text and not figures[index - 1] and rows[index - 1] is not block.header:
                    block.headings[len(block.rows) - 1] = text[-1]
                text = []
            continue
        if pairs := [
            list(pair) for pair in _LABELLED.findall("  ".join(row)) if is_figure(pair[1])
        ]:
            apart.rows += pairs
            apart.lines += [int(grid.lines[index])] * len(pairs)
        elif _heads(row, next(filter(None, figures[index + 1 : index + 8]), set())):
            if block.rows:
                yield block
            above = rows[index - 1] if index and not figures[index - 1] else []
            if not block.rows and block.header is above and not has_the_words(row):
                # A header of two lines, or one with a line of units below it.
                row, text = _stacked(above, row), block.above
            title = " ".join(above) if sum(map(bool, above)) <= 2 else ""
            block, after_gap = Block(sheet, row, int(grid.lines[index]), title, text[-8:]), False
            text = []
            continue
        text.append(" ".join(filter(None, row))[:300])
    apart.line = min(apart.lines, default=0)
    yield from (each for each in (block, apart) if each.rows)


def _rejoined(row: list[str]) -> list[str]:
    """A line such as 'Cash: $5,000.00' was no row of the table, and its commas part nothing."""
    split = (
        len(row) < 5
        and re.search(r":\s?\D{0,4}\d+$", row[0])
        and all(re.match(r"\d\d", c) for c in row[1:])
    )
    return [",".join(row)] if split else row


def has_the_words(row: list[str]) -> bool:
    """Whether it reads as the header of a table of positions."""
    short = [cell for cell in row if len(cell) < 60]
    return any(map(QUANTITY, short)) and any(PRICE(cell) or VALUE(cell) for cell in short)


def _names_the_columns(row: list[str], figures: set[int]) -> bool:
    """A header may have a stray figure in it, such as a year."""
    return (
        len(figures) == 1
        and len(row) > 5
        and any(map(QUANTITY.make_up, row))
        and has_the_words(row)
    )


def _heads(row: list[str], figures_below: set[int]) -> bool:
    """A header has words above the figures, which a section's title has not."""
    words = {j for j, cell in enumerate(row) if is_word(cell)}
    if len(words) >= 3 and has_the_words(row):
        return True
    return len(words) > 1 and len(words & figures_below) > 0.6 * len(figures_below) > 0


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    width = max(len(upper), len(lower))
    upper, lower = (row + [""] * (width - len(row)) for row in (upper, lower))
    return [f"{first} {second}".strip() for first, second in zip(upper, lower, strict=True)]
