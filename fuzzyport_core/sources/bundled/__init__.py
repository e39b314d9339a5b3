"""The data that ships with FuzzyPort: a stock sample, asset classes and the papers' figures."""

from functools import cache
from pathlib import Path

import pandas as pd

from fuzzyport_core._text import unknown
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.class_history import class_returns
from fuzzyport_core.market.dataset import Dataset, Selection
from fuzzyport_core.market.series import tidy_series
from fuzzyport_core.notes import files

FOLDER = Path(__file__).parent
SAMPLE, ASSET_CLASSES = "sample", "asset_classes"
#: By folder, the title and what the paper assumes of its figures.
PAPERS = {
    "islam": ("Islam and Chaudhury: 10 Indian stocks", Selection(periods_per_year=1)),
    "nath": ("Nath, Banik and Bhatacharya: 20 Indian stocks", Selection()),
    "jana": (
        "Jana, Roy and Mazumder: 5 stocks and cash",
        Selection(risk_free_rate=0.035, periods_per_year=1),
    ),
    "aryanezhad": ("Aryanezhad, Malekly and Karimi-Nasab: 10 Iranian assets", Selection()),
}


def _read(path: str) -> pd.DataFrame:
    return pd.read_csv(FOLDER / path, index_col=0)


@cache
def sample() -> Dataset:
    return Dataset(
        "Sample: 18 US stocks, 2013 to 2022",
        history=tidy_series(_read("sample/prices.csv"), "prices"),
        table=_read("sample/assets.csv"),
        market=tidy_series(_read("sample/market.csv"), "market").iloc[:, 0],
        facts=(files.demonstration(),),
        currency="USD",
        example=SAMPLE,
        provenance=(
            "Daily adjusted prices and the S&P 500 index, from the data of the skfolio package "
            "(BSD-3). Dividend figures are computed from Yahoo's dividend history.",
        ),
    )


@cache
def asset_classes() -> Dataset:
    return Dataset(
        "Asset classes: US stocks, bonds and bills, 1928 to 2025",
        "returns",
        class_returns(),
        _read("asset_classes/assets.csv"),
        currency="USD",
        example=ASSET_CLASSES,
        provenance=(
            "Yearly total returns and inflation, compiled by Aswath Damodaran of NYU Stern.",
        ),
    )


def inflation_of(dataset: Dataset) -> pd.Series | None:
    """The inflation in each row of the history, where it is known."""
    if dataset.example != ASSET_CLASSES:
        return None
    return tidy_series(_read("asset_classes/inflation.csv"), "returns").iloc[:, 0]


def example(name: str) -> tuple[Dataset, Selection]:
    """`asset_classes`, or a paper's example by the name of one of its presets."""
    names = ("asset_classes", "islam", "nath", "jana_1", "jana_2", "jana_4", "aryanezhad")
    if name == "kazemi":
        raise InputError("Kazemi's paper prints no data. Use the sample with that preset.")
    if name not in names:
        raise InputError(unknown("example", name, names))
    if name == "asset_classes":
        return asset_classes(), Selection()
    folder = name.partition("_")[0]
    return paper(folder), PAPERS[folder][1]


@cache
def paper(name: str) -> Dataset:
    """A paper's table of returns, or its asset table if it prints no history."""
    title = PAPERS[name][0]
    provenance = (
        "The figures printed in the paper's numerical example. Not all of its printed results "
        "follow from them, so these can differ.",
    )
    if (FOLDER / name / "returns.csv").exists():
        returns = tidy_series(_read(f"{name}/returns.csv"), "returns")
        return Dataset(title, "returns", returns, provenance=provenance, example=name)
    return Dataset(title, table=_read(f"{name}/assets.csv"), provenance=provenance, example=name)
