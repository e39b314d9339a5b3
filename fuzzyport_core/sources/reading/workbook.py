"""Excel workbooks, old and new, as sheets.

python-calamine reads both kinds, but gives no number formats, and so cannot tell 5% from 0.05.
"""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import pairwise
from typing import Any

import openpyxl
import xlrd

from fuzzyport_core.errors import InputError
from fuzzyport_core.sources.reading.cell_formats import number_cell
from fuzzyport_core.sources.reading.grid import MOST_BYTES
from fuzzyport_core.sources.reading.sheet import Sheet, no_stored_value

#: A workbook may unpack to this many times the limit on a file.
UNPACKED_MULTIPLE = 4
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_ROW = re.compile(rb"""<(?:\w+:)?row\s(?:[^<>]*?\s)?r=["'](\d+)""")
_CELL = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r=["']([A-Z]+)(\d+)""")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def workbook_sheets(content: bytes) -> list[Sheet]:
    with _guarded():
        return (_xlsx if content.startswith(_ZIP) else _xls)(content)


@contextmanager
def _guarded() -> Iterator[None]:
    """The libraries fail in many ways on a damaged workbook, and all mean the same to a user."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            "It is not a readable Excel workbook: it may be cut short, damaged, or protected by "
            "a password. Download it again, or save it as xlsx or CSV."
        ) from error


def _xlsx(content: bytes) -> list[Sheet]:
    package = zipfile.ZipFile(io.BytesIO(content))
    # Python's zipfile never unpacks more than a member declares, so these sizes can be trusted.
    unpacked = sum(member.file_size for member in package.infolist())
    if unpacked > UNPACKED_MULTIPLE * MOST_BYTES:
        raise InputError(
            f"It unpacks to {unpacked / 2**20:,.0f} MB, and the limit is "
            f"{UNPACKED_MULTIPLE * MOST_BYTES // 2**20} MB. Split it, or save it as CSV."
        )
    if _STRICT.search(package.read("_rels/.rels")):
        content = _transitional(package)
    has_formulas = False
    for part in (package.read(name) for name in package.namelist() if "worksheets/" in name):
        _check_order(part)
        has_formulas = has_formulas or bool(_FORMULA.search(part))
    load = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
    values = load(io.BytesIO(content), data_only=True)
    formulas = load(io.BytesIO(content)) if has_formulas else None

    def rows(title: str) -> Iterator[list[str]]:
        with _guarded():
            written = _all_rows(formulas[title]) if formulas else None
            for row in _all_rows(values[title]):
                for stored, cell in zip(row, next(written) if written else (), strict=False):
                    # A formula that gave empty text is stored as text.
                    if cell.data_type == "f" and stored.value is None and stored.data_type == "n":
                        raise no_stored_value(f"{cell.coordinate} of sheet {title}")
                yield [
                    "" if c.value is None else _cell(c.value, c.number_format or "") for c in row
                ]

    return [
        Sheet(sheet.title, partial(rows, sheet.title), sheet.sheet_state != "visible")
        for sheet in values.worksheets
    ]


def _check_order(part: bytes) -> None:
    """openpyxl reads a sheet in one pass, and drops what is out of order without a word."""
    rows = (int(found[1]) for found in _ROW.finditer(part))
    cells = ((int(found[2]), len(found[1]), found[1]) for found in _CELL.finditer(part))
    if any(a >= b for a, b in pairwise(rows)) or any(a > b for a, b in pairwise(cells)):
        raise InputError(
            "Its rows or cells are stored out of order. Open the file in a spreadsheet program "
            "and save it from there."
        )


def _all_rows(sheet: Any) -> Iterator[Any]:
    # Many exporters declare a wrong size, which would cut the table short.
    sheet.reset_dimensions()
    yield from sheet.iter_rows()


def _transitional(package: zipfile.ZipFile) -> bytes:
    """Strict Open XML is the usual kind under other namespaces."""
    with zipfile.ZipFile(content := io.BytesIO(), "w") as usual:
        for name in dict.fromkeys(package.namelist()):
            part = _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", package.read(name))
            usual.writestr(name, part.replace(b' conformance="strict"', b""))
    return content.getvalue()


def _xls(content: bytes) -> list[Sheet]:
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
        with _guarded():
            yield from ([text(cell) for cell in row] for row in sheet.get_rows())

    return [Sheet(each.name, partial(rows, each), bool(each.visibility)) for each in book.sheets()]


def _cell(value: object, number_format: str) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    return number_cell(value, number_format)
