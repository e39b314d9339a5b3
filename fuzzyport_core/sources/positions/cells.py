"""A broker's cells: figures with their currencies, and dates."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from fuzzyport_core._types import Floats
from fuzzyport_core.sources.reading import dates
from fuzzyport_core.sources.reading.currency_words import currency_alone, currency_in
from fuzzyport_core.sources.reading.grid import EXACT
from fuzzyport_core.sources.reading.months import is_month
from fuzzyport_core.sources.reading.numbers import both_ways, is_missing, looks_numeric
from fuzzyport_core.sources.reading.options import DecimalMark

_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_UNIT = re.compile(
    r"^[A-Z]{3} ?(?=[-+\d])|(?<=\d) ?([A-Z]{3}|p|руб\.?|TL|Stk\.?|St\.|[円元株口股원주])$"
)


def _bare(cell: str) -> str:
    # A quantity may be followed by the part of it that is blocked.
    cell = re.sub(r"(?<=\d) \(\d+\)$", "", cell)
    unit = _UNIT.search(cell)
    # 'BMW 3' is a name, and 'EUR 3' a figure.
    if not unit or (
        unit[0].strip().isupper() and len(unit[0].strip()) == 3 and not currency_in(cell)
    ):
        return cell
    return _UNIT.sub("", cell)


def is_figure(cell: str) -> bool:
    return cell.startswith(EXACT) or (looks_numeric(_bare(cell)) and not is_date(cell))


def is_date(cell: str) -> bool:
    if len(cell) <= 5 or "%" in cell or not re.search(r"\d", cell) or not dates.parts(cell):
        return False
    # A bond's name has its issuer before a coupon or a date, as in 'BTP 3,5 2031'.
    first = re.match(r"[A-Za-z]+", cell)
    if not first or is_month(first[0].lower()) or first[0].lower()[:3] in _WEEKDAYS:
        return True
    return bool(re.fullmatch(r"Q\d.*|W\d.*", cell)) or not (
        first[0].isupper() or re.search(r"\d,\d", cell)
    )


def is_word(cell: str) -> bool:
    return not (is_missing(cell) or is_figure(cell) or is_date(cell))


@dataclass(frozen=True, eq=False)
class ExportColumn:
    place: int
    header: str
    #: A workbook's numbers still carry their mark.
    raw: list[str]

    @cached_property
    def cells(self) -> list[str]:
        # Spreadsheets are kept from dropping a code's zeros by writing it as ="0012".
        return [re.sub(r"^=\"(.*)\"$", r"\1", cell.lstrip(EXACT)) for cell in self.raw]

    @property
    def label(self) -> str:
        return f"{self.place + 1}: {self.header}" if self.header else str(self.place + 1)

    @cached_property
    def readings(self) -> dict[DecimalMark, Floats]:
        point, comma, _, _ = both_ways(pa.array(map(_bare, self.raw), pa.string()))
        return {"point": point, "comma": comma}

    @cached_property
    def proofs(self) -> Counter[DecimalMark]:
        """How many cells read with one decimal mark alone."""
        point, comma = (np.isfinite(self.readings[mark]) for mark in ("point", "comma"))
        return Counter(point=int((point & ~comma).sum()), comma=int((comma & ~point).sum()))  # type: ignore[return-value]

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if not is_missing(cell)]

    @cached_property
    def numeric(self) -> bool:
        figures = np.isfinite(self.readings["point"]) | np.isfinite(self.readings["comma"])
        return bool(figures.any() and 2 * figures.sum() >= len(self.filled))

    @cached_property
    def dated(self) -> bool:
        return 2 * sum(map(is_date, self.filled[:50])) > len(self.filled[:50])

    @cached_property
    def of_currencies(self) -> bool:
        return 0.6 * len(self.filled) < sum(bool(currency_alone(cell)) for cell in self.filled)

    def ways(self, usual: DecimalMark | None) -> list[Floats]:
        """Its figures. There are two ways where the decimal mark is open, the `usual` one first."""
        point, comma = self.readings["point"], self.readings["comma"]
        if self.proofs["point"] != self.proofs["comma"]:
            return [point if self.proofs["point"] > self.proofs["comma"] else comma]
        if np.array_equal(point, comma, equal_nan=True):
            return [point]
        return [comma, point] if usual == "comma" else [point, comma]
