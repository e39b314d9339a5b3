"""A file that is cut short, or that strains its parser, is read whole or is not read in silence."""

import io
import re
import zipfile
from functools import partial

import pandas as pd
import pytest

from fuzzyport_core import InputError, Problem, Session
from tests.sources.reading.support import as_dict, read, xlsx
from tests.support import FAULTS, ROOT

SILENT = FAULTS.parent / "silent"
SHEET = "xl/worksheets/sheet1.xml"


def prices(count=14):
    days = pd.date_range("2020-01-01", periods=count).strftime("%Y-%m-%d")
    rows = [[day, f"{100 + n / 4:.2f}", f"{50 + n / 100:.2f}"] for n, day in enumerate(days)]
    return [["Date", "ALFA", "BRVO"], *rows]


def right(rows):
    return {
        name: {row[0]: float(row[j]) for row in rows[1:]} for j, name in ((1, "ALFA"), (2, "BRVO"))
    }


def joined(rows, cell, row, whole):
    return whole.format("".join(row.format("".join(map(cell.format, each))) for each in rows))


def html(rows, cell="<td>{}</td>", row="<tr>{}</tr>\n", whole="<table>{}</table>"):
    return joined(rows, cell, row, whole)


def xml(rows, cell="{}", before=""):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    whole = (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{before}'
        '<Worksheet ss:Name="A"><Table>{}</Table></Worksheet></Workbook>'
    )
    cell = f'<Cell><Data ss:Type="String">{cell}</Data></Cell>'
    return joined(rows, cell, "<Row>{}</Row>", whole)


def text(rows, separator=",", cell="{}"):
    return "".join(separator.join(map(cell.format, row)) + "\n" for row in rows)


def with_sheet(change, rows):
    with (
        zipfile.ZipFile(io.BytesIO(xlsx(A=rows))) as old,
        zipfile.ZipFile(content := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == SHEET else old.read(name))
    return content.getvalue()


def outcome(content):
    try:
        return as_dict(read(content).values)
    except InputError:
        return "refused"


ROWS = prices()
MARKED = {
    "html": html(ROWS, whole="<html><body><table>{}</table></body></html>").encode(),
    "bare html": html(ROWS, "<td>{}", "<tr>{}").encode(),
    "html in utf-16": html(ROWS).encode("utf-16"),
    "xml": xml(ROWS).encode(),
    "xml with many faults": xml(ROWS, before="<x:Odd/>&#0;" * 150).encode(),
    "xlsx": xlsx(A=ROWS),
    "xls": (SILENT / "prices_biff8.xls").read_bytes(),
}


@pytest.mark.parametrize("name", MARKED)
def test_a_cut_is_refused_unless_it_loses_nothing(name):
    content = MARKED[name]
    assert outcome(content) == right(ROWS)
    for end in range(1, len(content), 7):
        assert outcome(content[:end]) in ("refused", right(ROWS)), end


def test_a_cut_sheet_in_a_sound_archive_is_refused():
    for lost in range(1, 2500, 97):
        assert outcome(with_sheet(lambda part, n=lost: part[:-n], ROWS)) == "refused"


@pytest.mark.parametrize(
    "write", [*(partial(text, separator=mark) for mark in ",;\t "), partial(text, cell='"{}"')]
)
def test_text_that_is_cut_within_a_line_says_so(write):
    whole, start = write(ROWS), len(write(ROWS[:-1]))
    for end in range(start + 1, len(whole) - 1):
        try:
            reading = read(whole[:end])
        except InputError as error:
            assert "cut short" in str(error), end
        else:
            assert "cut short" in reading.notes[0] and whole[end - 1] in ",;\t ", end
    assert outcome(whole[:-1]) == right(ROWS) and read(whole[:-1]).notes == []


@pytest.mark.parametrize("last", ["DLTA,10", "DLTA,100,2", "DLTA,100,20.00,20"])
def test_a_short_list_of_positions_that_is_cut_says_so(last):
    rows = "ALFA,50,100.00,5000.00\nBRVO,60,50.00,3000.00\nCHLY,10,20.00,200.00\n"
    assert "cut short" in " ".join(read(f"Symbol,Quantity,Price,Value\n{rows}{last}").notes)


@pytest.mark.parametrize("last", ["Source: an exchange", "Total,14", "END", "14 rows", "   "])
def test_a_footer_is_no_cut(last):
    reading = read(text(ROWS) + last)
    assert as_dict(reading.values) == right(ROWS) and "cut short" not in " ".join(reading.notes)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_cut_within_a_letter(encoding):
    with pytest.raises(InputError, match="cut short"):
        read(text(ROWS, ";", "{} €").rstrip().encode(encoding)[:-1])


@pytest.mark.parametrize("path", sorted((ROOT / "tests" / "fixtures").glob("*.json")))
def test_a_cut_problem_or_session_is_refused(path):
    content = path.read_bytes().rstrip()
    load = Problem.from_json if "problem" in path.name else Session.from_json
    for spoilt in (*(content[: len(content) * n // 40] for n in range(40)), b"[" * 100_000):
        with pytest.raises(InputError):
            load(spoilt)


def test_the_cut_list_of_positions():
    with pytest.raises(InputError, match="cut short"):
        read((SILENT / "cut_positions.xls").read_bytes())


def test_a_page_that_stops_between_tables_says_so():
    assert "cut short" in read(f"<html><body>{html(ROWS)}<h2>Second acc").notes[0]


def test_the_table_with_unclosed_fonts():
    values = read((SILENT / "unclosed_font_1000.xls").read_bytes()).values
    assert values.count().to_dict() == {"ALFA": 1000, "BRVO": 1000}
    assert as_dict(values.tail(1)) == {"ALFA": {"2023-10-31": 82.44}, "BRVO": {"2023-10-31": 92.78}}


@pytest.mark.parametrize(
    "write",
    [
        *(partial(html, cell=f"<td><{tag}>{{}}") for tag in ("b", "span", "div", "a href=x", "p")),
        partial(html, row="<form><font><tr>{}"),
        partial(html, cell="<TD>{}<script>w('<td>1')</script><!-- <td>2 -->"),
        partial(html, cell="<td><table><tr><td>{}</table>"),
        partial(html, row="<tr>{}</table>"),
        partial(html, whole="<html><table>{}</html>"),
        partial(html, whole="<div>" * 3000 + "<table><tr><td><table>{}</table></table>"),
        partial(html, whole="<p>" + "x" * 11_000_000 + "<table>{}</table>"),
        partial(xml, cell="<B><Font>{}"),
        partial(xml, cell="<![CDATA[{}]]>"),
        partial(xml, before="<Title>R&D <5% " + "x" * 11_000_000 + "</Title>"),
    ],
)
def test_loose_or_large_markup_loses_no_rows(write):
    assert outcome(write(rows := prices(800))) == right(rows)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (xml(ROWS, "<Odd>{}"), "cells cannot be read"),
        (xml(ROWS, before="<a1>" * 3000 + "</a1>" * 3000), "cells cannot be read"),
        (html(ROWS).replace("<td>100.25", '<td id="a>100.25</td><td id="b">'), "never closed"),
        (text(ROWS) + "x" * 140_000, "limit of 131,072 characters"),
        ('Symbol,Name,Shares\nALFA,"Alfa,5\nBRVO,Bravo,6\nCHLY,"Charlie",7\n', "never closed"),
        (with_sheet(lambda part: part.replace(b'<row r="9"', b'<row r="3"'), ROWS), "out of order"),
        (with_sheet(lambda part: part.replace(b'r="B9"', b'r="D9"'), ROWS), "out of order"),
    ],
    ids=range(7),
)
def test_what_a_parser_would_drop_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_table_that_fills_an_old_sheet_says_so():
    assert "row 65,536" in read("\n" * (2**16 - len(ROWS)) + text(ROWS)).notes[0]


def test_a_wrong_declared_size_loses_no_rows():
    change = partial(re.sub, rb'<dimension ref="[^"]*"', b'<dimension ref="A1:B3"')
    assert outcome(with_sheet(change, ROWS)) == right(ROWS)


@pytest.mark.parametrize("value", [" ", "ALFA", "-1.5"])
def test_a_workbook_with_a_filter(value):
    """openpyxl before 3.1.3 refuses these, of which the first is Excel's 'not blank'."""
    kept = (
        '</sheetData><autoFilter ref="A1:C15"><filterColumn colId="1"><customFilters>'
        f'<customFilter operator="notEqual" val="{value}"/></customFilters></filterColumn>'
        "</autoFilter>"
    )
    content = with_sheet(lambda part: part.replace(b"</sheetData>", kept.encode()), ROWS)
    assert b"autoFilter" in content and outcome(content) == right(ROWS)


@pytest.mark.parametrize(
    "page",
    [
        '<meta charset="GBK">' + html(ROWS),
        xml(ROWS).replace('"1.0"?>', '"1.0" encoding="gbk"?>'),
    ],
    ids=["html", "xml"],
)
def test_markup_is_read_in_the_code_page_that_it_names(page):
    reading = read(page.replace("ALFA", "候睹告弘").encode("gbk"))
    assert list(reading.values) == ["候睹告弘", "BRVO"] and reading.notes == []
