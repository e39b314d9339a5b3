"""What a file leaves unclear is asked, and what is wrong with it is named."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import InputError
from fuzzyport_core.sources.reading.options import Doubt
from tests.sources.reading.support import as_dict, read, xlsx


@pytest.mark.parametrize(
    ("content", "option", "answers"),
    [
        (
            "Date,A\n01/02/2024,5\n01/03/2024,6\n01/04/2024,7\n",
            "date_order",
            {"dmy": ("2024-02-01", 5), "mdy": ("2024-01-02", 5)},
        ),
        (
            "Date;A\n2024-01-15;1.234\n2024-01-16;1.240\n",
            "decimal",
            {"point": ("2024-01-15", 1.234), "comma": ("2024-01-15", 1234)},
        ),
        (
            'Date,A\n2024-01-15,"1,234"\n2024-01-16,"1,240"\n',
            "decimal",
            {"point": ("2024-01-15", 1234), "comma": ("2024-01-15", 1.234)},
        ),
        (
            "Date,A\n2024-01-15,0.1\n2024-01-16,-0.12\n",
            "units",
            {"fraction": ("2024-01-15", 0.1), "percent": ("2024-01-15", 0.001)},
        ),
        (
            "Date,A\n2024-01-31,0.02\n2024-02-29,0.05\n2024-03-31,0.01\n",
            "kind",
            {"prices": ("2024-01-31", 0.02), "returns": ("2024-01-31", 0.02)},
        ),
        ("Date,Id,x,y\n2024-01-15,A,1,2\n2024-01-15,B,3,4\n", "column", {"y": ("2024-01-15", 2)}),
    ],
)
def test_a_doubt_names_its_flag_and_each_answer_settles_it(content, option, answers):
    with pytest.raises(Doubt, match=f"^data.csv: .*--{option.replace('_', '-')}") as caught:
        read(content)
    for answer, first in answers.items():
        assert answer in caught.value.choices
        assert next(iter(as_dict(read(content, **{option: answer}).values)["A"].items())) == first


def test_open_high_low_close_in_an_unknown_language_is_not_four_assets():
    close = 100 + np.random.default_rng(0).normal(size=31).cumsum()
    bars = pd.DataFrame(
        {"nyito": close[:-1], "zaro": close[1:]}, pd.bdate_range("2024-01-01", periods=30)
    )
    bars = bars.assign(felso=bars.max(axis=1) + 0.1, also=bars.min(axis=1) - 0.1)
    with pytest.raises(Doubt, match="closing price"):
        read(bars.to_csv())


def test_even_spacing_settles_the_order_of_dates_and_says_so():
    months = pd.date_range("2022-01-01", periods=20, freq="MS")
    reading = read(pd.Series(range(50, 70), months.strftime("%d/%m/%Y"), name="A").to_csv())
    assert reading.values.index.tolist() == months.tolist()
    assert "evenly spaced" in reading.notes[0]


def test_one_cell_proves_the_decimal_mark_for_the_whole_file():
    assert (
        read("Date;Close;Var%\n2024-01-15;100.923;-1,04%\n2024-01-16;101.982;0\n").values.iloc[0, 0]
        == 100923
    )


def test_yields_are_not_taken_for_prices_unasked():
    rate = np.round(2.5 + 2.48 * np.sin(np.arange(120) / 8), 2)
    content = pd.Series(
        rate, pd.date_range("2010-01-01", periods=120, freq="MS"), name="X"
    ).to_csv()
    assert read(content).kind == "rates"
    assert "looks like a yield series" in read(content, kind="prices").notes[0]


def test_duplicate_dates_are_reported():
    reading = read("Date,A\n2024-01-16 16:00,7\n2024-01-16 09:00,6\n2024-01-15 16:00,5\n")
    assert reading.values["A"].tolist() == [5, 7]
    assert "1 duplicate date for A, first 2024-01-16: the values differ" in reading.notes[0]


def test_two_dividends_on_one_day_add_up():
    assert read("Date,Dividends\n2024-01-15,0.5\n2024-01-15,2\n").values.iloc[0, 0] == 2.5


def test_percent_without_a_sign_in_an_asset_table_is_asked():
    content = "asset,dividend_yield\nA,2.5\nB,0.8\n"
    with pytest.raises(Doubt, match="dividend_yield"):
        read(content)
    assert read(content, units="percent").values["dividend_yield"].tolist() == [0.025, 0.008]


ROWS = "2024-01-15,1.5,2\n2024-01-16,1.6,2\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "It is empty"),
        ("Date,A\n", "no table"),
        ("<!DOCTYPE html><html>", "not a table"),
        (b"PK\x03\x04 broken", "not a readable Excel workbook"),
        (f"Date,A,B\n{ROWS}2024-01-17,1.2x,2\n", "'1.2x' in line 4, under A"),
        (f'Date,A,B\n{ROWS}2024-01-17,"1,7",2\n', "'1,7' in line 4"),
        (f"Date,A,B\n{ROWS}2024-02-30,1.7,2\n", "'2024-02-30' in line 4 is not a valid date"),
        (f"Date,A,B\n2024-01-12,1,2\nsoon,1,2\n{ROWS}", "line 3 has 'soon' for its date"),
        (f"Date,A,B\n2024-0l-12,1,2\n{ROWS}", "'2024-0l-12' in line 2"),
        ("Date,A\n13/01/2024,5\n01/14/2024,6\n", "not in the order of the others"),
        (
            f"Date,A,B\n{ROWS}2024-01-17,1,700.5,2\n",
            "Column 4 has a number in line 4 but no header",
        ),
        (f"Date,A,A\n{ROWS}", "Two columns are both for A"),
        (f'Date,A,B\n2024-01-12,"1,2\n{ROWS}', "quotation mark"),
        (
            "Date,A,Date,B\n2024-01-15,1,2024-01-16,2\n2024-01-16,1,2024-01-17,2\n",
            "dates of its own",
        ),
    ],
)
def test_faults_are_named_with_their_place(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_limits():
    with pytest.raises(InputError, match="limit is 100 MB"):
        read(b"1" * (100 * 2**20 + 1))
    with pytest.raises(InputError, match="100,000 rows"):
        read("t,A\n" + "".join(f"{i},5\n" for i in range(100_001)))
    with pytest.raises(InputError, match="5,001 assets"):
        read(
            "Date,"
            + ",".join(f"S{i}" for i in range(5001))
            + "".join(f"\n2024-01-1{d}{',5' * 5001}" for d in "567")
        )
    bomb = io.BytesIO(xlsx(Sheet=[["Date", "A"]]))
    with (
        zipfile.ZipFile(bomb, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
        book.open("big.xml", "w") as part,
    ):
        for _ in range(401):
            part.write(bytes(2**20))
    with pytest.raises(InputError, match="unpacks to 401 MB"):
        read(bomb.getvalue())
