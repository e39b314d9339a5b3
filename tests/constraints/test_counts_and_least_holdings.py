"""Counts of holdings by group, and least holdings by asset."""

from itertools import product

import numpy as np
import pytest

from fuzzyport_core import (
    InfeasibleError,
    Universe,
    improve,
    solve,
)
from tests import reference
from tests.support import market_data, problem


def with_least_holdings(*least):
    returns, table, _ = market_data(5, assets=7, periods=40)
    return Universe.from_returns(returns, assets=table.assign(min_holding=least))


@pytest.mark.parametrize("risk", ["variance", "mad"])
def test_counts_per_group_and_least_holdings_per_asset_match_trying_every_subset(risk):
    universe = with_least_holdings(0.3, np.nan, 0.25, 0, np.nan, 0.4, 0.02)
    least, sectors = (
        universe.assets["min_holding"].fillna(0.1).to_numpy(),
        universe.assets["sector"],
    )
    groups = [
        {"column": "sector", "value": "Energy", "max_assets": 1},
        {"column": "sector", "value": "Health", "min_assets": 2},
    ]
    solution = solve(universe, problem("return", risk, groups=groups, min_holding=0.1))
    best = max(
        reference.best_max_min(
            universe, solution.to_dict(), lambda x, h=held: [x <= h, x >= least * h]
        )
        for held in map(np.array, product((0, 1), repeat=7))
        if held[sectors == "Energy"].sum() <= 1 and held[sectors == "Health"].sum() >= 2
    )
    assert solution.status == "optimal" and solution.score == pytest.approx(best, abs=1e-5)
    assert solution.to_dict()["limits"][1].items() >= {"min_assets": 2, "assets": 2}.items()


def test_the_column_alone_is_a_rule():
    universe = with_least_holdings(*[0.3] * 7)
    held = solve(universe, problem("variance")).weights[lambda w: w > 0]
    assert held.min() >= 0.3 - 1e-9


def test_a_count_that_cannot_be_met_is_named_and_one_in_the_way_is_offered():
    universe = with_least_holdings(*[np.nan] * 7)
    too_many = [{"column": "sector", "value": "Tech", "min_assets": 3}]
    with pytest.raises(InfeasibleError, match="Lower the least number of holdings in Tech to 2"):
        solve(universe, problem("return", groups=too_many))
    asked = problem("variance", groups=[{"column": "sector", "value": "Energy", "max_assets": 0}])
    (proposal,) = improve(universe, asked, solve(universe, asked), 0)
    assert proposal.problem.constraints.groups[0].max_assets == 1
