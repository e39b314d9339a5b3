"""Backtests beside skfolio's walk-forward, and resamples beside one solve."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from statistics import median

from skfolio import RiskMeasure
from skfolio.model_selection import WalkForward, cross_val_predict
from skfolio.optimization import MeanRisk

from benchmarks import data
from benchmarks.measure import Result, agree, duration, faster, in_turn, timed
from benchmarks.peers import return_and
from benchmarks.rules import warm_up
from fuzzyport_core import Universe, backtest, solve, stability
from fuzzyport_core.analysis.evidence.backtest import Backtest

TRAIN, TEST = 756, 63
RISKS = {
    "volatility": ("volatility", RiskMeasure.STANDARD_DEVIATION),
    "cvar": ("CVaR", RiskMeasure.CVAR),
    "max_drawdown": ("drawdown", RiskMeasure.MAX_DRAWDOWN),
}


def backtests() -> Iterator[Result]:
    warm_up()
    for risk, (label, measure) in RISKS.items():
        ours = partial(backtest, problem=return_and(risk), train=TRAIN, test=TEST)
        with warnings.catch_warnings(action="ignore"):
            times = in_turn([data.thirty() for _ in range(3)], ours, partial(_walk, measure))
        yield faster(f"Backtest, return with {label}, 30", times, "skfolio least risk", 1)


def _walk(measure: RiskMeasure, universe: Universe, ours: Backtest) -> None:
    windows = WalkForward(TEST, TRAIN, reduce_test=True)
    theirs = cross_val_predict(MeanRisk(risk_measure=measure), data.history(universe), cv=windows)
    agree(
        "The windows proven",
        sum(each.status == "optimal" for each in ours.rebalances),
        len(theirs),
        0,
    )


def resamples() -> Iterator[Result]:
    warm_up()
    universe = Universe.from_returns(data.history(data.thirty()).iloc[:, :10], 252)
    bound = {"criterion": "max_drawdown", "max": 0.3}
    asked = return_and("volatility", constraints={"bounds": [bound]})
    first = median(timed(solve, replace(universe), asked)[0] for _ in range(7))
    all_of_them = median(timed(stability, replace(universe), asked)[0] for _ in range(3))
    yield Result(
        "100 resamples with a drawdown bound, 10",
        duration(all_of_them),
        f"one first solve, {duration(first)}",
        f"{all_of_them / first:.0f}×",
    )
