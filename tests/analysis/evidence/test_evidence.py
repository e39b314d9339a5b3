import json

import joblib
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster, get_task_stream
from skfolio.model_selection import WalkForward, cross_val_predict
from skfolio.optimization import MeanRisk

from fuzzyport_core import (
    InfeasibleError,
    InputError,
    Universe,
    backtest,
    holdout,
    preset,
    stability,
)
from fuzzyport_core.cli import main
from tests.support import market_data, problem, random_universe

MEAN_VARIANCE = problem("return", "variance")


def weights_of(tested):
    return pd.DataFrame({each.date: each.weights for each in tested.rebalances}).T


def priced(change_after=None):
    """Prices, dividends and a market, with everything after a date scrambled."""
    returns, _, market = market_data(assets=5, periods=72)
    rng = np.random.default_rng(1)
    paid = pd.DataFrame(rng.uniform(0.1, 0.6, returns.shape), returns.index, returns.columns)[::3]
    if change_after:
        for frame in (returns, market, paid):
            later = frame.index > change_after
            frame[later] = rng.permutation(frame[later].to_numpy()) * 2
    prices = 50 * (1 + returns).cumprod()
    return Universe.from_prices(
        prices, market=(1 + market).cumprod(), dividends=paid, closes=1.1 * prices
    )


@pytest.mark.slow
@pytest.mark.parametrize("expanding", [False, True])
@pytest.mark.parametrize("model", ["nath", "jana_4", "kazemi", "aryanezhad"])
def test_later_data_changes_no_earlier_weight(model, expanding):
    date, asked = "2009-01-31", preset(model, priced())
    real, changed = (
        weights_of(backtest(priced(after), asked, 36, 6, expanding=expanding))
        for after in (None, date)
    )
    assert len(real[:date]) == 3
    pd.testing.assert_frame_equal(real[:date], changed[:date], check_exact=True)
    assert (real - changed).iloc[3:].abs().max(axis=1).min() > 1e-3


def test_wealth_and_costs_match_a_worked_example():
    """Fit on two rows, hold the better asset at 75% for two, and pay 1% on every trade.

    A is better first. 100 pays 1 to be invested: 74.25 in A and 24.75 in B. They become 81.675 and
    24.75, then 65.34 and 29.7, which is 95.04 with 68.75% in A. Now B is better. Moving 43.75% out
    of A and into B trades 87.5%, and costs 0.8316. The 94.2084 left earns 25% of 4% and 75% of -8%.
    """
    returns = pd.DataFrame({"A": [0.02, 0.04, 0.1, -0.2, 0.04], "B": [0.01, 0.0, 0.0, 0.2, -0.08]})
    tested = backtest(
        Universe.from_returns(returns, 12), problem("return", max_weight=0.75), 2, 2, cost=0.01
    )
    wealth = 100 * (1 + tested.returns["portfolio"]).cumprod()
    assert wealth.tolist() == pytest.approx([106.425, 95.04, 94.2084 * 0.95])
    summary = tested.summary.loc["portfolio"]
    assert summary["turnover"] == pytest.approx(0.4375 * 4)
    assert summary["max_drawdown"] == pytest.approx(1 - 94.2084 * 0.95 / 106.425)
    assert tested.returns["equal_weight"].iloc[0] == pytest.approx(0.99 * 1.05 - 1)


def test_least_variance_matches_skfolios_walk_forward(sample):
    tested = backtest(sample, problem("variance"), 504, 252)
    theirs = cross_val_predict(
        MeanRisk(), sample.returns, cv=WalkForward(train_size=504, test_size=252, reduce_test=True)
    )
    np.testing.assert_allclose(weights_of(tested), [each.weights for each in theirs], atol=1e-3)
    np.testing.assert_allclose(
        tested.returns["least_variance"], tested.returns["portfolio"], atol=1e-9
    )
    assert tested.rebalances[0].date == str(sample.returns.index[503].date())


def test_an_unsolved_window_keeps_the_previous_weights_and_is_reported():
    returns = market_data(assets=4, periods=48)[0]
    returns[24:36] *= 5
    asked = problem("return", bounds=[{"criterion": "volatility", "max": 0.25}])
    tested = backtest(Universe.from_returns(returns), asked, 12, 12)
    assert [each.status for each in tested.rebalances] == ["optimal", "optimal", "unsolved"]
    assert tested.rebalances[2].weights.equals(tested.rebalances[1].weights)
    assert tested.notes[0].startswith("1 of 3 windows could not be solved")
    with pytest.raises(InfeasibleError, match="No window could be solved"):
        backtest(Universe.from_returns(returns), problem("return", max_weight=0.1), 12, 12)


def test_turnover_is_measured_from_the_drifted_weights():
    asked = problem("return", bounds=[{"criterion": "turnover", "max": 0.1}])
    summary = backtest(random_universe(periods=84), asked, 24, 12).summary
    assert summary.at["portfolio", "turnover"] == pytest.approx(4 * 0.1 / 5, abs=1e-6)


def test_how_often_limits_held_is_counted_on_the_following_periods():
    universe = random_universe()
    tested = backtest(
        universe,
        problem({"criterion": "return", "aspiration": 0.3, "limit": 0.15}, "variance"),
        30,
        12,
    )
    later = [
        12 * (universe.returns[30 + 12 * k :][:12] @ r.weights).mean()
        for k, r in enumerate(tested.rebalances)
    ]
    assert 0 < tested.limits_held[0] == np.mean(np.array(later) >= 0.15) < 1


def test_hindsight_is_owned_up_to(sample):
    notes = " ".join(backtest(sample, preset("kazemi", sample), 2000, 500).notes)
    assert (
        "dividend yield are fixed" in notes and "carry hindsight" in notes and "flatters" in notes
    )
    assert "hindsight" not in " ".join(backtest(priced(), preset("kazemi", priced()), 60, 12).notes)


def test_the_holdout_check():
    universe = priced()
    asked = preset("kazemi", universe)
    checked = holdout(universe, asked, "2009-12-31")
    x, later = checked.solution.weights, universe.returns["2010":]
    assert x.equals(holdout(priced("2009-12-31"), asked, 59).solution.weights)
    paid = universe.dividends["2010":].sum() / universe.closes.loc["2009-12-31"]
    beta = np.polyfit(universe.market["2010":], later @ x, 1)[0]
    assert checked.delivered == pytest.approx((12 * (later @ x).mean(), beta, paid @ x))


def test_a_fixed_yield_is_not_passed_off_as_delivered(sample):
    assert holdout(sample, problem("return", "dividend_yield"), "2021-12-31").delivered[1] is None


def test_stability_is_seeded_and_tells_a_clear_choice_from_a_close_one():
    noise = np.random.default_rng(0).normal(0, 0.02, (120, 3))
    returns = pd.DataFrame(
        noise - noise.mean(axis=0) + [0.05, 0.001, 0], columns=["Clear", "Close", "Rival"]
    )
    universe, asked = Universe.from_returns(returns, 12), problem("return", max_weight=0.5)
    found = stability(universe, asked, 60)
    assert found.table.loc["Clear"].tolist() == [0.5, 0.5, 0.5, 0.5, 1]
    assert 0.3 < found.table.at["Close", "held"] < 0.9 and found.table.at["Close", "low"] == 0
    assert found.weights.equals(stability(universe, asked, 60).weights)
    assert not found.weights.equals(stability(universe, asked, 60, seed=1).weights)


def test_a_raising_progress_stops_the_work():
    seen = []

    def stop(share, what):
        seen.append(what)
        if len(seen) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        stability(random_universe(), MEAN_VARIANCE, 500, progress=stop)
    assert seen[-1] == "resample 3 of 500"


@pytest.mark.slow
def test_a_dask_cluster_takes_the_work_unchanged():
    universe = random_universe()

    def both():
        return weights_of(backtest(universe, MEAN_VARIANCE, 36, 12)), stability(
            universe, MEAN_VARIANCE, 6
        ).weights

    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with (
        LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster,
        Client(cluster),
        get_task_stream() as tasks,
        joblib.parallel_config(backend="dask"),
    ):
        on_cluster = both()
    assert len(tasks.data) >= 2
    for there, here in zip(on_cluster, both(), strict=True):
        pd.testing.assert_frame_equal(there, here, atol=1e-7)


def test_the_backtest_and_frontier_commands(tmp_path, capfd):
    (tmp_path / "problem.json").write_text(MEAN_VARIANCE.to_json())

    def run(command, *flags):
        assert (
            main(
                [
                    command,
                    str(tmp_path / "problem.json"),
                    "--sample",
                    "--resample",
                    "monthly",
                    *flags,
                ]
            )
            == 0
        )
        return capfd.readouterr().out

    sizes = ("--train", "60", "--test", "24")
    result = json.loads(run("backtest", *sizes, "--format", "json"))
    assert [each["date"] for each in result["rebalances"]] == [
        "2018-01-31",
        "2020-01-31",
        "2022-01-31",
    ]
    assert next(iter(result["returns"]["equal_weight"])) == "2018-02-28"
    assert "Sharpe ratio" in run("backtest", *sizes)
    assert run("backtest", *sizes, "--format", "csv").startswith("date,portfolio,equal_weight")
    points = json.loads(run("frontier", "--points", "5", "--format", "json"))["points"]
    assert len(points) == 5 and points[-1]["weights"]["AMD"] == 1
    assert "AMD 100%" in run("frontier") and run("frontier", "--format", "csv").count("\n") == 51


@pytest.mark.parametrize("settings", [(1, 1), (90, 1), (30, 0), (30, 1, 1.0)])
def test_bad_backtest_settings_are_refused(settings):
    with pytest.raises(InputError):
        backtest(random_universe(), MEAN_VARIANCE, *settings)


def test_a_backtest_tells_when_its_windows_are_too_short_for_a_goal():
    asked = problem({"criterion": "return", "months": 48}, "cvar")
    notes = " ".join(backtest(random_universe(), asked, 30, 30).notes)
    assert "it uses all 30 periods in place of 48" in notes
    assert "of 30 periods, the worst one or two decide it" in notes
