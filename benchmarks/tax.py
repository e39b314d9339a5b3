"""What tax and the smallest change add to a what-if, and how that grows with the lots."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks import data
from benchmarks.measure import Result, duration, timed, within
from benchmarks.risks import plain_problem, what_if_times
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


def taxed(plain: Problem, as_goal: bool) -> Problem:
    goals = [*plain.goals, {"criterion": "tax"}] if as_goal else plain.goals
    return plain.changed(goals=goals, tax=RATES, method=plain.method.changed(good_enough=0.02))


def cases() -> Iterator[tuple[str, Universe, Problem, float | None]]:
    """Each with its goal, which applies up to 100 held assets."""
    cap = {"groups": [{"column": "sector", "value": "Information Technology", "max": 0.2}]}
    wishes = plain_problem("growth", "bad_year", forecast={"name": "tempered"}, constraints=cap)
    yield "the household", the_household(), wishes, 5
    for held, goal in ((50, 5), (100, 5), (500, None)):
        label = f"5,000 lots in {held} of 500 assets"
        yield label, large(5_000, held), plain_problem("return", "volatility"), goal


def what_ifs() -> Iterator[Result]:
    # A slider's step each time.
    weights = np.exp(np.cumsum(np.random.default_rng(0).uniform(-0.25, 0.25, 21))).tolist()
    for label, universe, plain, goal in cases():
        steps = weights if goal else weights[:5]
        for as_goal, how in ((False, "rates"), (True, "a goal on `tax`")):
            times = what_if_times(universe, taxed(plain, as_goal), plain, steps)
            yield within(f"What-if with {how} and `good_enough`, {label}", times, "without", goal)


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
