"""Step one: from bytes to a grid, whatever the encoding and the separator."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator
from functools import cache, partial

from fuzzyport_core._text import unknown
from fuzzyport_core.errors import InputError
from fuzzyport_core.sources.reading import workbook
from fuzzyport_core.sources.reading.code_pages import ALPHABETIC, EAST_ASIAN, code_page
from fuzzyport_core.sources.reading.grid import MOST_BYTES, Grid
from fuzzyport_core.sources.reading.markup import is_markup, markup_sheets
from fuzzyport_core.sources.reading.options import Log
from fuzzyport_core.sources.reading.sheet import Sheet

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_QUOTED = re.compile(r'"[^"]*"')


def too_large(size: int) -> InputError:
    return InputError(
        f"It has {size / 2**20:,.0f} MB, and the limit is {MOST_BYTES // 2**20} MB. Split it."
    )


def grids(content: bytes, log: Log) -> list[Callable[[], Grid]]:
    """A text file's grid, or each of a workbook's. A sheet is read when it is first asked for."""
    if len(content) > MOST_BYTES:
        raise too_large(len(content))
    if workbook.is_workbook(content):
        return _chosen(workbook.workbook_sheets(content), log)
    text = _text(content, log).rstrip("\x1a\x00")
    if "\x00" in text or re.match(r"%PDF|\s*[{\[]\s*[\"{\[]", text):
        raise InputError("It is not a table in text, nor a workbook. Save it as CSV or xlsx.")
    if is_markup(text):
        return _chosen(markup_sheets(text), log)
    try:
        grid = Grid.of(_rows(text, log))
    except csv.Error:
        raise InputError("A quotation mark is never closed. Close it, or remove it.") from None
    return [lambda: grid]


def _chosen(sheets: list[Sheet], log: Log) -> list[Callable[[], Grid]]:
    """A hidden sheet is read only if it is asked for by name."""
    names = [sheet.name for sheet in sheets]
    if len(sheets) > 1:
        log.offers["sheet"] = tuple(names)
    if (wanted := log.applying("sheet")) is None:
        sheets = [sheet for sheet in sheets if not sheet.hidden] or sheets
    elif wanted in names:
        sheets = [sheets[names.index(wanted)]]
    else:
        raise InputError(unknown("sheet", wanted, names))
    return [cache(partial(_grid_of, sheet)) for sheet in sheets]


def _grid_of(sheet: Sheet) -> Grid:
    grid = Grid.of(sheet.rows())
    grid.sheet = sheet.name
    return grid


def _text(content: bytes, log: Log) -> str:
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    start = content[:2000]
    if not marked and start.count(0) > len(start) / 4:
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return content.decode(marked or "utf-8")
    except UnicodeDecodeError:
        if marked:
            raise InputError(
                f"It starts as {marked} text, but is damaged. Save it again."
            ) from None
    patched = content.decode(errors="replace")
    # Accented letters that decode are all but proof of UTF-8, since a code page's rarely do.
    if not log.options.encoding and len(
        re.findall(r"[^\x00-\x7f]", patched[:200_000])
    ) > 3 * patched.count("\ufffd"):
        log.notes.append("It is UTF-8 with some damaged letters, which show as \ufffd.")
        return patched
    log.offers["encoding"] = (*ALPHABETIC, *EAST_ASIAN)
    encoding = log.applying("encoding") or code_page(content)
    try:
        text = content.decode(encoding)
        text.encode()
    except (LookupError, ValueError):
        raise InputError(f"It is not text in the encoding {encoding}. Save it as UTF-8.") from None
    if not log.options.encoding:
        log.notes.append(
            f"It is not UTF-8, and was read as {encoding}. If names look wrong, set the encoding."
        )
    return text


def _rows(text: str, log: Log) -> Iterator[list[str]]:
    if declared := re.match(r'"?sep=(.)"?[,;]*(?=[\r\n])', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text)
    log.facts.append(f"separated by {_SEPARATORS.get(separator, 'spaces')}")
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")
    if separator == " ":
        aligned = (
            r"\s{2,}"
            if re.search(r"\d {2,}\S", text[:20_000]) and not re.search(r"\d [-\d]", text[:20_000])
            else r"\s+"
        )
        return (re.split(aligned, line.strip()) for line in lines)
    return _checked(csv.reader(lines, delimiter=separator, skipinitialspace=True), separator)


def _checked(reader: Iterator[list[str]], separator: str) -> Iterator[list[str]]:
    for row in reader:
        # A stray quotation mark would otherwise swallow the rows after it without a word.
        joined = "".join(row)
        if ("\n" in joined or "\r" in joined) and re.search(
            rf"[\r\n]\d.*{re.escape(separator)}", joined
        ):
            raise csv.Error
        yield row


def _separator(text: str) -> str:
    """The mark that most lines have. Commas come last, since numbers and dates hold them too."""
    head = re.split(r"[\r\n]+", text[:4_000_000], maxsplit=300)[:300]
    lines = [_QUOTED.sub("q", line[:5000]) for line in head]
    lines = [line.strip(" ") for line in lines if line.strip()]
    lines = [line for line in lines if re.search(r"[\dq]|;.*;", line)] or lines
    counts = {mark: sum(mark in line.rstrip(mark) for line in lines) for mark in _SEPARATORS}
    most = max(counts.values())
    if most < len(lines) / 4 and any(" " in line for line in lines):
        return " "
    return next(mark for mark, count in counts.items() if count >= 0.7 * most)
