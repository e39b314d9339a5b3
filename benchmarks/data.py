"""The benchmarks' data: public sets if they lie beside the project, else a factor model."""

from pathlib import Path

import numpy as np
import pandas as pd

from fuzzyport_core import Universe, load_universe

SHARED = Path(__file__).parents[2] / "shared" / "data"
US30 = SHARED / "us30" / "prices.csv"
FUNDS = SHARED / "history" / "etf13_daily_prices.csv"
SP500 = SHARED / "orlib" / "sp500_457_weekly_prices.csv"


def source() -> str:
    if US30.exists() and SP500.exists():
        return "30 US stocks, daily; and the OR-Library's 457 stocks, weekly"
    return "seeded factor-model returns, since the public data sets are absent"


def factor_model(assets: int, periods: int, per_year: int) -> tuple[pd.DataFrame, pd.Series]:
    """A market, ten sectors, and noise with fat tails."""
    rng = np.random.default_rng(0)
    market = rng.standard_t(5, periods) * 0.13
    sectors = rng.normal(0, 0.1, (periods, 10))
    returns = rng.standard_t(5, (periods, assets)) * rng.uniform(0.12, 0.35, assets)
    returns += np.outer(market, rng.uniform(0.5, 1.5, assets)) + sectors[:, np.arange(assets) % 10]
    returns = returns / np.sqrt(per_year) + rng.normal(0.09, 0.03, assets) / per_year
    names = [f"S{i:04}" for i in range(assets)]
    return pd.DataFrame(np.maximum(returns, -0.9), columns=names), pd.Series(
        market / np.sqrt(per_year)
    )


def thirty() -> Universe:
    if US30.exists() and SP500.exists():
        return Universe.from_prices(pd.read_csv(US30, index_col=0))
    return Universe.from_returns(factor_model(30, 3870, 252)[0], 252)


def stocks_and_funds() -> Universe:
    if US30.exists() and FUNDS.exists():
        return load_universe(prices=[US30, FUNDS])
    return Universe.from_returns(factor_model(43, 3870, 252)[0], 252)


def sp457(risk_free_rate: float | None = None, assets: int = 457) -> Universe:
    """It has no dividends, so the yields are seeded."""
    if US30.exists() and SP500.exists():
        returns = pd.read_csv(SP500, index_col=0).pct_change().iloc[1:]
        market = returns.pop("Index")
    else:
        returns, market = factor_model(457, 290, 52)
    returns, rng = returns.iloc[:, :assets], np.random.default_rng(1)
    yields = rng.uniform(0, 0.05, assets)
    table = pd.DataFrame(
        {
            "dividend_yield": yields,
            "dividend_low": yields * rng.uniform(0.4, 0.9, assets),
            "dividend_mean": yields,
            "dividend_variance": (yields * rng.uniform(0.1, 0.4, assets)) ** 2,
            "dividend_high": yields * rng.uniform(1.1, 1.6, assets),
        },
        returns.columns,
    )
    return Universe.from_returns(
        returns, 52, assets=table, market=market, risk_free_rate=risk_free_rate
    )


def history(universe: Universe) -> pd.DataFrame:
    assert universe.returns is not None
    return universe.returns
