"""Descriptions of each asset's history."""

import numpy as np
import pandas as pd

FIGURE_LABELS = {
    "return": "Average return a year",
    "compound_return": "Compound return a year",
    "volatility": "Volatility a year",
    "sharpe": "Sharpe ratio",
    "max_drawdown": "Worst drawdown",
    "turnover": "Turnover a year",
}


def growth(returns: pd.DataFrame) -> pd.DataFrame:
    """What 1 grows to."""
    return (1 + returns).cumprod()


def drawdowns(returns: pd.DataFrame) -> pd.DataFrame:
    """The compounded fall from the highest value so far, the starting one included."""
    wealth = growth(returns)
    return 1 - wealth / wealth.cummax().clip(lower=1)


def summary(returns: pd.DataFrame, periods_per_year: float) -> pd.DataFrame:
    """Yearly figures per series, as fractions."""
    return pd.DataFrame(
        {
            "return": periods_per_year * returns.mean(),
            "compound_return": (1 + returns).prod() ** (periods_per_year / len(returns)) - 1,
            "volatility": np.sqrt(periods_per_year) * returns.std(),
            "max_drawdown": drawdowns(returns).max(),
        }
    )
