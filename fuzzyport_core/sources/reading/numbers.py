"""Step three, for numbers: one decimal mark for the whole file, proven by its cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fuzzyport_core._types import Floats, Indices, Mask
from fuzzyport_core.notes import files
from fuzzyport_core.sources.reading.grid import EXACT, Grid
from fuzzyport_core.sources.reading.options import DecimalMark, Doubt, Log

MISSING = (
    *("", ".", "..", "...", "-", "--", "---", "–", "—", "?", "*", ":", "x", "na", "n/a", "n.a."),
    *("n.a", "nan", "<na>", "nat", "null", "none", "nil", "nd", "n/d", "n.d.", "k.a.", "n.v."),
    *("missing", "no data", "#n/a", "#n/a n/a", "#na", "#nv", "#n/d", "#n/b", "#value!", "#wert!"),
    *("#div/0!", "#ref!", "#num!", "#name?", "#null!", "\\n", "$-", "$ -", "-%"),
)
_CODES = "USD|EUR|GBP|GBp|GBX|CHF|JPY|CNY|HKD|INR|CAD|AUD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|TRY"
_CURRENCY = rf"[A-Z]{{0,2}}\p{{Sc}}|{_CODES}|Rs\.?|kr\.?|zł|Kč|Fr\."
# Spaces and apostrophes only ever group thousands, so they go before the marks are judged.
_GROUPED = r"(\d)[ \x{a0}\x{202f}\x{2009}'’](\d{3})"
_TRIMMINGS = rf"^\s*(?:{_CURRENCY})\s*|\s*(?:{_CURRENCY}|%)\s*$|^[=']?\"?|\"$"
_PLAIN = r"^-?\d+(\.\d+)?([eE][-+]?\d+)?$"
_UNIT = re.compile(
    rf"(?:in )?(?:{_CODES}|[^\w\s]{{0,2}}|[(\[].*[)\]]|[a-z]{{1,2}}|units?|shares|percent)"
)
# Not NFKC, which would turn a footnote's mark, as in 10², into a digit.
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_BATCH_CELLS = 250_000
_LOOKS_NUMERIC = re.compile(
    rf"[-+−(=\"']*(?:{_CODES}|[A-Z]{{0,2}}[^\w\s]|Rs\.?|kr\.?)?\s*[-+−]?[.,]?\d[\d.,'’\s]*(?:[eE][-+]?\d+)?\s*(?:{_CODES}|[^\w\s]|kr\.?|zł|Kč|[KMB])?[)\"-]?"
)


def looks_numeric(cell: str) -> bool:
    return len(cell) < 60 and bool(_LOOKS_NUMERIC.fullmatch(cell.translate(_FULL_WIDTH)))


def is_units_row(cells: list[str]) -> bool:
    """Whether the row under a header only gives units, such as USD or %."""
    return any(cells[1:]) and all(map(_UNIT.fullmatch, cells[1:]))


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def _grammar(decimal: str, group: str) -> str:
    """Groups of three, or of two as in India, and never after a leading zero."""
    grouped = rf"[1-9]\d{{0,2}}(({group}\d{{3}})+|({group}\d\d)+{group}\d{{3}})"
    return rf"^-?(({grouped}|\d+)({decimal}\d*)?|{decimal}\d+)([eE][-+]?0?\d\d?)?$"


_GRAMMARS: dict[DecimalMark, str] = {"point": _grammar(r"\.", ","), "comma": _grammar(",", r"\.")}


@dataclass(frozen=True)
class Numbers:
    """Rows by columns. A percent sign is noted, not applied."""

    values: Floats
    #: Cells that are neither a number nor a spelling of 'missing'.
    unreadable: Mask
    percent: Mask
    #: Per column, whether it is meant to hold numbers, whatever its odd cell.
    numeric: Mask


def to_numbers(grid: Grid, rows: Indices, columns: Sequence[int], log: Log) -> Numbers:
    shape = (len(columns), len(rows))
    read = {mark: np.empty(shape) for mark in _GRAMMARS}
    filled, percent = np.empty(shape, dtype=bool), np.empty(shape, dtype=bool)
    for batch in _batches(*shape):
        cells = grid.block(rows, columns[batch])
        for target, found in zip(
            (read["point"], read["comma"], filled, percent), both_ways(cells), strict=True
        ):
            target[batch] = found.reshape(-1, len(rows))
    values = read[_decimal_mark(grid, rows, columns, read, log)]
    numeric = 2 * (np.isfinite(read["point"]) | np.isfinite(read["comma"])).sum(
        axis=1
    ) >= filled.sum(axis=1)
    return Numbers(values.T, (filled & ~np.isfinite(values)).T, percent.T, numeric)


def _batches(columns: int, rows: int) -> Iterator[slice]:
    step = max(_BATCH_CELLS // rows, 1)
    return (slice(start, start + step) for start in range(0, columns, step))


def both_ways(cells: pa.Array) -> tuple[Floats, Floats, Mask, Mask]:
    """The cells' values with a decimal point and with a comma, which are filled, which percent."""
    exact = _mask(pc.starts_with(cells, EXACT))
    cells = pc.utf8_ltrim(cells, EXACT)
    filled = ~_mask(pc.is_in(pc.utf8_lower(cells), pa.array(MISSING)))
    percent, size = _mask(pc.match_substring_regex(cells, "[%％]")), np.ones(len(cells))
    odd = filled & ~_mask(pc.match_substring_regex(cells, _PLAIN))
    if odd.any():
        cleaned, size[odd] = _cleaned(cells.filter(odd))
        cells = pc.replace_with_mask(cells, pa.array(odd), cleaned)
    point = _cast(cells, "point", pc.replace_substring(cells, ",", "")) * size
    swapped = pc.replace_substring(pc.replace_substring(cells, ".", ""), ",", ".")
    return point, np.where(exact, point, _cast(cells, "comma", swapped) * size), filled, percent


def _cleaned(cells: pa.Array) -> tuple[pa.Array, Floats]:
    """Without currency and percent signs, and with the sign and any K, M or B as a factor."""
    if _mask(pc.match_substring_regex(cells, r"[\x{ff01}-\x{ff5e}]")).any():
        cells = pa.array([cell.translate(_FULL_WIDTH) for cell in cells.to_pylist()], cells.type)
    cells = pc.replace_substring_regex(cells, r"[−–]", "-")
    cells = pc.replace_substring_regex(cells, r"[\x{a0}\x{202f}]", " ")
    negative = r"^\((.*)\)(%?)$|^-\s*([^-].*)$|^(.*\d)-$"
    size = np.where(_mask(pc.match_substring_regex(cells, negative)), -1.0, 1.0)
    cells = pc.replace_substring_regex(cells, negative, r"\1\2\3\4")
    cells = pc.replace_substring_regex(pc.utf8_ltrim(cells, "+"), _TRIMMINGS, "")
    for letter, factor in (("K", 1e3), ("M", 1e6), ("B", 1e9)):
        size[_mask(pc.ends_with(cells, letter))] *= factor
    cells = pc.replace_substring_regex(cells, r"(\d)[KMB]$", r"\1")
    for _ in range(2):
        cells = pc.replace_substring_regex(cells, _GROUPED, r"\1\2")
    return cells, size


def _cast(cells: pa.Array, mark: DecimalMark, normalised: pa.Array) -> Floats:
    valid = pc.match_substring_regex(cells, _GRAMMARS[mark])
    return np.asarray(pc.if_else(valid, normalised, "nan").cast(pa.float64()))


def _mask(flags: pa.Array) -> Mask:
    return np.asarray(flags.to_numpy(zero_copy_only=False))


def _decimal_mark(
    grid: Grid, rows: Indices, columns: Sequence[int], read: dict[DecimalMark, Floats], log: Log
) -> DecimalMark:
    """A cell that reads in one way only is proof. Where proofs clash, the minority is reported."""
    point, comma = np.isfinite(read["point"]), np.isfinite(read["comma"])
    proofs = {"point": int((point & ~comma).sum()), "comma": int((comma & ~point).sum())}
    differing = point & comma & (read["point"] != read["comma"])
    mark: DecimalMark = "comma" if proofs["comma"] > proofs["point"] else "point"
    asked = log.options.decimal
    if asked and (proofs[asked] or not proofs[mark]):
        mark = asked
    elif asked:
        log.notes.append(files.only_decimal_mark(mark))
    elif not proofs[mark] and differing.any():
        column, row = np.argwhere(differing)[0]
        cell = grid.column(columns[column], rows[row : row + 1])[0]
        # Between commas, a full stop is a decimal point unless something says otherwise.
        grouping = (read["point"] > read["comma"])[differing].any()
        if grouping or "separated by commas" not in log.details:
            question = f"'{cell}' in {grid.where(rows[row])} reads with either decimal mark."
            raise Doubt(question, "decimal", ("point", "comma"))
        log.notes.append(files.point_assumed(cell))
    if any(proofs.values()) or differing.any():
        log.details.append(f"decimal {mark}")
    return mark
