"""A what-if under a limit that counts what funds hold, beside one under a limit that does not."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import median

import numpy as np
import pandas as pd

from benchmarks import data
from benchmarks.measure import Result, agree, timed, within
from fuzzyport_core import Problem, Universe, solve
from fuzzyport_core.market.holdings import FundHoldings, Funds
from fuzzyport_core.market.inside.sectors import SECTORS

#: Single stocks, and funds beside them.
SIZES = ((30, 13), (457, 40))
HOLDINGS, WHAT_IFS, MOST = 3000, 31, 0.04


def what_ifs() -> Iterator[Result]:
    for stocks, funds in SIZES:
        # Each side has a universe of its own, so that neither profits from the other's solves.
        universes = [_universe(stocks, funds) for _ in range(2)]
        problems = [_problem(inside_funds) for inside_funds in (True, False)]
        times: list[list[float]] = [[], []]
        for weight in [1.0, *np.random.default_rng(0).uniform(0.5, 2, WHAT_IFS).tolist()]:
            for universe, problem, own in zip(universes, problems, times, strict=True):
                seconds, solution = timed(solve, universe, problem.with_goal(0, weight=weight))
                own.append(seconds)
                if problem is problems[0]:
                    held = _summed(universe, solution.weights)
                    agree("The sector's weight", solution.limits[0].value, held, 1e-9)
        ours, theirs = (median(own[1:]) for own in times)
        work = f"What-if with a limit inside {funds} funds of {HOLDINGS:,}, and {stocks} stocks"
        yield within(work, (ours, theirs), "a plain limit", 1.5)


def _problem(inside_funds: bool) -> Problem:
    group = {"column": "sector", "value": SECTORS[0], "max": MOST, "inside_funds": inside_funds}
    return Problem.from_dict(
        {
            "goals": [{"criterion": "return"}, {"criterion": "volatility"}],
            "constraints": {"groups": [group]},
            "method": {"name": "weighted_max_min"},
        }
    )


def _universe(stocks: int, funds: int) -> Universe:
    returns, rng = data.factor_model(stocks, 520, 52)[0], np.random.default_rng(1)
    table = pd.DataFrame({"asset_class": "stock"}, returns.columns)
    table["sector"] = [SECTORS[k % len(SECTORS)] for k in range(stocks)]
    symbols, told = [f"S{k:04}" for k in range(HOLDINGS)], Funds()
    for name in (f"F{k:02}" for k in range(funds)):
        shares = rng.dirichlet(np.full(HOLDINGS, 0.2))
        sectors = np.bincount(np.arange(HOLDINGS) % len(SECTORS), shares)
        returns[name] = returns.iloc[:, :stocks] @ (shares[:stocks] / shares[:stocks].sum())
        returns[name] += rng.normal(0, 0.002, len(returns))
        table.loc[name, "asset_class"] = "stock_fund"
        holdings = FundHoldings(
            source="a made-up file",
            mix={"stocks": 1.0},
            sectors=dict(zip(SECTORS, sectors.tolist(), strict=True)),
            companies=dict(zip(symbols, shares.tolist(), strict=True)),
        )
        told[name] = (holdings,)
    return replace(Universe.from_returns(returns, 52, assets=table), funds=told)


def _summed(universe: Universe, weights: pd.Series) -> float:
    direct = weights[universe.assets["sector"] == SECTORS[0]].sum()
    inside = (weights[name] * told[0].sectors[SECTORS[0]] for name, told in universe.funds.items())
    return float(direct + sum(inside))
