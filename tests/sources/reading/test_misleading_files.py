"""Files that read without complaint in a wrong way, unless their kind is recognised."""

import csv
import io
import json
import re
import shlex

import numpy as np
import openpyxl
import pandas as pd
import pytest

from fuzzyport_core import InputError, load_universe
from tests.sources.reading.support import read
from tests.support import FAULTS, meeting_files

CASES = {
    case["run"]: case["right"]
    for case in json.loads((FAULTS / "cases.json").read_bytes())["reading"]
}
SERIES = {
    run: right["assets"]
    for run, right in CASES.items()
    if isinstance(right, dict) and "assets" in right
}
DAYS = pd.bdate_range("2024-01-01", periods=80)
WALK = pd.DataFrame(
    100 * np.exp(np.random.default_rng(3).normal(0, 0.01, (80, 2)).cumsum(axis=0)), DAYS, ["A", "B"]
).rename_axis("Date")


@pytest.fixture
def run(command, monkeypatch):
    monkeypatch.chdir(FAULTS)

    def as_json(line):
        code, out, err = command(*shlex.split(line), "--format", "json")
        assert code == 0, err
        return json.loads(out)

    return as_json


@pytest.mark.parametrize("line", SERIES)
def test_downloads_from_other_countries(run, line):
    found = {name: {"n": each.pop("count")} | each for name, each in run(line)["series"].items()}
    assert found == SERIES[line]


@pytest.mark.parametrize(
    ("line", "value", "weights", "note"),
    [
        ("volatility.json --prices EURO.csv USA.csv", 0.121398, {"EURO": 1}, "midnights"),
        ("return.json --returns intraday_returns.csv", 1.382246, {"COINA": 1}, "compounded"),
        (
            "volatility.json --prices intraday_prices.csv --periods-per-year 1460",
            0.194048,
            {"COINA": 0.36618, "COINB": 0.63382},
            "365 periods a year",
        ),
        ("return.json --returns log_returns.csv", 0.241585, {"WILD": 1}, "log returns"),
        (
            "return.json --prices pence_glitch.csv",
            0.491878,
            {"PENCE.L": 1},
            "100-fold change of unit at 2024-02-05, 2024-02-06, 2024-02-07",
        ),
    ],
)
def test_time_and_meaning(run, line, value, weights, note):
    result = run(f"solve {line}")
    assert result["goals"][0]["value"] == pytest.approx(value, abs=1e-6)
    assert {k: w for k, w in result["weights"].items() if w} == pytest.approx(weights, abs=1e-4)
    assert note in " ".join(result["notes"])


@pytest.mark.parametrize(
    "zone",
    [
        "Europe/Berlin",
        "Europe/London",
        "Asia/Tokyo",
        "Asia/Kolkata",
        "Australia/Sydney",
        "America/New_York",
    ],
)
def test_a_local_midnight_in_utc_keeps_its_day_across_a_clock_change(zone):
    stamped = WALK.tz_localize(zone).tz_convert("UTC")
    assert list(read(stamped.to_csv()).values.index) == list(DAYS)


def test_a_close_in_utc_is_not_moved_to_the_next_day():
    stamped = WALK.set_axis(DAYS + pd.Timedelta(hours=16)).tz_localize("America/New_York")
    assert list(read(stamped.tz_convert("UTC").to_csv()).values.index) == list(DAYS)


def test_log_returns_can_be_declared_and_denied(tmp_path):
    logs = np.log(WALK).diff().dropna()
    logs.to_csv(plain := tmp_path / "plain.csv")
    declared = load_universe(returns=plain, returns_are="log").returns
    np.testing.assert_allclose(declared, WALK.pct_change().dropna(), atol=1e-12)
    logs.add_suffix(" log return").to_csv(named := tmp_path / "named.csv")
    np.testing.assert_allclose(load_universe(returns=named, returns_are="simple").returns, logs)


@pytest.mark.parametrize("factor", [100, 0.01])
@pytest.mark.parametrize("rows", [slice(10, 11), slice(30, 55)])
def test_a_slip_that_reverses_is_repaired(tmp_path, factor, rows):
    slipped = WALK.copy()
    slipped.iloc[rows, 0] *= factor
    slipped.to_csv(path := tmp_path / "prices.csv")
    np.testing.assert_allclose(load_universe(prices=path).returns, WALK.pct_change().dropna())


@pytest.mark.parametrize("label", ["INDUSTRY", "industry.", "Ｉｎｄｕｓｔｒｙ", " Industry "])
def test_a_label_spelt_otherwise_does_not_escape_its_cap(run, tmp_path, label):
    table = (FAULTS / "sector_case.csv").read_text("utf-8").replace("INDUSTRY", label)
    (path := tmp_path / "assets.csv").write_text(table, "utf-8")
    line = f"solve sector_cap.json --prices sector_prices.csv --assets '{path}'"
    weights = run(line)["weights"]
    assert weights["ALFA"] + weights["DELTA"] == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", ["日期", "贵州茅台", "中国平安"]),
        ("big5", ["日期", "台積電", "中華電信"]),
        ("cp932", ["日付", "トヨタ自動車", "ソニーグループ"]),
        ("cp949", ["날짜", "삼성전자", "현대자동차"]),
    ],
)
def test_east_asian_code_pages(encoding, names):
    text = WALK.set_axis(names[1:], axis=1).rename_axis(names[0]).to_csv()
    assert list(read(text.encode(encoding)).values) == names[1:]


@pytest.mark.parametrize(
    ("name", "assets"),
    [
        ("prices_gbk.csv", ["贵州茅台", "中国平安"]),
        ("prices_cp932.csv", ["トヨタ自動車", "ソニーグループ"]),
        ("hidden_sheet.xlsx", ["A", "B", "C"]),
        ("padded_prices.xlsx", ["A", "B"]),
        ("html_table.xls", ["A", "B"]),
        ("strict_format.xlsx", ["A", "B"]),
    ],
)
def test_prices_in_disguise(run, name, assets):
    found = run(f"inspect {name}")
    assert found["kind"] == "prices"
    assert list(found["series"])[: len(assets)] == assets


def test_a_percent_sign_in_a_number_format_counts_as_it_is_shown(run):
    stored = openpyxl.load_workbook(FAULTS / "literal_percent_returns.xlsx").active["B2"].value
    first = run("inspect literal_percent_returns.xlsx")["series"]["A"]["first"]
    assert first == pytest.approx(stored / 100) and round(first, 3) == 0.002


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("inspect formula_without_value.xlsx", "Cell B2 .* no stored value.* spreadsheet program"),
        (
            "solve volatility.json --prices sector_prices.csv --dividends dividends_no_ticker.csv",
            "names no asset",
        ),
        ("solve volatility.json --session session_truncated.json", "is incomplete"),
        ("inspect sector_prices.csv --sheet Prices", "--sheet Prices cannot apply"),
        ("solve volatility.json --prices sector_prices.csv --column Last", "--column Last cannot"),
    ],
)
def test_refusals_give_the_true_reason(command, monkeypatch, line, says):
    monkeypatch.chdir(FAULTS)
    code, _, err = command(*line.split())
    assert code == 2 and re.search(says, err)


def test_a_flag_with_nothing_to_apply_to_says_so(run):
    notes = run("solve volatility.json --prices sector_prices.csv --returns-are log")["notes"]
    assert any("--returns-are log had nothing to apply to" in note for note in notes)


def test_the_row_limit_counts_dates():
    days = pd.bdate_range("2010-01-01", periods=2520, name="date")
    wide = pd.DataFrame(np.random.default_rng(0).uniform(99, 101, (2520, 100)).round(2), days)
    wide = wide.add_prefix("S").rename_axis(columns="ticker")
    frame = read(wide.stack().rename("close").to_csv()).values
    np.testing.assert_array_equal(frame[wide.columns], wide)
    too_long = pd.Series(1.0, pd.date_range("1750-01-01", periods=100_001), name="A")
    with pytest.raises(InputError, match="100,000"):
        read(too_long.to_csv())


def test_names_stay_text_and_come_back_as_they_were(command, monkeypatch, tmp_path):
    monkeypatch.chdir(FAULTS)
    line = shlex.split("solve text_problem.json --prices text_prices.csv --assets text_assets.csv")
    assert not re.search(r"[\x00-\x09\x0b-\x1f\u202e]", "".join(command(*line)[1:]))
    written = command(*line, "--format", "csv")[1]
    cells = [cell for row in csv.reader(io.StringIO(written)) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "@"))]
    assert '"x;=2+2"' in written
    names = load_universe(prices="text_prices.csv").names
    assert set(read(written, kind="assets").values.index) == set(names)


def test_a_pattern_is_expanded_where_the_shell_does_not(run, tmp_path):
    for name in WALK:
        WALK[[name]].to_csv(tmp_path / f"{name}.csv")
    assert set(run(f"solve volatility.json --prices '{tmp_path}/*.csv'")["weights"]) == {"A", "B"}


def test_assets_that_share_their_dates_get_one_note(tmp_path):
    wide = pd.concat([(WALK + 9 * k).add_suffix(str(k)) for k in range(4)], axis=1)
    wide.iloc[:30, 2:] = np.nan
    wide.to_csv(path := tmp_path / "prices.csv")
    notes = [note for note in load_universe(prices=path).notes if "2024-02-12" in note]
    assert len(notes) == 1 and "Leave it out" not in notes[0]


@pytest.mark.shared_data
def test_the_meetings_price_files_get_no_false_advice(tmp_path):
    notes = load_universe(prices=meeting_files(tmp_path)[0]).notes
    assert len(notes) <= 2 and not any("Leave it out" in note for note in notes)
