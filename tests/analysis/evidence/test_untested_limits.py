"""A limit counts as held only where the later period could have broken it."""

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import Universe, backtest, holdout, load_universe
from fuzzyport_core.analysis.evidence.holdout import can_confirm, equal_weights, measured
from fuzzyport_core.analysis.evidence.holdout_comparison import compare_holdouts
from fuzzyport_core.analysis.evidence.promises import in_a_sentence, promises, summary
from fuzzyport_core.criteria.base import CRITERIA
from fuzzyport_core.market import windows
from fuzzyport_core.notes import evidence
from fuzzyport_core.session.reporting import tables
from fuzzyport_core.session.state import tested
from tests.support import problem, random_universe

EASY = {"criterion": "volatility", "aspiration": 0.01, "limit": 5}
SCORE = {"criterion": "column", "column": "esg", "sense": "max", "aspiration": 95, "limit": 10}


def test_only_what_the_later_rows_decide_can_be_confirmed():
    universe = random_universe()
    fitted, later = windows.window(universe, 0, 60), windows.window(universe, 60, 90)
    x = equal_weights(universe)
    criteria = {name: kind(**kind.first_options(universe)) for name, kind in CRITERIA.items()}
    for name, criterion in criteria.items():
        figures = [
            measured(criterion, fitted, windows.history_alone(u), x) for u in (fitted, later)
        ]
        if None not in figures:
            assert can_confirm(criterion, fitted, later, x) == (figures[0] != figures[1]), name


def test_a_figure_from_the_tables_and_a_cap_on_purchases_are_not_tested():
    asked = problem(
        EASY,
        SCORE,
        bounds=[{"criterion": "entropy", "min": 0.1}],
        groups=[
            {"column": "sector", "value": "Tech", "max_assets": 2},
            {"column": "sector", "value": "Energy", "max": 1},
        ],
    )
    universe = random_universe()
    checked = holdout(universe, asked, 60)
    assert checked.held == (True, None)
    assert [limit and limit.held for limit in checked.limits] == [None, True, None]
    assert tables.holdout_limits(checked)["Held"].tolist() == ["not tested", "Yes", "not tested"]
    side_by_side = compare_holdouts({"Mine": (universe, asked)}, 60, None)
    assert side_by_side.at["Mine", "Its limits held"] == "2 of 5 (3 not tested)"
    assert backtest(universe, asked, 60, 15).limits_held == (1, None)
    promised = summary(promises(universe, problem(EASY, SCORE), 60), "month")
    assert (promised["As promised or better"] == "not tested").tolist() == 4 * [False] + 2 * [True]


def sliding():
    """Calm for four years, and then down by 2% every month: 6% a quarter, and 22% a year."""
    rng = np.random.default_rng(0)
    returns = np.vstack([rng.normal(0.005, 0.004, (48, 2)), np.full((12, 2), -0.02)])
    dates = pd.date_range("2015-01-31", periods=60, freq="ME")
    return Universe.from_returns(pd.DataFrame(returns, dates, ["A", "B"]))


@pytest.mark.parametrize("as_a_bound", [False, True])
def test_a_quarter_does_not_confirm_a_limit_on_a_years_loss(as_a_bound):
    loss = {"criterion": "bad_year"}
    asked = problem(EASY, bounds=[loss | {"max": 0.15}])
    if not as_a_bound:
        asked = problem(EASY, loss | {"aspiration": -0.1, "limit": 0.15})
    quarterly = backtest(sliding(), asked, 48, 3, expanding=True)
    assert (quarterly.limits[0] if as_a_bound else quarterly.limits_held[1]) is None
    assert [note.code for note in quarterly.findings] == ["not_tested", "track_broke"]
    in_the_report = tested.Tested.of(quarterly, "month", 48, 3, 0.001, True).broken
    assert "was not tested in any window. That takes" in in_the_report[0]
    for months, held in ((3, None), (10, False), (12, False)):
        checked = holdout(sliding(), asked, 48, months)
        assert (
            (checked.limits[0] and checked.limits[0].held) if as_a_bound else checked.held[1]
        ) is held
    calm = holdout(sliding(), asked, 36, 12)
    assert calm.limits[0].held if as_a_bound else calm.held[1]


def test_a_window_without_a_portfolio_is_not_among_those_that_held():
    asked = problem(EASY, bounds=[{"criterion": "return", "min": 0.0}])
    found = backtest(sliding(), asked, 6, 3)
    unsolved = sum(each.status == "unsolved" for each in found.rebalances)
    assert (unsolved, len(found.rebalances)) == (3, 18)
    assert found.limits_held == (15 / 18,)
    shown = tables.limits_table(asked.goals, found.rebalances).iloc[0, 1]
    assert shown == "15 of 18 windows (3 not tested)"
    assert evidence.not_tested("Volatility", 3, 18, False) in found.findings


def test_the_promise_of_a_return_is_checked_on_yearly_rows():
    universe = load_universe(example="asset_classes")
    asked = problem("volatility", min_weight=0.25)
    found = promises(universe, asked, 90)
    assert in_a_sentence(found).startswith("Over 8 years, tempered promised")
    delivered = found.years.query("measure == 0 and forecast == 'history'")["delivered"]
    assert delivered.tolist() == pytest.approx(universe.returns[90:].mean(axis=1).tolist())
