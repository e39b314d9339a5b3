import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import InfeasibleError, InputError, Universe, load_universe, solve
from tests.support import BUNDLED, ROOT, market_data, problem, random_universe

UNIVERSE = random_universe(assets=30)


def sector(name, **ends):
    return {"column": "sector", "value": name, **ends}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("constraints", "said", "unsaid"),
    [
        ({"max_weight": 0.02}, ["30 assets capped at 2% add up to only 60%", "to 3.34%"], []),
        ({"min_weight": 0.05}, ["30 assets of at least 5% add up to 150%", "to 3.33%"], []),
        (
            {"max_weight": 0.2, "max_assets": 3, "min_holding": 0.01},
            ["3 assets capped at 20% add up to only 60%", "number of holdings to 5"],
            ["least holding"],
        ),
        ({"min_assets": 31}, ["the data has 30 assets", "holdings to 30"], []),
        ({"min_assets": 5, "max_assets": 4}, ["(5) and", "(4) contradict"], []),
        ({"min_assets": 6, "min_holding": 0.2}, ["6 assets of at least 20% add up to 120%"], []),
        (
            {
                "max_weight": 0.5,
                "groups": [
                    sector("Energy", min=0.7),
                    sector("Tech", max=0.9),
                    sector("Health", min=0.4),
                ],
            },
            ["weight in Energy (70%)", "weight in Health (40%)", "weight in Energy to 60%"],
            ["Tech", "cap"],
        ),
        (
            {"bounds": [{"criterion": "volatility", "max": 0.01}]},
            ["Raise the ceiling on volatility"],
            [],
        ),
        ({"fixed_cost_budget": 0.5}, ["Raise the fixed-cost budget to 1."], []),
    ],
)
def test_a_smallest_conflict_is_named_with_its_numbers(constraints, said, unsaid):
    with pytest.raises(InfeasibleError) as caught:
        solve(UNIVERSE, problem("return", "variance", **constraints))
    assert [text for text in said if text not in str(caught.value)] == []
    assert [text for text in unsaid if text in str(caught.value)] == []


def test_the_suggested_level_does_work():
    def capped(level):
        return solve(
            UNIVERSE, problem("return", bounds=[{"criterion": "volatility", "max": level}])
        )

    with pytest.raises(InfeasibleError) as caught:
        capped(0.01)
    suggested = float(str(caught.value).rpartition(" to ")[2].rstrip("%.")) / 100
    assert capped(suggested).status == "optimal"
    with pytest.raises(InfeasibleError):
        capped(0.98 * suggested)


@pytest.mark.slow
def test_aryanezhads_floor_is_out_of_reach_on_its_own_data():
    floor = {"ratio": 0.9, "variance": "bound"}
    asked = problem("possible_return", max_weight=0.25, min_return_to_variance=floor)
    with pytest.raises(InfeasibleError, match=r"The search found no .* floor to 0\.6[45]"):
        solve(load_universe(assets=BUNDLED / "aryanezhad" / "assets.csv"), asked)


def test_the_return_to_variance_floor_binds():
    x = solve(UNIVERSE, problem("return", min_return_to_variance={"ratio": 12})).weights
    series = UNIVERSE.returns @ x
    assert series.mean() / series.var() == pytest.approx(12, rel=1e-6)


def test_columns_set_bounds_per_asset():
    returns = market_data(assets=3)[0]
    best, middle, worst = returns.mean().sort_values(ascending=False).index
    table = pd.DataFrame({"max_weight": {best: 0.6}, "min_weight": {worst: 0.15}})
    weights = solve(
        Universe.from_returns(returns, assets=table), problem("return", max_weight=0.3)
    ).weights
    assert weights[[best, middle, worst]].tolist() == pytest.approx([0.6, 0.25, 0.15])


def test_a_count_of_holdings_is_not_met_with_dust():
    weights = solve(UNIVERSE, problem("return", min_assets=4)).weights
    np.testing.assert_allclose(np.sort(weights[weights > 0]), [0.001, 0.001, 0.001, 0.997])


def test_a_bound_on_entropy_survives_the_removal_of_dust():
    solution = solve(
        random_universe(assets=150),
        problem("return", bounds=[{"criterion": "entropy", "min": 1.0}]),
    )
    held = solution.weights[solution.weights > 0]
    assert held.min() >= 1e-6
    assert -(held * np.log(held)).sum() >= 1 - 1e-6


@pytest.mark.parametrize(
    ("constraints", "suggestion"),
    [
        ({"groups": [sector("Enrgy", max=0.2)]}, "Energy"),
        ({"groups": [{"column": "sectr", "value": "Energy", "max": 0.2}]}, "sector"),
        ({"bounds": [{"criterion": "column", "column": "ESG", "min": 50}]}, "esg"),
    ],
)
def test_unknown_names_suggest_the_nearest(constraints, suggestion):
    with pytest.raises(InputError, match=f"Did you mean '{suggestion}'"):
        solve(UNIVERSE, problem("return", **constraints))


def test_a_misprinted_covariance_is_refused_by_cell():
    printed = pd.read_csv(ROOT / "tests" / "cases" / "islam-covariance-as-printed.csv", index_col=0)
    returns = pd.read_csv(BUNDLED / "islam" / "returns.csv", index_col=0)
    with pytest.raises(InputError, match=r"not symmetric: row \w+, column \w+ is .*0\.014144"):
        Universe.from_returns(returns, covariance=printed)
    with pytest.raises(InputError, match="not positive semi-definite"):
        Universe.from_returns(returns, covariance=(printed + printed.T) / 2)


def test_a_least_weight_meant_as_a_least_holding_points_to_that(sample):
    with pytest.raises(InfeasibleError, match=r"add up to 180%.*set the least holding instead"):
        solve(sample, problem("return", min_weight=0.1))
