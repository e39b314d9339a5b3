import json

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import InputError, Universe, load_universe, solve
from fuzzyport_core.analysis.plan.bad_times import risk_shares, worst_stretches
from fuzzyport_core.analysis.plan.crash_years import crash_years
from fuzzyport_core.model.examples import EXAMPLES
from tests.support import ROOT, random_universe


def test_stocks_worst_stretches_since_1928():
    universe = load_universe(example="asset_classes")
    assert universe.returns.shape == (98, 4) and universe.periods_per_year == 1
    stocks, bills = np.eye(4)[[0, 3]]
    found = worst_stretches(universe, {"stocks": stocks, "bills": bills})
    assert [(each.first, each.last) for each in found] == [
        ("1929", "1932"),
        ("2000", "2002"),
        ("2008", "2008"),
        ("1973", "1974"),
    ]
    depression = found[0].replays
    assert depression["stocks"].change == pytest.approx(0.917 * 0.7488 * 0.5616 * 0.9136 - 1)
    assert (depression["stocks"].recovery, depression["bills"].recovery) == (4, 0)


def test_each_portfolio_brings_its_own_worst_and_a_fall_may_not_be_over():
    rows = pd.DataFrame({"A": [-0.5, 1, 0, 0], "B": [0, 0, -0.2, 0.1]})
    found = worst_stretches(Universe.from_returns(rows, 2), {"A": np.eye(2)[0], "B": np.eye(2)[1]})
    replays = [[(r.change, r.recovery) for r in each.replays.values()] for each in found]
    assert replays == [[(pytest.approx(-0.5), 0.5), (0, 0)], [(0, 0), (pytest.approx(-0.2), None)]]


def test_2008_and_2022_come_from_the_history_or_else_through_the_mix():
    dates = pd.date_range("2007-06-30", "2023-06-30", freq="ME")
    steps = np.random.default_rng(0).normal(size=(len(dates), 2)) * [0.045, 0.02]
    prices = pd.DataFrame(np.exp(steps.cumsum(axis=0)), dates, ["SPY", "IEF"])
    x, yearly = np.array([0.6, 0.3]), prices.resample("YE").last().pct_change()
    own = [yearly.loc[f"{year}-12-31"] @ x for year in (2008, 2022)]
    found = crash_years(Universe.from_prices(prices), x)
    assert [(each.change, each.estimated) for each in found] == [
        (pytest.approx(change), False) for change in own
    ]

    bonds = 0.014 + 0.9 * ((0.201 - 0.0344) / 2 - 0.014)
    early, late = crash_years(Universe.from_prices(prices["2008-02":]), x)
    assert early.estimated and early.change == pytest.approx(0.6 * -0.3655 + 0.3 * bonds)
    assert not late.estimated and late.change == pytest.approx(own[1])
    assert crash_years(Universe.from_prices(prices[:"2022-11"]), x)[1].estimated

    prices.loc[:"2012", "IEF"] = np.nan
    young = Universe.from_prices(prices)
    stocks = yearly.at[pd.Timestamp("2008-12-31"), "SPY"]
    assert crash_years(young, x)[0].change == pytest.approx(0.6 * stocks + 0.3 * bonds)
    assert not crash_years(young, np.array([1.0, 0]))[0].estimated


def test_a_share_of_the_risk_is_how_much_volatility_leans_on_the_asset():
    universe, x = random_universe(assets=4), np.array([0.5, 0.3, 0.2, 0])

    def volatility(weights):
        return np.log((universe.returns @ weights).std())

    leanings = [(volatility(x * (1 + 1e-6 * unit)) - volatility(x)) / 1e-6 for unit in np.eye(4)]
    assert risk_shares(universe, x).tolist() == pytest.approx(leanings, abs=1e-5)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.preset)
def test_a_papers_example_goes_by_its_presets_name(example, command, tmp_path):
    (path := tmp_path / "problem.json").write_text(example.problem.to_json(), "utf-8")
    code, out, _ = command("solve", path, "--example", example.preset, "--format", "json")
    expected = solve(example.dataset.universe(example.selection), example.problem)
    assert code == 0 and json.loads(out)["score"] == pytest.approx(expected.score)


def test_an_unknown_example_suggests_the_nearest(command):
    code, _, error = command("solve", ROOT / "docs" / "problem.json", "--example", "asset_class")
    assert code == 2 and "Did you mean 'asset_classes'" in error
    with pytest.raises(InputError, match="not several"):
        load_universe(example="islam", sample=True)
