"""Write the sample's prices from the data that the skfolio package ships (BSD-3)."""

from pathlib import Path

import pandas as pd
from skfolio.datasets import load_sp500_dataset, load_sp500_index

SAMPLE = Path(__file__).parents[1] / "fuzzyport_core" / "sources" / "bundled" / "sample"
YEARS = slice("2013", "2022")

if __name__ == "__main__":
    tickers = pd.read_csv(SAMPLE / "assets.csv")["asset"]
    load_sp500_dataset().loc[YEARS, tickers].to_csv(SAMPLE / "prices.csv", index_label="date")
    load_sp500_index().loc[YEARS].to_csv(SAMPLE / "market.csv", index_label="date")
