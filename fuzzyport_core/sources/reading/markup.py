"""Tables in XML or HTML, which many sites serve as .xls files."""

import re
from collections.abc import Iterator
from typing import Any

from lxml import etree

from fuzzyport_core.errors import InputError
from fuzzyport_core.sources.reading.cell_formats import number_cell
from fuzzyport_core.sources.reading.sheet import Sheet, no_stored_value

_SPREADSHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"
#: No spreadsheet is wider, so a cell that claims to be is not believed.
MOST_COLUMNS = 16_384


def is_markup(text: str) -> bool:
    """A header such as <TICKER>,<CLOSE> is none."""
    start = text.lstrip("\ufeff \t\r\n")[:200]
    return bool(re.match(r"<[!?a-zA-Z]", start)) and not re.match(r"<[\w ]+>\s*[,;\t|]", start)


def markup_sheets(text: str) -> list[Sheet]:
    content = re.sub(r"^[\ufeff\s]*(<\?xml[^>]*>)?", "", text).encode()
    settings: dict[str, Any] = {"encoding": "utf-8", "recover": True, "no_network": True}
    if _SPREADSHEET[1:-1].encode() in content[:5000] and b"<table" not in content:
        # Such files often have a bare ampersand, which recovery would drop with the word after it.
        content = re.sub(rb"&(?!(amp|lt|gt|quot|apos|#\d+|#x\w+);)", b"&amp;", content)
        sheets = _of_workbook(_parsed(content, etree.XMLParser(resolve_entities=False, **settings)))
    else:
        tables = _parsed(content, etree.HTMLParser(**settings)).iter("table")
        inner = (table for table in tables if table.find(".//table") is None)
        sheets = [Sheet(f"table {n}", lambda t=t: _html_rows(t)) for n, t in enumerate(inner, 1)]  # type: ignore[misc]
    if not sheets:
        raise InputError("It is a web page or XML, and not a table. Save it as CSV or xlsx.")
    return sheets


def _parsed(content: bytes, parser: Any) -> Any:
    try:
        root = etree.fromstring(content, parser)
    except etree.XMLSyntaxError:
        root = None
    if root is None or any(error.type_name == "ERR_TAG_NOT_FINISHED" for error in parser.error_log):
        raise InputError("It is XML or HTML, but is damaged or cut short. Download it again.")
    return root


def _of_workbook(root: Any) -> list[Sheet]:
    formats = {
        _attribute(style, "ID"): _attribute(number, "Format")
        for style in root.iter(f"{_SPREADSHEET}Style")
        for number in style.iter(f"{_SPREADSHEET}NumberFormat")
    }
    return [
        Sheet(
            _attribute(sheet, "Name"),
            lambda sheet=sheet: _xml_rows(sheet, formats),  # type: ignore[misc]
            hidden=any("Hidden" in (each.text or "") for each in sheet.iter("{*}Visible")),
        )
        for sheet in root.iter(f"{_SPREADSHEET}Worksheet")
    ]


def _attribute(element: Any, name: str) -> str:
    return str(element.get(f"{_SPREADSHEET}{name}") or element.get(name) or "")


def _count(written: str) -> int:
    return min(int(written), MOST_COLUMNS) if written.isdecimal() and len(written) < 9 else 0


def _xml_rows(sheet: Any, formats: dict[str, str]) -> Iterator[list[str]]:
    for line, row in enumerate(sheet.iter(f"{_SPREADSHEET}Row"), 1):
        cells: list[str] = []
        for cell in row.iterchildren(f"{_SPREADSHEET}Cell"):
            cells += [""] * (_count(_attribute(cell, "Index")) - 1 - len(cells))
            data = cell.find(f"{_SPREADSHEET}Data")
            if data is None and _attribute(cell, "Formula"):
                raise no_stored_value(f"{len(cells) + 1} of row {line}")
            text = "" if data is None else "".join(data.itertext())
            if data is not None and _attribute(data, "Type") == "Number":
                shown = formats.get(_attribute(cell, "StyleID"), "").replace("Percent", "0%")
                text = (
                    number_cell(float(text), shown)
                    if re.fullmatch(r"-?\d+\.?\d*([eE][-+]?\d\d?)?", text)
                    else text
                )
            cells += [text, *[""] * _count(_attribute(cell, "MergeAcross"))]
        yield cells


def _html_rows(table: Any) -> Iterator[list[str]]:
    #: Per column, how many more rows a cell from above reaches into.
    reaching: dict[int, int] = {}
    for row in table.iter("tr"):
        cells: list[str] = []
        for cell in row.iterchildren("td", "th"):
            while reaching.get(len(cells), 0) > 0:
                cells.append("")
            across = max(_count(cell.get("colspan", "")), 1)
            if (down := _count(cell.get("rowspan", ""))) > 1:
                reaching |= dict.fromkeys(range(len(cells), len(cells) + across), down)
            cells += [" ".join("".join(cell.itertext()).split()), *[""] * (across - 1)]
        reaching = {column: rows - 1 for column, rows in reaching.items() if rows > 1}
        yield cells
