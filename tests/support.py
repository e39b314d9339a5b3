"""Seeded data and short-hands that the tests share."""

from pathlib import Path

import numpy as np
import pandas as pd

from fuzzyport_core import Problem, Universe, preset
from fuzzyport_core.analysis.portfolio.usual_rules import usual_caps

ROOT = Path(__file__).parents[1]
SHARED_DATA = ROOT.parent / "shared" / "data"
BUNDLED = ROOT / "fuzzyport_core" / "sources" / "bundled"
FAULTS = ROOT / "tests" / "cases" / "faults"
POSITIONS = ROOT / "tests" / "cases" / "meeting" / "positions.csv"
#: Seconds after which a wait has failed, however busy the machine is.
PATIENCE = 120
METHODS = ["max_min", "weighted_max_min", "additive", "min_max_deviation", "compensatory"]


def problem(*goals, method="max_min", **constraints):
    """Goals and the method may be given by name alone."""
    return Problem.from_dict(
        {
            "goals": [{"criterion": goal} if isinstance(goal, str) else goal for goal in goals],
            "constraints": constraints,
            "method": {"name": method} if isinstance(method, str) else method,
        }
    )


def market_data(seed=0, assets=8, periods=90):
    """Monthly returns with a common factor and skewed noise, an asset table, and the market."""
    rng = np.random.default_rng(seed)
    names = [f"A{i:03}" for i in range(assets)]
    dates = pd.date_range("2005-01-31", periods=periods, freq="ME")
    market = pd.Series(rng.normal(0.006, 0.035, periods), dates)
    noise = (rng.gamma(4, 0.5, (periods, assets)) - 2) * rng.choice([-1, 1], assets)
    returns = np.outer(market, rng.uniform(0.4, 1.5, assets)) + rng.normal(0.003, 0.004, assets)
    returns += noise * rng.uniform(0.02, 0.06, assets)
    yields = rng.uniform(0.01, 0.05, assets)
    table = pd.DataFrame(
        {
            "sector": [("Energy", "Health", "Tech")[i % 3] for i in range(assets)],
            "esg": rng.uniform(20, 90, assets),
            "fixed_cost": rng.integers(1, 9, assets).astype(float),
            "current_weight": np.where(np.arange(assets) < 4, 1 / min(assets, 4), 0),
            "dividend_yield": yields,
            "dividend_low": 0.5 * yields,
            "dividend_mean": yields,
            "dividend_variance": rng.uniform(1e-5, 1e-4, assets),
            "dividend_high": yields * rng.uniform(1.1, 2, assets),
        },
        index=names,
    )
    return pd.DataFrame(returns, dates, names), table, market


def random_universe(seed=0, assets=8, periods=90, **options):
    returns, table, market = market_data(seed, assets, periods)
    return Universe.from_returns(returns, assets=table, market=market, **options)


def sample_prices():
    return pd.read_csv(BUNDLED / "sample" / "prices.csv", index_col=0, parse_dates=True)


def meeting_files(folder):
    """The meeting's prices and sectors, or without the public data, the sample in their place."""
    if SHARED_DATA.is_dir():
        prices = [
            SHARED_DATA / "us30" / "prices.csv",
            SHARED_DATA / "history" / "etf13_daily_prices.csv",
        ]
        return prices, SHARED_DATA / "us30" / "assets.csv"
    names = {"AMD": "NVDA", "JPM": "BRK-B"}
    sample_prices().rename(columns=names).to_csv(folder / "prices.csv")
    table = pd.read_csv(BUNDLED / "sample" / "assets.csv", index_col=0)
    table[["sector"]].rename(index=names).to_csv(folder / "assets.csv")
    return [folder / "prices.csv"], folder / "assets.csv"


def first_problem(universe):
    """What a new session on the dashboard asks."""
    usual = {"constraints": usual_caps(universe), "forecast": {"name": "rates"}}
    return preset("starter", universe).changed(**usual)
