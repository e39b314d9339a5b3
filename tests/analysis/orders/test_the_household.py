"""A couple's three accounts, whose figures were worked out from their lists."""

import json

import pytest

from fuzzyport_core import orders, solve
from tests.households import LISTS, the_household
from tests.support import meeting_files, problem

CAP = [{"column": "sector", "value": "Information Technology", "max": 0.2}]


def wishes(**constraints):
    goals = (
        {"criterion": "return", "aspiration": 0.06, "limit": 0.04},
        {"criterion": "bad_year", "aspiration": 0.15, "limit": 0.2},
    )
    asked = problem(*goals, method={"good_enough": 0.02}, **constraints)
    return asked.changed(tax={"rate": 0.15, "short_rate": 0.24}, forecast={"name": "tempered"})


def test_the_cap_on_technology_takes_the_least_tax_and_few_orders():
    universe, asked = the_household(), wishes(groups=CAP)
    solution = solve(universe, asked)
    placed = orders(universe, asked, solution)
    assert universe.ledger.to_allocate == pytest.approx(963_388.90)
    assert (solution.status, solution.change.tax) == ("optimal", pytest.approx(8_138.65, abs=0.02))
    assert solution.change.sold < 963_388.90 / 5 and placed.count <= 12
    joint = placed.accounts[0]
    lots = [(lot.symbol, lot.shares, lot.acquired.year) for lot in joint.sold_lots]
    assert lots == [("AAPL", 60, 2025), ("AAPL", 120, 2020), ("MSFT", 40, 2025), ("MSFT", 49, 2016)]
    # 7,405.54 before the 48.25 shares of the oldest lot are rounded up.
    assert placed.tax == 7_450.45 and placed.limits[0].held and joint.cash_left >= 25_000


def test_without_the_cap_there_is_no_tax():
    universe = the_household()
    solution = solve(universe, wishes())
    assert solution.change.tax == orders(universe, wishes(), solution).tax == 0


@pytest.mark.shared_data
def test_the_command_line_gives_each_accounts_orders(command, tmp_path):
    prices, assets = meeting_files(tmp_path)
    (path := tmp_path / "problem.json").write_text(wishes(groups=CAP).to_json())
    words = ["orders", path, "--prices", *prices, "--assets", assets, "--holdings", *LISTS]
    words += ["--reserve", 25_000, "--min-order", 1_000]
    result = json.loads(command(*words, "--format", "json")[1])
    assert [each["kind"] for each in result["accounts"]] == ["taxable", "sheltered", "sheltered"]
    assert result["tax"] == 7_450.45
    assert result["harvest"] == {"assets": ["PFE", "UNH"], "sold": 17_954.3, "saving": 2_417.35}
    assert "The tax bill is 7,450.45 USD" in command(*words)[1]
