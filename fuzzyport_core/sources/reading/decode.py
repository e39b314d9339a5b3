"""Step one: from bytes to a grid, whatever the encoding and the separator."""

import codecs
import contextlib
import csv
import io
import re
from collections import deque
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import chain

from fuzzyport_core._text import unknown
from fuzzyport_core.errors import InputError
from fuzzyport_core.notes import files
from fuzzyport_core.sources.reading import workbook
from fuzzyport_core.sources.reading.code_pages import ALPHABETIC, EAST_ASIAN, code_page
from fuzzyport_core.sources.reading.grid import MOST_BYTES, Grid
from fuzzyport_core.sources.reading.last_line import ROWS_COMPARED, check_last_line
from fuzzyport_core.sources.reading.markup import is_markup, markup_sheets
from fuzzyport_core.sources.reading.options import Log
from fuzzyport_core.sources.reading.sheet import Sheet, cut_short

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
_DECLARED = re.compile(rb"""(?i)<(?:\?xml|meta)\s[^<>]*(?:encoding|charset)=["']?([\w-]+)""")
#: The rows that a sheet holds, in old workbooks and in new ones.
_FULL_SHEETS = (2**16, 2**20)
#: Follows the last line, and is a row of its own unless a quotation is still open.
_END = "\x03"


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
        return _chosen(markup_sheets(text, log.cuts), log)
    try:
        grid = _noting_if_full(Grid.of(_rows(text, log)), log)
    except csv.Error:
        raise InputError(
            f"A cell is longer than the limit of {csv.field_size_limit():,} characters, or a "
            "quotation mark is never closed. Shorten the cell, or close the mark."
        ) from None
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
    return [cache(partial(_grid_of, sheet, log)) for sheet in sheets]


def _grid_of(sheet: Sheet, log: Log) -> Grid:
    grid = Grid.of(sheet.rows())
    grid.sheet = sheet.name
    return _noting_if_full(grid, log)


def _noting_if_full(grid: Grid, log: Log) -> Grid:
    """A spreadsheet program drops what does not fit, and saves a sound file."""
    if len(grid) and grid.lines[-1] in _FULL_SHEETS:
        log.cuts.append(files.ends_at_last_row(grid.lines[-1]))
    return grid


def _text(content: bytes, log: Log) -> str:
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    start = content[:2000]
    if not marked and start.count(0) > len(start) / 4:
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return content.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        unfinished = error.reason in ("unexpected end of data", "truncated data")
        if unfinished and (marked or not content[: error.start].isascii()):
            raise cut_short("It ends in the middle of a letter") from None
        if marked:
            raise InputError(
                f"It starts as {marked} text, but is damaged. Save it again."
            ) from None
    patched = content.decode(errors="replace")
    # Accented letters that decode are all but proof of UTF-8, since a code page's rarely do.
    if not log.options.encoding and len(
        re.findall(r"[^\x00-\x7f]", patched[:200_000])
    ) > 3 * patched.count("\ufffd"):
        log.notes.append(files.damaged_letters())
        return patched
    log.offers["encoding"] = (*ALPHABETIC, *EAST_ASIAN)
    if not log.options.encoding and (as_declared := _as_declared(content)):
        return as_declared
    encoding = log.applying("encoding") or code_page(content)
    try:
        text = content.decode(encoding)
        text.encode()
    except (LookupError, ValueError):
        raise InputError(f"It is not text in the encoding {encoding}. Save it as UTF-8.") from None
    if not log.options.encoding:
        log.notes.append(files.other_encoding(encoding))
    return text


def _as_declared(content: bytes) -> str | None:
    """XML or HTML in the code page that it names."""
    if declared := _DECLARED.search(content[:2000]):
        with contextlib.suppress(LookupError, ValueError):
            name = codecs.lookup(declared[1].decode()).name
            if name in {codecs.lookup(page).name for page in (*ALPHABETIC, *EAST_ASIAN)}:
                return content.decode(name)
    return None


def _rows(text: str, log: Log) -> Iterator[list[str]]:
    if declared := re.match(r'"?sep=(.)"?[,;]*(?=[\r\n])', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text)
    log.details.append(f"separated by {_SEPARATORS.get(separator, 'spaces')}")
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")
    if separator == " ":
        aligned = (
            r"\s{2,}"
            if re.search(r"\d {2,}\S", text[:20_000]) and not re.search(r"\d [-\d]", text[:20_000])
            else r"\s+"
        )
        rows: Iterator[list[str]] = (re.split(aligned, line.strip()) for line in lines)
    else:
        ended = chain(lines, [separator + _END])
        reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
        rows = _checked(reader, separator)
    latest: deque[list[str]] = deque(maxlen=ROWS_COMPARED)
    for row in rows:
        latest.append(row)
        yield row
    if latest and any(latest[-1]) and not text.endswith(("\n", "\r")):
        check_last_line(latest, log.cuts)


def _checked(reader: Iterator[list[str]], separator: str) -> Iterator[list[str]]:
    width = 0
    for row in reader:
        if row == ["", _END]:
            return
        joined = "".join(row)
        if ("\n" in joined or "\r" in joined) and _swallows_rows(row, separator, width):
            raise InputError("A quotation mark is never closed. Close it, or remove it.")
        if joined.endswith(_END):
            raise InputError(
                "A quotation mark is never closed, so it may be cut short. Download it again, or "
                "close the mark."
            )
        width = len(row)
        yield row


def _swallows_rows(row: list[str], separator: str, width: int) -> bool:
    """Whether a stray quotation mark has made one cell of several rows, each `width` cells wide."""
    mark = re.escape(separator)
    if re.search(rf"[\r\n]\d.*{mark}", "".join(row)):
        return True
    # In a remark of several lines, a space follows each comma.
    lines = separator.join(row).splitlines()
    return (
        width > 1
        and all(
            len(re.findall(rf"{mark}(?! )", line)) >= width - 1 for line in (lines[0], lines[-1])
        )
        and len(lines) > 1
    )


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
