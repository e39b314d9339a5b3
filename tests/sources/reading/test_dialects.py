"""One table in random dialects, and damaged bytes."""

import contextlib
import csv
import io

import numpy as np
import pandas as pd
import pytest
from babel.dates import format_date
from hypothesis import given, settings
from hypothesis import strategies as st

from fuzzyport_core import InputError
from fuzzyport_core.market.dataset import Selection
from fuzzyport_core.sources.combine import combine
from fuzzyport_core.sources.inspection import inspection
from tests.sources.reading.support import read, xlsx
from tests.sources.reading.test_layouts import TWO_ASSETS

STEPS = np.random.default_rng(0).normal(0, 0.01, (40, 3))
TABLE = pd.DataFrame(
    np.round([12, 990, 1_250_000] * np.exp(STEPS.cumsum(axis=0)), 2),
    pd.bdate_range("2023-11-20", periods=40),
    ["Nestlé", "BRK-B", "Fund, class A"],
)
TABLE.iloc[7, 1] = np.nan

dialects = st.fixed_dictionaries(
    {
        "separator": st.sampled_from(",;\t|"),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
        "newline": st.sampled_from(["\n", "\r\n", "\r"]),
        "marks": st.sampled_from(
            [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\xa0")]
        ),
        "currency": st.sampled_from(["{}", "${}", "{} €", "CHF {}"]),
        "dates": st.sampled_from(
            [
                "yyyy-MM-dd",
                "dd.MM.yyyy",
                "M/d/yyyy",
                "dd/MM/yy",
                "yyyyMMdd",
                "d MMM yyyy",
                "EEEE, d MMMM yyyy",
            ]
        ),
        "language": st.sampled_from(["en", "de", "fr", "es", "it", "nl", "pt", "sv"]),
        "missing": st.sampled_from(["", "NA", "null", "#N/A", "-"]),
        "layout": st.sampled_from(["wide", "long", "rows"]),
        "newest_first": st.booleans(),
        "title": st.booleans(),
        "footer": st.booleans(),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    }
)


def written(dialect):
    def number(value):
        marks = str.maketrans({".": dialect["marks"][0], ",": dialect["marks"][1]})
        text = dialect["currency"].format(f"{value:,.2f}".translate(marks))
        return dialect["missing"] if np.isnan(value) else text

    table = TABLE[:: -1 if dialect["newest_first"] else 1].map(number)
    table.index = [format_date(day, dialect["dates"], dialect["language"]) for day in table.index]
    if dialect["layout"] == "long":
        rows = [
            ["DATE", "Ticker", "price"],
            *([day, name, v] for (day, name), v in table.stack().items()),
        ]
    else:
        corner, table = ("Date", table) if dialect["layout"] == "wide" else ("Asset", table.T)
        rows = [[corner, *table.columns], *table.itertuples()]
    rows = [["Closing prices, 2023"], []] * dialect["title"] + rows
    rows += [[], ["Source: made up for this test"]] * dialect["footer"]
    options = {
        "delimiter": dialect["separator"],
        "lineterminator": dialect["newline"],
        "quoting": dialect["quoting"],
    }
    csv.writer(text := io.StringIO(), **options).writerows(rows)
    return text.getvalue().encode(dialect["encoding"])


@pytest.mark.slow
@settings(max_examples=250)
@given(dialects)
def test_any_dialect_reads_back_the_same_numbers(dialect):
    reading = read(written(dialect))
    assert reading.kind == "prices"
    assert reading.values.index.tolist() == TABLE.index.tolist()
    np.testing.assert_array_equal(reading.values[TABLE.columns], TABLE)


INTACT = [
    *(text.encode() for text in TWO_ASSETS.values()),
    b"asset,sector,beta\nA,Energy,1.1\nB,Tech,0.9\n",
    b",A,B\nA,0.04,0.01\nB,0.01,0.09\n",
    b"t,A,B\n1,1%,-2%\n2,3%,4%\n3,0%,1%\n",
    xlsx(Sheet=[["Date", "A"], ["2024-01-15", 1.5], ["2024-01-16", 1.6]]),
]
junk = st.binary(max_size=4) | st.sampled_from(
    [
        *(bytes([c]) for c in b',;\t\n" -.%/0:'),
        b"1e999",
        b"\xff\xfe",
        b"9" * 30,
        b"\n\n",
        "²٣".encode(),
        b"Close",
        b"Date",
    ]
)


@pytest.mark.slow
@settings(max_examples=600)
@given(
    st.sampled_from(INTACT),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 40), junk), min_size=1, max_size=4),
)
def test_damaged_bytes_give_only_input_errors(content, damage):
    for place, length, replacement in damage:
        at = int(place * len(content))
        content = content[:at] + replacement + content[at + length // 4 * (length % 2) * 3 :]
    with contextlib.suppress(InputError):
        reading = read(content)
        inspection([reading]).to_dict()
        combine([reading]).universe(Selection())


def test_full_width_figures_are_read_with_their_sign_and_percent():
    text = "Date,A,B\n2020-01-31,１．５％,2%\n2020-02-29,－２％,1%\n2020-03-31,0.5%,-1%\n"
    assert read(text).values["A"].tolist() == pytest.approx([0.015, -0.02, 0.005])


def test_a_footnotes_mark_is_no_digit():
    with pytest.raises(InputError, match="10²"):
        read("Date,A\n2020-01-31,10²\n2020-02-29,11\n2020-03-31,12\n2020-04-30,11\n")
