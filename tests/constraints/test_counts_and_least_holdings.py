"""The pay-off table, counts and least holdings by asset, and the credibilistic variance."""

from itertools import product

import numpy as np
import pytest

from fuzzyport_core import (
    InfeasibleError,
    Universe,
    adopt,
    improve,
    load_universe,
    preset,
    scenarios,
    solve,
)
from fuzzyport_core.analysis.evidence.contest import contest, scenario_entries
from fuzzyport_core.analysis.tradeoffs.scenarios import PLAIN_MODEL
from fuzzyport_core.criteria.return_to_variance import TriangleVariance
from fuzzyport_core.forecast.estimates import Triangles, triangles
from fuzzyport_core.model.examples import EXAMPLES
from tests import reference
from tests.support import market_data, problem

NATH, ARYANEZHAD = EXAMPLES[1], EXAMPLES[3]


def test_naths_table_3_and_adopting_its_rows():
    universe = load_universe(example="nath")
    solution = solve(universe, NATH.problem)
    table = np.array(solution.to_dict()["payoff"])
    printed = [
        [3.51, 1.14, 7, 3.18],
        [2.54, 4.06, 5, 2.76],
        [1.57, 0.69, 60, 1.98],
        [1.57, 0.69, 60, 1.98],
    ]
    # The table of assets has each one's shortfall summed over 36 months.
    assert table / [1, 1, 1, 36] == pytest.approx(np.array(printed), abs=0.005)
    for row in solution.payoff:
        adopted = solve(universe, adopt(NATH.problem, solution, row))
        assert [goal.value for goal in adopted.goals] == pytest.approx(row, abs=1e-4)
        assert "payoff" not in adopted.to_dict()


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


@pytest.mark.parametrize("corners", [(0, 1, 2), (-0.3, 1, 3.4), (-0.22, 2.7, 4.31), (1, 1, 2)])
def test_the_credibilistic_variance_is_its_integral(corners):
    low, peak, high = corners
    mean, values = (low + 2 * peak + high) / 4, np.linspace(low, high, 4001)
    membership = np.interp(values, [low - 1e-9, peak, high], [0, 1, 0])
    squares = (values - mean) ** 2
    steps = np.linspace(0, squares.max(), 4001)
    credibilities = [
        (membership[squares >= r].max(initial=0) + 1 - membership[squares < r].max(initial=0)) / 2
        for r in steps
    ]
    formula = TriangleVariance(Triangles(*np.array([[low], [peak], [0], [high]], dtype=float)))
    assert formula.value(np.ones(1)) == pytest.approx(np.trapezoid(credibilities, steps), rel=3e-3)


def test_aryanezhads_floor_is_met_on_the_variance_and_only_missed_on_its_bound():
    universe, asked = load_universe(example="aryanezhad"), ARYANEZHAD.problem
    corners = triangles(universe, "return")

    def floored(ratio, variance="credibilistic"):
        floor = {"ratio": ratio, "variance": variance}
        rules = asked.constraints.changed(min_return_to_variance=floor)
        x = solve(universe, asked.changed(constraints=rules)).weights.to_numpy()
        mean = (corners.low + 2 * corners.mean + corners.high) @ x / 4
        return mean / TriangleVariance(corners).value(x)

    free = floored(0)
    assert floored(0.9) == pytest.approx(free, abs=1e-4) and free == pytest.approx(2.6, abs=0.3)
    assert floored(3.0) == pytest.approx(3.0, abs=1e-4)
    with pytest.raises(InfeasibleError, match=r"to 0\.6"):
        floored(0.9, "bound")
    with pytest.raises(InfeasibleError, match=r"to 3\.53"):
        floored(9)


def test_scenarios_are_fitted_on_the_earlier_rows_and_compared_on_the_later():
    returns, table, market = market_data(1, periods=80)
    universe = Universe.from_returns(returns, assets=table, market=market)
    earlier = Universe.from_returns(returns[:60], assets=table, market=market[:60])
    asked, pairs = preset("kazemi", universe), [(0.6, 0.7), (0.5, 0.9)]
    found = contest(scenario_entries(universe, asked, pairs, 60), 60, 12)
    assert list(found.index[2:]) == [PLAIN_MODEL, "Equal weight"]
    for name, solution in scenarios(earlier, asked, pairs).items():
        later = returns[60:72] @ solution.weights
        shown = [float(found.at[name, column].split("%")[0]) for column in ("Return", "Beta")]
        beta = np.polyfit(market[60:72], later, 1)[0]
        assert shown == pytest.approx([1200 * later.mean(), beta], rel=0.006, abs=0.006)
