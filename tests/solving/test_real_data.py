"""Presets and seeded mixes of goals and methods, on real daily and monthly data."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import Universe, preset, solve
from fuzzyport_core.criteria.base import CRITERIA
from fuzzyport_core.model.presets import PRESETS
from tests.solving.test_properties import assert_matches_many_starts
from tests.support import BUNDLED, METHODS, SHARED_DATA, problem

DATA = [
    pytest.param(source, resample, marks=marks, id=f"{source} {resample or 'daily'}")
    for source, marks in (("sample", ()), ("us30", pytest.mark.shared_data))
    for resample in (None, "monthly")
]


@cache
def real(source, resample):
    folder = BUNDLED / "sample" if source == "sample" else SHARED_DATA / "us30"
    prices, market, table = (
        pd.read_csv(folder / f"{name}.csv", index_col=0) for name in ("prices", "market", "assets")
    )
    table["current_weight"] = 1 / len(table)
    paid = None
    if source == "us30":
        paid = pd.read_csv(folder / "dividends.csv").pivot_table(
            "dividend", "date", "ticker", "sum"
        )
    return Universe.from_prices(
        prices, assets=table, market=market, dividends=paid, resample=resample
    )


@pytest.mark.parametrize(("source", "resample"), DATA)
@pytest.mark.parametrize("name", PRESETS)
def test_presets_start_from_a_sensible_portfolio(source, resample, name):
    universe = real(source, resample)
    solution = solve(universe, preset(name, universe))
    assert solution.status == ("local" if name in ("jana_1", "jana_2", "aryanezhad") else "optimal")
    assert solution.weights.max() <= 0.2
    assert 0.4 < solution.score < 1


@pytest.mark.slow
@pytest.mark.parametrize(("source", "resample"), DATA)
@pytest.mark.parametrize("seed", range(6))
def test_no_mix_ends_in_a_solver_error(source, resample, seed):
    """Across the seeds, every criterion and every method takes part."""
    names = np.random.default_rng(len(source) + len(resample or "")).permutation(
        sorted(set(CRITERIA) - {"tax"})
    )
    column = {"criterion": "column", "column": "current_weight", "sense": "max"}
    goals = [column if name == "column" else str(name) for name in names[seed::6]]
    solution = solve(
        real(source, resample), problem(*goals, method=METHODS[seed % 5], max_weight=0.25)
    )
    assert solution.status in ("optimal", "local")
    searched = ["skewness", "risk_concentration"] + ["sharpe_ratio"] * (seed % 5 in (2, 4))
    assert solution.status == "optimal" or any(name in goals for name in searched)
    assert solution.weights.sum() == pytest.approx(1, abs=1e-9)


@pytest.mark.slow
@pytest.mark.shared_data
@pytest.mark.parametrize("model", ["jana_1", "jana_2"])
def test_skewness_on_us30_matches_a_200_start_search(model):
    assert_matches_many_starts(real("us30", "monthly"), model)


def test_nath_runs_without_dividends():
    universe = Universe.from_returns(real("sample", "monthly").returns)
    asked = preset("nath", universe)
    assert [goal.criterion.name for goal in asked.goals] == ["return", "return", "semi_deviation"]
    assert solve(universe, asked).status == "optimal"
