"""Tables in XML or HTML, which many sites serve as .xls files."""

import html
import re
from collections.abc import Iterator
from typing import Any

from lxml import etree

from fuzzyport_core.errors import InputError
from fuzzyport_core.notes import Note
from fuzzyport_core.sources.reading.cell_formats import number_cell
from fuzzyport_core.sources.reading.html_tables import html_sheets
from fuzzyport_core.sources.reading.sheet import Sheet, cut_short, no_stored_value, span

_SPREADSHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"
_LITERAL = re.compile(r"(?s)<!--.*?(?:-->|\Z)|<!\[CDATA\[(.*?)(?:]]>|\Z)")
# Exporters leave these unescaped, and recovery would drop each with the word after it.
_BARE = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x\w+);)|<(?![A-Za-z_/?!])")
# These only style a cell's text, and one that is left open would swallow the cells after it.
_INLINE = re.compile(r"(?i)</?(?:\w+:)?(?:[abipsu]|br|em|font|span|strong|su[bp])(?:\s[^<>]*)?/?>")


def is_markup(text: str) -> bool:
    """A header such as <TICKER>,<CLOSE> is none."""
    start = text.lstrip("\ufeff \t\r\n")[:200]
    return bool(re.match(r"<[!?a-zA-Z]", start)) and not re.match(r"<[\w ]+>\s*[,;\t|]", start)


def markup_sheets(text: str, notes: list[Note]) -> list[Sheet]:
    if _SPREADSHEET[1:-1] in text[:5000] and "<table" not in text and "Workbook" in text[:5000]:
        sheets = _of_workbook(_parsed(text))
    else:
        sheets = html_sheets(text, notes)
    if not sheets:
        raise InputError(
            "It is a web page or XML, and not a table, unless it is cut short. Download it again, "
            "or save it as CSV or xlsx."
        )
    return sheets


def _parsed(text: str) -> Any:
    """The parser recovers from faults, and may then stop quietly, so its result is counted."""
    text = re.sub(r"^[\ufeff\s]*(<\?xml[^>]*>)?", "", text)
    text = _LITERAL.sub(lambda found: html.escape(found[1] or ""), text)
    text = _INLINE.sub("", _BARE.sub(lambda found: html.escape(found[0]), text))
    if not re.search(r"</(\w+:)?Workbook\s*>", text):
        raise cut_short("Its workbook never ends")
    parser = etree.XMLParser(
        encoding="utf-8", recover=True, huge_tree=True, no_network=True, resolve_entities=False
    )
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError:
        root = None
    if root is None or not _has_every_cell(root, text):
        raise cut_short("Some of its cells cannot be read")
    return root


def _has_every_cell(root: Any, text: str) -> bool:
    cells = [
        len(cell.findall(f"{_SPREADSHEET}Data")[:1])
        for sheet in root.iter(f"{_SPREADSHEET}Worksheet")
        for row in sheet.iter(f"{_SPREADSHEET}Row")
        for cell in row.iterchildren(f"{_SPREADSHEET}Cell")
    ]
    # A cell's comment has data too.
    in_comments = len(root.findall(f".//{_SPREADSHEET}Comment/{_SPREADSHEET}Data"))
    written = [len(re.findall(rf"<(?:\w+:)?{tag}[\s/>]", text)) for tag in ("Cell", "Data")]
    return written == [len(cells), sum(cells) + in_comments]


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


def _xml_rows(sheet: Any, formats: dict[str, str]) -> Iterator[list[str]]:
    for line, row in enumerate(sheet.iter(f"{_SPREADSHEET}Row"), 1):
        cells: list[str] = []
        for cell in row.iterchildren(f"{_SPREADSHEET}Cell"):
            cells += [""] * (span(_attribute(cell, "Index")) - 1 - len(cells))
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
            cells += [text, *[""] * span(_attribute(cell, "MergeAcross"))]
        yield cells
