"""Excel workbooks, old and new, as grids."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import openpyxl
import xlrd

from fuzzyport_core._text import unknown
from fuzzyport_core.errors import InputError
from fuzzyport_core.sources.reading.grid import EXACT, MOST_BYTES, Grid
from fuzzyport_core.sources.reading.options import Log

#: A workbook may unpack to this many times the limit on a file.
UNPACKED_MULTIPLE = 4
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

Sheets = dict[str, Callable[[], Iterable[list[str]]]]


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def sheets(content: bytes, log: Log) -> Iterator[Grid]:
    found: Sheets = _guarded(lambda: (_xlsx if content.startswith(_ZIP) else _xls)(content))
    wanted = log.options.sheet
    if wanted is not None and wanted not in found:
        raise InputError(unknown("sheet", wanted, found))
    if len(found) > 1:
        log.offers["sheet"] = tuple(found)
    for name in [wanted] if wanted else found:
        grid = _guarded(partial(lambda rows: Grid.of(rows()), found[name]))
        grid.sheet = name
        yield grid


def _guarded(read: Callable[[], Any]) -> Any:
    """The libraries fail in many ways on a damaged workbook, and all mean the same to a user."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            return read()
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            "It is not a readable Excel workbook: it may be damaged, or protected by a password. "
            "Save it again as xlsx or CSV."
        ) from error


def _xlsx(content: bytes) -> Sheets:
    # Python's zipfile never unpacks more than a member declares, so these sizes can be trusted.
    unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
    if unpacked > UNPACKED_MULTIPLE * MOST_BYTES:
        raise InputError(
            f"It unpacks to {unpacked / 2**20:,.0f} MB, and the limit is "
            f"{UNPACKED_MULTIPLE * MOST_BYTES // 2**20} MB. Split it, or save it as CSV."
        )
    book = openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=True, keep_links=False
    )

    def rows(sheet: Any) -> Iterator[list[str]]:
        # Many exporters declare a wrong size, which would cut the table short.
        sheet.reset_dimensions()
        for row in sheet.iter_rows():
            yield ["" if c.value is None else _cell(c.value, c.number_format or "") for c in row]

    return {sheet.title: partial(rows, sheet) for sheet in book.worksheets}


def _xls(content: bytes) -> Sheets:
    book: Any = xlrd.open_workbook(
        file_contents=content, logfile=io.StringIO(), ragged_rows=True, formatting_info=True
    )

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _cell(xlrd.xldate_as_datetime(cell.value, book.datemode), "")
        if cell.ctype != xlrd.XL_CELL_NUMBER:
            return "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else str(cell.value)
        return _cell(cell.value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str)

    def rows(sheet: Any) -> Iterator[list[str]]:
        return ([text(cell) for cell in row] for row in sheet.get_rows())

    return {sheet.name: partial(rows, sheet) for sheet in book.sheets()}


def _cell(value: object, number_format: str) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if "%" in number_format and '"%' not in number_format and "\\%" not in number_format:
        return f"{EXACT}{100 * value:.15g}%"
    return f"{EXACT}{value!r}".removesuffix(".0")
