"""Figures as people type them. Every box and cell is text, and is read here.

The browser's own number fields drop what they do not expect, so that 8,5 arrives as 85.
"""

import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

import pyarrow as pa

from fuzzyport_core.criteria.base import Criterion, Unit
from fuzzyport_core.errors import InputError
from fuzzyport_core.sources.reading.numbers import both_ways

#: What a box holds, which decides what 1,250 and 1.250 mean in it. A `sum` of money and a `count`
#: never have three decimals, and a `percent` and a `ratio` never reach a thousand. A `price` or
#: `any` other figure could do either.
Kind = Literal["sum", "count", "percent", "ratio", "price", "any"]

_TWO_WAYS = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")
_DIGITS = re.compile(r"[.,]?\d(?:[\d.,'’\s]*\d)?")
_WELL_SPACED = re.compile(r"[^'’\s]*|[1-9]\d{0,2}(['’\s]\d{3})+([.,]\d*)?")
_TWO_SIGNS = re.compile(r"[-−–+(][^\d]*[-−–+(]|[-−–+(].*-$")
_MOST_QUOTED = 40


@dataclass(frozen=True)
class FigureFormat:
    """How one box or column reads and shows its figures. The ends are in the unit shown."""

    kind: Kind = "any"
    least: float | None = None
    most: float | None = None

    def read(self, typed: str | None) -> float | None:
        """None for an empty box. Raises `InputError` rather than guess."""
        if not (typed := (typed or "").strip()):
            return None
        quoted = f"'{typed[:_MOST_QUOTED]}'"
        value = self._meant(typed, quoted)
        if self.kind == "count" and not value.is_integer():
            raise InputError(f"{quoted} is not a whole number. Type one, such as 12.")
        if self.least is not None and value < self.least:
            raise InputError(f"{quoted} is too little. Type {self.show(self.least)} or more.")
        if self.most is not None and value > self.most:
            raise InputError(f"{quoted} is too much. Type {self.show(self.most)} or less.")
        return int(value) if self.kind == "count" else value

    def read_list(self, typed: str) -> list[float]:
        """Figures between spaces, semicolons, or commas that cannot be decimal marks."""
        between = r",(?=\s|[-−–+])"
        # In -6,-4,0 the last comma is like the others, and in -6,5 -4,0 too.
        if re.search(between, typed) and not re.search(r",\d.*,", typed):
            between += r"|,(?=0\s*%?\s*$)"
        words = re.split(rf"[\s;%]+|{between}", typed)
        return [value for value in map(self.read, words) if value is not None]

    def show(self, value: float | None, places: int = 0) -> str:
        """Text that reads back as the value, with at least `places` decimals."""
        if value is None or math.isnan(value):
            return ""
        if value and not 1e-9 <= abs(value) < 1e15:
            return f"{value:.15g}"
        money = self.kind in ("sum", "price")
        own = -int(Decimal(f"{value:.15g}").as_tuple().exponent)
        if self.kind == "price" or (money and own > 0):
            places = max(places, 2)
        grouping = "," if money or abs(value) >= 1e6 else ""
        shown = f"{value + 0.0:{grouping}.{max(own, places)}f}"
        needs_a_zero = "." in shown and self.kind not in ("percent", "ratio")
        return f"{shown}0" if needs_a_zero and _TWO_WAYS.fullmatch(shown) else shown

    def _meant(self, typed: str, quoted: str) -> float:
        point, comma = _readings(typed)
        readings = sorted({each for each in (point, comma) if math.isfinite(each)}, key=abs)
        if not readings:
            example = {"sum": "25,000", "count": "12"}.get(self.kind, "8.5 or 8,5")
            raise InputError(f"{quoted} does not read as a number. Type one such as {example}.")
        if self.kind != "percent" and "%" in unicodedata.normalize("NFKC", typed):
            raise InputError(f"{quoted} is a percentage, and this figure is not. Type it in full.")
        if self.kind in ("percent", "count") and _names_a_currency(typed):
            wanted = "a percentage" if self.kind == "percent" else "a count"
            raise InputError(f"{quoted} is a sum of money. Type {wanted} here.")
        small, large = readings[0], readings[-1]
        # With K or M after it, the smaller reading is itself a thousand or more.
        if small == large or (self.kind in ("sum", "count") and abs(small) < 1000):
            return large
        # Not with a comma: 10,000 is more likely money in the wrong box than 10%.
        if self.kind in ("percent", "ratio") and point == small:
            return small
        raise InputError(
            f"{quoted} could mean {self.show(small)} or {large:.0f}. Type the one that you mean."
        )


def kind_of(unit: Unit, criterion: Criterion | None = None) -> Kind:
    if unit.symbol == "%":
        return "percent"
    if unit.money:
        return "sum"
    own_scale = criterion is None or unit.factor != 1 or "column" in dict(criterion)
    return "any" if own_scale else "ratio"


def tidy(value: float) -> float:
    """Without the stray digits that a change of unit leaves."""
    return float(f"{value:.12g}")


def _readings(typed: str) -> tuple[float, float]:
    """With a decimal point and with a decimal comma, as in files, but stricter on slips."""
    spaced = all(map(_WELL_SPACED.fullmatch, _DIGITS.findall(typed)))
    if not (spaced and "".join(typed.split()).isprintable()) or _TWO_SIGNS.search(typed):
        return math.nan, math.nan
    cell = re.sub(r"(?<=\d) ?[kKM]$", lambda size: size[0].strip().upper(), typed)
    point, comma, *_ = both_ways(pa.array([cell]))
    return float(f"{point[0]:.15g}"), float(f"{comma[0]:.15g}")


def _names_a_currency(typed: str) -> bool:
    symbols = any(unicodedata.category(letter) == "Sc" for letter in typed)
    return symbols or bool(re.search(r"[^\W\d]{2}", typed))
