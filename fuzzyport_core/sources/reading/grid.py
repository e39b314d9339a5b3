"""Rows of text cells, held compactly, with the limits that keep a file's cost in bounds."""

from array import array
from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fuzzyport_core._types import Indices
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.series import MOST_ASSETS, MOST_ROWS

MOST_BYTES = 100 * 2**20
#: A file with a row per asset and date has many more lines than dates.
MOST_LINES = 5_000_000
#: A table with its periods across has a column for each, and a few for names.
MOST_COLUMNS = MOST_ROWS + 1_000
MOST_CELLS = 60_000_000
#: Starts a workbook's number, which has no decimal mark to be in doubt about.
EXACT = "\x02"

_BLANKS = " \t\r\n\xa0\u202f\u2009\u200b\u200e\u200f\ufeff"


def too_many_rows() -> InputError:
    return InputError(
        f"It has more than the limit of {MOST_ROWS:,} rows of dates. Split it, or remove some."
    )


def too_many_assets(count: int) -> InputError:
    return InputError(f"It has {count:,} assets, and the limit is {MOST_ASSETS:,}. Remove some.")


class Grid:
    """A cell that a short row lacks reads as empty. Blank rows are dropped."""

    def __init__(self, cells: pa.Array, starts: Indices, lengths: Indices, lines: Indices) -> None:
        self._cells, self._starts, self.lengths = cells, starts, lengths
        #: Each row's number in the file, for messages.
        self.lines = lines
        self.width = int(lengths.max(initial=0))
        self.place = "line"
        #: Its name in a workbook.
        self.sheet = ""

    @classmethod
    def of(cls, rows: Iterable[Sequence[str]]) -> "Grid":
        chunks, lengths, lines, widest = [], array("q"), array("q"), 0
        numbered = enumerate(rows, start=1)
        # In batches, so that the cells are never all Python strings at once.
        while batch := list(islice(numbered, 200 if widest > 50 or not widest else 5000)):
            cells: list[str] = []
            for line, row in batch:
                length = _filled_length(row)
                if length:
                    cells += row[:length]
                    lengths.append(length)
                    lines.append(line)
                    widest = max(widest, length)
                if line > MOST_LINES:
                    raise InputError(
                        f"It has more than the limit of {MOST_LINES:,} lines. Split it."
                    )
                if widest > MOST_COLUMNS or widest * len(lines) > MOST_CELLS:
                    raise InputError(
                        f"It is {widest:,} columns wide, too many for its length: the limits are "
                        f"{MOST_ASSETS:,} assets and {MOST_CELLS:,} cells. Remove some columns."
                    )
            chunks.append(_unguarded(pc.utf8_trim(pa.array(cells, pa.string()), _BLANKS)))
        counts = np.array(lengths, dtype=np.intp)
        flat = pa.concat_arrays([*chunks, pa.array([""])])
        return cls(flat, np.cumsum(counts) - counts, counts, np.array(lines, dtype=np.intp))

    def __len__(self) -> int:
        return len(self.lengths)

    def row(self, index: int) -> list[str]:
        return [cell.lstrip(EXACT) for cell in self.raw_row(index)]

    def raw_row(self, index: int) -> list[str]:
        """With the marks of a workbook's numbers."""
        return list(self._cells.slice(self._starts[index], self.lengths[index]).to_pylist())

    def block(self, rows: Indices, columns: Sequence[int] | Indices) -> pa.Array:
        """The cells of these rows, one column after another."""
        offsets = np.asarray(columns, dtype=np.intp)[:, None]
        places = np.where(
            offsets < self.lengths[rows], self._starts[rows] + offsets, len(self._cells) - 1
        )
        return self._cells.take(places.ravel())

    def column(self, index: int, rows: Indices | None = None) -> list[str]:
        cells = self.block(np.arange(len(self)) if rows is None else rows, [index])
        # A long table repeats its dates and names, so each becomes a Python string only once.
        encoded = cells.dictionary_encode()
        distinct = [str(cell).lstrip(EXACT) for cell in encoded.dictionary.to_pylist()]
        return list(np.array(distinct, dtype=object)[encoded.indices.to_numpy()])

    def transposed(self, rows: Indices) -> "Grid":
        width = int(self.lengths[rows].max())
        lengths = np.full(width, len(rows), dtype=np.intp)
        cells = pa.concat_arrays([self.block(rows, np.arange(width)), pa.array([""])])
        turned = Grid(cells, np.cumsum(lengths) - lengths, lengths, np.arange(1, width + 1))
        turned.place = "column"
        return turned

    def where(self, row: int) -> str:
        return f"{self.place} {self.lines[row]}"


def _unguarded(cells: pa.Array) -> pa.Array:
    """Without the apostrophe that keeps a spreadsheet from making text a formula or a number."""
    if not pc.any(pc.starts_with(cells, "'")).as_py():
        return cells
    return pc.replace_substring_regex(cells, r"^'('*[\s=+\-@]|\d+$)", r"\1")


def _filled_length(row: Sequence[str]) -> int:
    length = len(row) if any(row) else 0
    while length and not row[length - 1].strip(_BLANKS):
        length -= 1
    return length
