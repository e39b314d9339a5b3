"""The tables of a web page.

Only the tags of tables are followed, and no tree is built. A tree's parser closes what a cut has
left open, and stops without a word where unclosed inline tags nest too deeply.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser

from fuzzyport_core.errors import InputError
from fuzzyport_core.notes import Note, files
from fuzzyport_core.sources.reading.sheet import Sheet, cut_short, span

_UNSHOWN = ("script", "style")
# An attribute whose closing quotation mark is lost runs on into the next cells.
_SWALLOWED = re.compile(r"(?is)[^<>]*>.*</?t[dhr]\b")


@dataclass(slots=True)
class _Cell:
    across: int
    down: int
    text: list[str] = field(default_factory=list)


@dataclass
class _Table:
    written: list[list[_Cell]] = field(default_factory=list)
    in_row: bool = False
    cell: _Cell | None = None
    holds_tables: bool = False

    def rows(self) -> Iterator[list[str]]:
        #: Per column, how many more rows a cell from above reaches into.
        reaching: dict[int, int] = {}
        for row in self.written:
            cells: list[str] = []
            for cell in row:
                while reaching.get(len(cells), 0) > 0:
                    cells.append("")
                if cell.down > 1:
                    columns = range(len(cells), len(cells) + cell.across)
                    reaching |= dict.fromkeys(columns, cell.down)
                cells += [" ".join("".join(cell.text).split()), *[""] * (cell.across - 1)]
            reaching = {column: rows - 1 for column, rows in reaching.items() if rows > 1}
            yield cells

    @property
    def has_own_rows(self) -> bool:
        """Whether it does more than lay out the tables within it."""
        filled = (sum(bool("".join(cell.text).strip()) for cell in row) for row in self.written)
        return sum(count > 1 for count in filled) > 2


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self.open: list[_Table] = []
        self.begun = self.ended = self.unshown = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if self.open and any(_SWALLOWED.match(value or "") for _, value in attrs):
            raise InputError(
                f"A quotation mark in line {self.getpos()[0]} is never closed. Close it, or "
                "download the file again."
            )
        if tag == "table":
            self._start_table()
        elif tag in ("tr", "td", "th") and self.tables:
            self._start_row_or_cell(tag, dict(attrs))
        elif tag in ("html", "body"):
            self.begun, self.ended = True, False
        elif tag in _UNSHOWN:
            self.unshown = True
        elif tag == "br":
            self.handle_data(" ")

    def _start_table(self) -> None:
        if self.open and self.open[-1].cell:
            self.open[-1].holds_tables = True
        elif self.open:
            self.open.pop()
        self.tables.append(_Table())
        self.open.append(self.tables[-1])
        self.ended = False

    def _start_row_or_cell(self, tag: str, attributes: dict[str, str | None]) -> None:
        # Rows that follow a stray end of their table still belong to it.
        self.open, self.ended = self.open or self.tables[-1:], False
        table = self.open[-1]
        if tag == "tr" or not table.in_row:
            table.written.append([])
            table.in_row, table.cell = True, None
        if tag != "tr":
            across, down = (span(attributes.get(name) or "") for name in ("colspan", "rowspan"))
            table.cell = _Cell(max(across, 1), down)
            table.written[-1].append(table.cell)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("html", "body"):
            self.ended = True
        elif tag in _UNSHOWN:
            self.unshown = False
        elif self.open and tag in ("table", "tr", "td", "th"):
            table = self.open[-1]
            table.cell, table.in_row = None, table.in_row and tag in ("td", "th")
            if tag == "table":
                self.open.pop()
                if len(table.written) == 1 and not table.holds_tables:
                    # A table of one row only arranges the text of the cell that it is in.
                    self.handle_data(" ".join("".join(cell.text) for cell in table.written[0]))

    def handle_data(self, data: str) -> None:
        if self.open and not self.unshown and (cell := self.open[-1].cell):
            cell.text.append(data)


def html_sheets(text: str, notes: list[Note]) -> list[Sheet]:
    page = _Page()
    try:
        page.feed(text)
    except (AssertionError, ValueError):
        raise cut_short("Its HTML cannot be followed") from None
    if page.open and not page.ended:
        raise cut_short("Its last table never ends")
    if page.begun and not page.ended:
        # HTML may leave its closing tags out, so this proves nothing.
        notes.append(files.page_unfinished())
    inner = [table for table in page.tables if not table.holds_tables]
    outer = [table for table in page.tables if table.holds_tables and table.has_own_rows]
    return [Sheet(f"table {n}", table.rows) for n, table in enumerate(inner + outer, 1)]
