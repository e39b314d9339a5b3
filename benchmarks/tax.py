"""What tax and the smallest change add to a what-if, and how that grows with the lots."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks import data
from benchmarks.measure import Disagreement, Result, duration, in_turn, timed, within
from fuzzyport_core import Problem, Universe, orders, solve
from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from tests.households import DAY, account, the_household

RATES = {"rate": 0.15, "short_rate": 0.24}


def large(lots: int, held: int = 500) -> Universe:
    """500 assets over five years of days, in one taxable account."""
    rng, returns = np.random.default_rng(0), data.factor_model(500, 1260, 252)[0]
    table = returns.iloc[:0].T.assign(last_price=50.0)
    own = {
        name: [
            (
                shares,
                50 * shares * rng.uniform(0.2, 1.2),
                DAY.replace(year=rng.integers(2010, 2027)),
            )
            for shares in rng.integers(10, 100, lots // held).tolist()
        ]
        for name in returns.columns[:held]
    }
    accounts = Household.of(account("taxable", 10_000, table["last_price"], **own))
    return Universe.from_returns(returns, 252, assets=table).with_account(accounts, Choices())


def plain_problem(*goals: str, **rest: object) -> Problem:
    written = [{"criterion": name} for name in goals]
    return Problem.from_dict({"goals": written, "method": {"name": "weighted_max_min"}, **rest})


def taxed(plain: Problem, as_goal: bool) -> Problem:
    goals = [*plain.goals, {"criterion": "tax"}] if as_goal else plain.goals
    return plain.changed(goals=goals, tax=RATES, method=plain.method.changed(good_enough=0.02))


def proven(universe: Universe, problem: Problem) -> None:
    if (status := solve(universe, problem).status) != "optimal":
        raise Disagreement(f"A what-if with tax has the status {status}.")


def what_if_times(universe: Universe, plain: Problem, as_goal: bool) -> tuple[float, float]:
    """A goal's weight moves by a slider's step each time."""
    ours = taxed(plain, as_goal)
    proven(universe, ours)
    proven(universe, plain)
    weights = np.exp(np.cumsum(np.random.default_rng(0).uniform(-0.25, 0.25, 21))).tolist()
    return in_turn(
        [(ours.with_goal(0, weight=each), plain.with_goal(0, weight=each)) for each in weights],
        lambda pair: proven(universe, pair[0]),
        lambda pair, _: proven(universe, pair[1]),
    )


def cases() -> Iterator[tuple[str, Universe, Problem]]:
    cap = {"groups": [{"column": "sector", "value": "Information Technology", "max": 0.2}]}
    wishes = plain_problem("growth", "bad_year", forecast={"name": "tempered"}, constraints=cap)
    yield "the household", the_household(), wishes
    for held in (50, 500):
        label = f"5,000 lots in {held} of 500 assets"
        yield label, large(5_000, held), plain_problem("return", "volatility")


def what_ifs() -> Iterator[Result]:
    for label, universe, plain in cases():
        for as_goal, how in ((False, "rates"), (True, "a goal on `tax`")):
            times = what_if_times(universe, plain, as_goal)
            yield within(f"What-if with {how} and `good_enough`, {label}", times, "without", 5)


def growth() -> Iterator[Result]:
    def advise(lots: int) -> None:
        universe, problem = large(lots), taxed(plain_problem("return", "volatility"), True)
        orders(universe, problem, solve(universe, problem))

    seconds, peaks = [], []
    for work in (partial(advise, 50_000), partial(advise, 5_000)):
        seconds.append(timed(work)[0])
        tracemalloc.start()
        work()
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    ratios = seconds[0] / seconds[1], peaks[0] / peaks[1]
    yield Result(
        "From 50,000 lots in 500 assets to the orders",
        f"{duration(seconds[0])}, {peaks[0]:.0f} MB",
        f"5,000 lots, {duration(seconds[1])}, {peaks[1]:.0f} MB",
        f"{ratios[0]:.1f}×, {ratios[1]:.1f}×",
        "within 10×",
        max(ratios) <= 10,
    )
