"""From files to a Universe."""

from pathlib import Path
from typing import Any

import pandas as pd

from fuzzyport_core.data import bundled
from fuzzyport_core.data.asset_table import tidy_table
from fuzzyport_core.data.dataset import Dataset, Selection
from fuzzyport_core.data.series import tidy_series
from fuzzyport_core.data.universe import Universe
from fuzzyport_core.errors import InputError


def _read(file: Any) -> pd.DataFrame:
    try:
        return pd.read_csv(file, index_col=0)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {file}: {error}. Give a CSV file with a header.") from None


def load_dataset(prices: Any = None, returns: Any = None, assets: Any = None) -> Dataset:
    if prices is None and returns is None and assets is None:
        raise InputError("There is no data. Give prices, returns or an asset table.")
    table = None if assets is None else tidy_table(_read(assets))
    if prices is None and returns is None:
        return Dataset("Your files", table=table)
    history = tidy_series(_read(prices or returns), "history")
    return Dataset("Your files", "prices" if prices else "returns", history, table)


def load_universe(
    *,
    sample: bool = False,
    prices: str | Path | None = None,
    returns: str | Path | None = None,
    assets: str | Path | None = None,
    risk_free_rate: float | None = None,
    periods_per_year: float | None = None,
) -> Universe:
    dataset = bundled.sample() if sample else load_dataset(prices, returns, assets)
    chosen = {"risk_free_rate": risk_free_rate, "periods_per_year": periods_per_year}
    return dataset.universe(Selection.from_dict(chosen))
