"""A broker's cells: figures with their currencies, and dates."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
import pyarrow as pa
from babel.numbers import list_currencies

from fuzzyport_core._types import Floats
from fuzzyport_core.sources.reading import dates
from fuzzyport_core.sources.reading.grid import EXACT
from fuzzyport_core.sources.reading.months import is_month
from fuzzyport_core.sources.reading.numbers import both_ways, is_missing, looks_numeric
from fuzzyport_core.sources.reading.options import DecimalMark

PENCE = "GBX"
# The longer signs come first, since they end in the shorter ones.
_SIGNS = {
    "US$": "USD", "CA$": "CAD", "C$": "CAD", "AU$": "AUD", "A$": "AUD", "NZ$": "NZD", "HK$": "HKD",
    "S$": "SGD", "R$": "BRL", "$": "USD", "€": "EUR", "£": "GBP", "₹": "INR", "₩": "KRW",
    "₽": "RUB", "₺": "TRY", "₪": "ILS", "zł": "PLN", "Kč": "CZK", "руб": "RUB", "TL": "TRY",
    "円": "JPY", "人民币": "CNY", "원": "KRW", "GBp": PENCE, "GBX": PENCE,
}  # fmt: skip
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_UNIT = re.compile(
    r"^[A-Z]{3} ?(?=[-+\d])|(?<=\d) ?([A-Z]{3}|p|руб\.?|TL|Stk\.?|St\.|[円元株口股원주])$"
)


@cache
def _codes() -> frozenset[str]:
    # These are also words, or well-known tickers.
    return frozenset(list_currencies()) - {"ALL", "TOP", "AMD", "CUP", "PEN", "SIT", "GEL", "XXX"}


def currency_in(text: str) -> str | None:
    """The currency that a header or a figure names."""
    # Without their digits, a column's figures are all alike.
    return _currency_in(re.sub(r"\d[\d.,]*", "0", text))


@lru_cache(maxsize=1024)
def _currency_in(text: str) -> str | None:
    if re.search(r"(?i)\bpence\b|\(p\)|\dp$", text):
        return PENCE
    code = next(
        (c for c in re.findall(r"(?<![A-Z])[A-Z]{3}(?![A-Za-z])", text) if c in _codes()), None
    )
    return code or next((code for sign, code in _SIGNS.items() if _has_sign(text, sign)), None)


def _has_sign(text: str, sign: str) -> bool:
    if sign.isascii() and sign.isalpha():
        return bool(re.search(rf"\b{sign}\b", text))
    return sign in text


def major(currency: str | None) -> str | None:
    return "GBP" if currency == PENCE else currency


def currency_alone(cell: str) -> str | None:
    return cell if cell in _codes() else _SIGNS.get(cell)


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
