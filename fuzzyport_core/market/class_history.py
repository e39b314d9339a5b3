"""The yearly returns of US stocks, bonds and bills since 1928, compiled by Aswath Damodaran."""

from functools import cache
from pathlib import Path

import pandas as pd

from fuzzyport_core.market.series import tidy_series

STOCKS, BONDS, BILLS = "Stocks", "Treasuries", "Bills"


def class_returns() -> pd.DataFrame:
    return _read().copy(deep=False)


@cache
def _read() -> pd.DataFrame:
    return tidy_series(pd.read_csv(Path(__file__).with_suffix(".csv"), index_col=0), "returns")
