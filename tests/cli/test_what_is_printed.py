"""Results and refusals as they reach the terminal. The right answers are model-labelled."""

import json
import subprocess
import sys

import pytest

from tests.support import FAULTS, ROOT

SILENT, COSTS = FAULTS.parent / "silent", FAULTS.parent / "costs"


def test_the_json_of_orders_is_all_that_the_process_prints():
    """A solver's banner goes past `sys.stdout`, and may wait in a buffer until the process ends."""
    data = ["--prices", SILENT / "prices_coin.csv", "--holdings", SILENT / "coin.csv"]
    words = ["orders", SILENT / "calmest.json", *data, "--format", "json"]
    done = subprocess.run(
        [sys.executable, "-m", "fuzzyport_core", *words], cwd=ROOT, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)["orders"]["COIN"] == pytest.approx(-0.0302, abs=3e-4)


@pytest.mark.parametrize(
    ("path", "reason"),
    [
        (SILENT / "cut_positions.xls", "cut short"),
        (COSTS / "stock_plan_lots_no_symbol.csv", "--security SYMBOL"),
    ],
    ids=["cut short", "lots of no security"],
)
def test_a_file_that_would_be_misread_gives_no_figures(command, path, reason):
    code, output, error = command("inspect", path)
    assert (code, output) == (2, "") and reason in error


def test_every_row_after_unclosed_tags_is_counted(command):
    output = command("inspect", SILENT / "unclosed_font_1000.xls")[1]
    rows = [line.split() for line in output.splitlines()[-2:]]
    assert [(name, count, day, last) for name, count, _, _, day, last in rows] == [
        ("ALFA", "1000", "2023-10-31", "82.44"),
        ("BRVO", "1000", "2023-10-31", "92.78"),
    ]


def test_days_without_trading_are_noted_beside_the_answer(command):
    code, output, _ = command("solve", SILENT / "calmest.json", "--prices", SILENT / "600998.csv")
    assert code == 0 and "(3), first at 2025-03-14, were read as days without trading" in output


def test_a_summed_drawdown_comes_with_the_fall_of_the_money(command):
    data = ["--returns", FAULTS / "deep_fall.csv", "--units", "fraction"]
    output = command("solve", SILENT / "drawdown.json", *data)[1]
    assert "Worst summed drawdown 120.0% (the money fell 78.4% at worst)" in output
