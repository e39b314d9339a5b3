import numpy as np
import pytest

from fuzzyport_core import (
    Universe,
    preset,
    scenarios,
)
from fuzzyport_core.analysis.evidence.holdout_comparison import compare_holdouts, scenario_entries
from fuzzyport_core.analysis.tradeoffs.scenarios import PLAIN_MODEL
from tests.support import market_data


def test_scenarios_are_fitted_on_the_earlier_rows_and_compared_on_the_later():
    returns, table, market = market_data(1, periods=80)
    universe = Universe.from_returns(returns, assets=table, market=market)
    earlier = Universe.from_returns(returns[:60], assets=table, market=market[:60])
    asked, pairs = preset("kazemi", universe), [(0.6, 0.7), (0.5, 0.9)]
    found = compare_holdouts(scenario_entries(universe, asked, pairs, 60), 60, 12)
    assert list(found.index[2:]) == [PLAIN_MODEL, "Equal weight"]
    for name, solution in scenarios(earlier, asked, pairs).items():
        later = returns[60:72] @ solution.weights
        shown = [float(found.at[name, column].split("%")[0]) for column in ("Return", "Beta")]
        beta = np.polyfit(market[60:72], later, 1)[0]
        assert shown == pytest.approx([1200 * later.mean(), beta], rel=0.006, abs=0.006)
