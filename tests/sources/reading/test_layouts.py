import datetime
import io

import openpyxl
import pytest
import xlwt

from tests.sources.reading.support import as_dict, read, xlsx

A = {"2024-01-15": 10.5, "2024-01-16": 11.0, "2024-01-17": 10.75}
B = {"2024-01-15": 20.0, "2024-01-16": 21.5, "2024-01-17": 22.0}

TWO_ASSETS = {
    "wide, newest first": "Date,A,B\n2024-01-17,10.75,22\n2024-01-16,11,21.5\n2024-01-15,10.5,20\n",
    "dates last, with a row counter": (
        ",A,B,day\n0,10.5,20,20240115\n1,11,21.5,20240116\n2,10.75,22,20240117\n"
    ),
    "no header for the dates": "A,B\n2024-01-15,10.5,20\n2024-01-16,11,21.5\n2024-01-17,10.75,22\n",
    "titles, units, blanks and notes": (
        "Closing prices\nExported;2024-02-01\n\nDatum;A;B\n;EUR;EUR\n15.01.2024;10,5;20\n\n"
        "16.01.2024;11;21,5\n17.01.2024;10,75;22\n\nQuelle: Börse, 2024\n"
    ),
    "a header on every page": (
        "d,A,B\n2024-01-15,10.5,20\n2024-01-16,11,21.5\nd,A,B\n2024-01-17,10.75,22\n"
    ),
    "aligned with spaces": (
        "Date   A   B\n2024-01-15   10.5   20\n2024-01-16   11   21.5\n2024-01-17   10.75   22\n"
    ),
    "assets in rows": "Ticker,15 Jan 2024,16 Jan 2024,17 Jan 2024\nA,10.5,11,10.75\nB,20,21.5,22\n",
    "assets in rows, with names": (
        "Ticker,Name,2024-01-15,2024-01-16,2024-01-17\nA,Alpha,10.5,11,10.75\nB,Beta,20,21.5,22\n"
    ),
    "long": (
        "symbol\tdate\tvolume\tclose\nA\t2024-01-15\t7\t10.5\n"
        "B\t2024-01-15\t8\t20\nA\t2024-01-16\t7\t11\n"
        "b\t2024-01-16\t8\t21.5\nB\t2024-01-17\t8\t22\nA\t2024-01-17\t9\t10.75\n"
    ),
    "yfinance by field": (
        "Price,Adj Close,Adj Close,Close,Close\nTicker,A,B,A,B\nDate,,,,\n2024-01-15,10.5,20,1,1\n"
        "2024-01-16,11,21.5,1,1\n2024-01-17,10.75,22,1,1\n"
    ),
    "yfinance by ticker, merged cells": (
        "Ticker,A,,B,\nPrice,Open,Close,Open,Close\nDate,,,,\n2024-01-15,1,10.5,1,20\n"
        "2024-01-16,1,11,1,21.5\n2024-01-17,1,10.75,1,22\n"
    ),
    "fields in the names": (
        "Index,A.Open,A.Adjusted,B.Open,B.Adjusted\n2024-01-15,1,10.5,1,20\n"
        "2024-01-16,1,11,1,21.5\n"
        "2024-01-17,1,10.75,1,22\n"
    ),
}


@pytest.mark.parametrize("layout", TWO_ASSETS)
def test_two_assets(layout):
    reading = read(TWO_ASSETS[layout])
    assert (reading.kind, as_dict(reading.values)) == ("prices", {"A": A, "B": B})


@pytest.mark.parametrize(
    "header",
    [
        "Date,Open,Close,Adj Close**,Volume",
        "DATUM,Eröffnung,Vortag,SCHLUSSKURS,Volumen",
        "Date,Ouv.,Plus Haut,Dernier,Vol.",
        "Data,Apertura,Massimo,Ultimo,Var. %",
        "Datum,Opening,Hoog,Slotkoers (EUR),Volume",
        "Date,Open,Prev. Close,Close/Last,Volume",
    ],
)
def test_one_asset_takes_the_best_close_and_the_files_name(header):
    rows = "".join(f"{day},1,2,{price},3,\n" for day, price in A.items())
    assert as_dict(read(f"{header}\n{rows}", "KO Historical Data (2).csv").values) == {"KO": A}


def test_a_name_in_the_file_beats_the_files_name():
    rows = "".join(f"{day},{price}\n" for day, price in A.items())
    assert list(read(f"Symbol: KO\nDate,Close\n{rows}").values) == ["KO"]
    assert list(read(f"Date,Close,Ticker\n{rows.replace(chr(10), ',NA' + chr(10))}").values) == [
        "NA"
    ]


def test_tickers_that_are_also_words_stay_assets():
    rows = "".join(f"{day},{price},2,3,4\n" for day, price in A.items())
    assert list(read(f"Date,LOW,NAV,KO,PG\n{rows}").values) == ["LOW", "NAV", "KO", "PG"]


def test_closes_and_dividends_come_along():
    reading = read(
        "Date,Close,Adj Close,Dividends\n2024-01-15,12,11,0\n2024-01-16,13,12.5,0.5\n", "KO.csv"
    )
    assert reading.closes["KO"].tolist() == [12, 13]
    assert reading.dividends["KO"].tolist() == [0, 0.5]


@pytest.mark.parametrize(
    "content",
    [
        "period,A,B\nT1,0.01,-0.02\nT2,-0.03,0.04\nT3,0.05,0.06\n",
        "period,A,B\nT3,5%,6%\nT2,(3%),4%\nT1,1%,−2%\n",
        "A (%),B (%),period\n1,-2,1\n-3,4,2\n5,6,3\n",
        "A,B\n0.01,-0.02\n-0.03,0.04\n0.05,0.06\n",
        "asset,T1,T2,T3\nA,0.01,-0.03,0.05\nB,-0.02,0.04,0.06\n",
        (
            "Title\n\n,A,B\n202401, 1.00, -2.00\n202402, -3.00, 4.00\n"
            "202403, 5.00, 6.00\n\nYearly\n,A,B\n2024,3,8\n"
        ),
    ],
)
def test_returns_come_back_as_fractions_oldest_first(content):
    reading = read(content)
    assert reading.kind == "returns"
    assert reading.values.to_dict("list") == {"A": [0.01, -0.03, 0.05], "B": [-0.02, 0.04, 0.06]}


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("2024-03-28 00:00:00+09:00", "2024-03-28"),
        ("2024-03-28T23:30:00-05:00", "2024-03-28"),
        ("3/28/2024 4:00:00 PM", "2024-03-28"),
        ("28-Mar-24", "2024-03-28"),
        ("Thursday, March 28th, 2024", "2024-03-28"),
        ("Thu Mar 28 00:00:00 EST 2024", "2024-03-28"),
        ("28. März 2024", "2024-03-28"),
        ("28 de marzo de 2024", "2024-03-28"),
        ("mar. 28 mai 2024", "2024-05-28"),
        ("28 października 2024", "2024-10-28"),
        ("2024年3月28日", "2024-03-28"),
        ("28032024", "2024-03-28"),
        ("45379", "2024-03-28"),
        ("1711584000", "2024-03-28"),
        ("2024M03", "2024-03-01"),
        ("03/2024", "2024-03-01"),
        ("Mar-24", "2024-03-01"),
        ("Q1 2024", "2024-03-01"),
        ("2024-W13", "2024-03-29"),
    ],
)
def test_spellings_of_dates(written, meant):
    assert as_dict(read(f"Date;Close\n{written};5\n", "A.csv").values) == {"A": {meant: 5}}


def test_a_workbook_with_a_cover_sheet():
    rows = [[datetime.datetime.fromisoformat(day), A[day], 1.234] for day in A]
    content = xlsx(
        Cover=[["Report"], ["Confidential"]], Prices=[["Prices"], [], ["Date", "A", "B"], *rows]
    )
    reading = read(content, "book.xlsx")
    assert as_dict(reading.values) == {"A": A, "B": dict.fromkeys(A, 1.234)}
    assert "only 'Prices' was read" in reading.notes[0]


def test_cells_formatted_as_percent():
    book = openpyxl.Workbook()
    for row in (["Date", "A"], ["2024-01-31", 0.4], ["2024-02-29", 0.007]):
        book.active.append(row)
    book.active["B2"].number_format = book.active["B3"].number_format = "0.0%"
    book.save(content := io.BytesIO())
    assert read(content.getvalue()).values["A"].tolist() == pytest.approx([0.4, 0.007])


def test_an_old_workbook():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Kurse")
    sheet.write(0, 0, "Datum"), sheet.write(0, 1, "A")
    for row, (day, price) in enumerate(A.items(), start=1):
        sheet.write(
            row, 0, datetime.date.fromisoformat(day), xlwt.easyxf(num_format_str="DD.MM.YYYY")
        )
        sheet.write(row, 1, price)
    book.save(content := io.BytesIO())
    assert as_dict(read(content.getvalue(), "book.xls").values) == {"A": A}


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Société Générale", "cp1252"), ("Spółka Żywiec", "cp1250"), ("Газпром нефть", "cp1251")],
)
def test_legacy_code_pages(name, encoding):
    reading = read(f"Date;{name}\n2024-01-15;10,5\n2024-01-16;11\n".encode(encoding))
    assert list(reading.values) == [name]
    assert encoding in reading.notes[0]


def test_an_asset_table():
    reading = read(
        "My funds\nTicker;Sector;Dividend Yield (%);Max weight;ESG\nNA;Banks;2,5;30%;61\n"
        "007;n/a;;;70,5\nTotal;;;;\n"
    )
    assert reading.kind == "assets"
    assert reading.values.astype(object).fillna(-1).to_dict("index") == {
        "NA": {"sector": "Banks", "dividend_yield": 0.025, "max_weight": 0.3, "ESG": 61},
        "007": {"sector": -1, "dividend_yield": -1, "max_weight": -1, "ESG": 70.5},
    }


def test_holdings():
    reading = read('Symbol,Quantity,Last Price,Weight\nKO,"1,200",$60.10,75\nPG,150,$160.25,25\n')
    assert reading.values.to_dict("list") == {
        "shares": [1200, 150],
        "last_price": [60.1, 160.25],
        "current_weight": [0.75, 0.25],
    }


@pytest.mark.parametrize(
    "content",
    [
        "Year,A,B\n2024 YTD,5%,1%\n2023,26%,5%\n2022,-18%,-13%\n2021,28%,-2%\n",
        "Fund,2021,2022,2023,YTD\nA,28%,-18%,26%,5%\nB,-2%,-13%,5%,1%\n",
    ],
)
def test_a_year_to_date_is_neither_a_header_nor_an_asset(content):
    reading = read(content)
    assert reading.values.to_dict("list") == {"A": [0.28, -0.18, 0.26], "B": [-0.02, -0.13, 0.05]}
    assert "has numbers but no date" in reading.notes[0]


def test_numeric_tickers_under_a_title_stay_the_header():
    assert list(read("Prices,,\nDate,7203,6758\n2024-01-15,10,20\n2024-01-16,11,21\n").values) == [
        "7203",
        "6758",
    ]


@pytest.mark.parametrize(
    "content",
    [
        "Account,Symbol,Description,Quantity\nZ1,KO,Cola,4\nZ1,PG,Soap,5\nZ1,KO,Cola,6\n",
        "Symbol,Quantity,Price\nKO,10,40.5\nPG,5,99\nAccount Total,,\n",
    ],
)
def test_a_brokers_positions(content):
    reading = read(content)
    assert (reading.kind, reading.values["shares"].to_dict()) == ("assets", {"KO": 10, "PG": 5})
    assert "last_price" not in reading.values
