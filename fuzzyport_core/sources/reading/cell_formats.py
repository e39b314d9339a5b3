"""A workbook's number, with the percent sign that its format gives it."""

import re
from functools import lru_cache

from fuzzyport_core.sources.reading.grid import EXACT

# Text in quotes or after a backslash is shown as it is. After _ or *, a character only pads.
_PARTS = re.compile(r'(?P<shown>"[^"]*"|\\.)|[_*].|\[[^\]]*\]|(?P<scaled>%)')


@lru_cache(maxsize=256)
def _percent_factor(number_format: str) -> int | None:
    parts = list(_PARTS.finditer(number_format))
    if any(part["scaled"] for part in parts):
        return 100
    return 1 if any("%" in (part["shown"] or "") for part in parts) else None


def number_cell(value: float, number_format: str) -> str:
    if factor := _percent_factor(number_format):
        return f"{EXACT}{factor * value:.15g}%"
    return f"{EXACT}{value!r}".removesuffix(".0")
