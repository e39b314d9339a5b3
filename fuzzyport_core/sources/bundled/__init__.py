"""The data that ships with FuzzyPort: a real sample, and the papers' own figures."""

from functools import cache
from pathlib import Path

import pandas as pd

from fuzzyport_core.market.dataset import Dataset
from fuzzyport_core.market.series import tidy_series

FOLDER = Path(__file__).parent
DEMONSTRATION = "This is demonstration data that ends in 2022."


def _read(path: str) -> pd.DataFrame:
    return pd.read_csv(FOLDER / path, index_col=0)


@cache
def sample() -> Dataset:
    return Dataset(
        "Sample: 18 US stocks, 2013 to 2022",
        history=tidy_series(_read("sample/prices.csv"), "prices"),
        table=_read("sample/assets.csv"),
        market=tidy_series(_read("sample/market.csv"), "market").iloc[:, 0],
        notes=(DEMONSTRATION,),
        currency="USD",
        provenance=(
            "Daily adjusted prices and the S&P 500 index, from the data of the skfolio package "
            "(BSD-3). Dividend figures are computed from Yahoo's dividend history.",
        ),
    )


@cache
def paper(name: str, title: str) -> Dataset:
    """A paper's table of returns, or its asset table if it prints no history."""
    provenance = ("The figures printed in the paper's numerical example.",)
    if (FOLDER / name / "returns.csv").exists():
        returns = tidy_series(_read(f"{name}/returns.csv"), "returns")
        return Dataset(title, "returns", returns, provenance=provenance)
    return Dataset(title, table=_read(f"{name}/assets.csv"), provenance=provenance)
