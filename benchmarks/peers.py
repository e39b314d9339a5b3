"""Beside PyPortfolioOpt and skfolio."""

import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np
from pypfopt import EfficientFrontier
from skfolio import RiskMeasure
from skfolio.optimization import MeanRisk

from benchmarks import data
from benchmarks.measure import Result, agree, faster, in_turn
from fuzzyport_core import Problem, Solution, Universe, expected_returns, frontier, solve
from fuzzyport_core.account.account import Account
from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.position import Position
from fuzzyport_core.analysis.tradeoffs.frontier import Frontier

RISKS = {
    "variance": RiskMeasure.VARIANCE,
    "mad": RiskMeasure.MEAN_ABSOLUTE_DEVIATION,
    "cvar": RiskMeasure.CVAR,
}


def return_and(risk: str, **rest: object) -> Problem:
    return Problem.from_dict({"goals": [{"criterion": "return"}, {"criterion": risk}], **rest})


def new_settings(base: Problem, first: Solution, count: int) -> list[Problem]:
    """A new weight, level or τ each time, so that no stored answer could serve."""
    rng, gain = np.random.default_rng(0), first.goals[0]
    best, worst = np.ravel(gain.aspiration)[0], np.ravel(gain.limit)[0]
    changes = (
        lambda: base.with_goal(0, weight=rng.uniform(0.3, 3)),
        lambda: base.with_goal(0, aspiration=float(worst + rng.uniform(0.4, 1) * (best - worst))),
        lambda: base.changed(method=base.method.changed(tau=rng.uniform(0, 1))),
    )
    return [changes[k % 3]() for k in range(count)]


def what_ifs() -> Iterator[Result]:
    for universe, count, factor in ((data.thirty(), 45, 1), (data.sp457(), 15, 15)):
        held = tuple(Position(symbol=name, shares=100, price=50) for name in universe.names[:7])
        with_account = universe.with_account(
            Household.of(Account(positions=held, cash=5_000)), Choices()
        )
        for work, market, forecast in (
            ("return and variance", universe, "history"),
            ("the same with an account and `tempered`", with_account, "tempered"),
        ):
            yield faster(
                f"What-if, {work}, {len(universe.names)} assets",
                _what_if(market, forecast, count),
                "PyPortfolioOpt `efficient_risk`",
                factor,
            )


def _what_if(universe: Universe, forecast: str, count: int) -> tuple[float, float]:
    base = return_and("variance", method={"name": "compensatory"}, forecast={"name": forecast})
    means = expected_returns(universe, base)
    covariance = universe.periods_per_year * data.history(universe).cov()

    def peer(_: Problem, ours: Solution) -> None:
        optimiser = EfficientFrontier(means, covariance)
        optimiser.efficient_risk(float(np.sqrt(ours.goals[1].value)))
        agree("Return at this risk", ours.goals[0].value, float(means @ optimiser.weights), 1e-4)

    with warnings.catch_warnings(action="ignore"):
        return in_turn(
            new_settings(base, solve(universe, base), count), partial(solve, universe), peer
        )


def first_solves() -> Iterator[Result]:
    for risk in RISKS:
        name = {"mad": "MAD", "cvar": "CVaR"}.get(risk, risk)
        yield faster(
            f"First solve, return with {name}, 457", _first_solve(risk), "skfolio least risk", 3
        )


def _first_solve(risk: str) -> tuple[float, float]:
    asked = return_and(risk)

    def peer(universe: Universe, ours: Solution) -> None:
        weights = MeanRisk(risk_measure=RISKS[risk]).fit(data.history(universe)).weights_
        least = asked.goals[1].criterion.formula(universe).value(weights)
        agree(f"Least {risk}", np.ravel(ours.goals[1].aspiration)[0], least, 1e-4 * least)

    with warnings.catch_warnings(action="ignore"):
        # Each universe is new, so nothing is cached.
        return in_turn(
            [data.sp457() for _ in range(5)], lambda universe: solve(universe, asked), peer
        )


def fronts() -> Iterator[Result]:
    def peer(universe: Universe, ours: Frontier) -> None:
        returns = data.history(universe)
        # The same 50 returns, so that the variances can be compared point by point.
        targets = ours.values[:, 0] / 52 * (1 - 1e-9)
        weights = MeanRisk(min_return=targets).fit(returns).weights_
        for own, theirs in zip(ours.values[:, 1], 52 * (returns @ weights.T).var(), strict=True):
            agree("Variance on the front", own, theirs, 1e-3 * theirs)

    with warnings.catch_warnings(action="ignore"):
        times = in_turn(
            [data.sp457()], lambda universe: frontier(universe, return_and("variance")), peer
        )
    yield faster("50-point mean-variance front, 457", times, "skfolio", 50)
