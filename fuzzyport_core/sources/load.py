"""From files, tickers or the sample to a Universe."""

import datetime
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict, Unpack

from fuzzyport_core._text import unknown
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.dataset import Dataset, Selection
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.sources import bundled
from fuzzyport_core.sources.combine import combine
from fuzzyport_core.sources.reading.options import Kind, ReadOptions
from fuzzyport_core.sources.reading.read import File, Reading, read_file
from fuzzyport_core.sources.yahoo import fetch_dataset

FilePath = str | os.PathLike[str]
Files = FilePath | Sequence[FilePath] | None


class DataKeywords(TypedDict, total=False):
    """The command line's data flags."""

    sample: bool
    prices: Files
    returns: Files
    tickers: str | Sequence[str] | None
    assets: Files
    dividends: Files
    #: A file, a series of the history, or a ticker.
    market: FilePath | None
    covariance: FilePath | None
    risk_free_rate: float | None
    periods_per_year: float | None
    start: str | datetime.date | None
    end: str | datetime.date | None
    resample: str | None
    leave_out: str | Sequence[str] | None
    currency: str | None
    # These settle what a file leaves in doubt.
    date_order: str | None
    decimal: str | None
    units: str | None
    assets_in: str | None
    encoding: str | None
    sheet: str | None
    column: str | None


KEYWORDS = tuple(DataKeywords.__annotations__)
_FILE_KINDS: tuple[Kind, ...] = ("prices", "returns", "assets", "dividends", "covariance")
_FILE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls")


def load_universe(**data: Unpack[DataKeywords]) -> Universe:
    """Load `sample`, `prices`, `returns` or `tickers`. The keywords are the command's flags."""
    dataset, selection = load_data(data)
    return dataset.universe(selection)


def load_data(data: Mapping[str, Any]) -> tuple[Dataset, Selection]:
    for keyword in data:
        if keyword not in KEYWORDS:
            raise InputError(unknown("keyword", keyword, KEYWORDS))
    options = ReadOptions.from_dict({name: data.get(name) for name in ReadOptions.model_fields})
    left_out = data.get("leave_out") or ()
    selection = Selection.from_dict(
        {name: data[name] for name in data.keys() & Selection.model_fields.keys() - {"market"}}
        | {"left_out": [left_out] if isinstance(left_out, str) else left_out}
    )
    sample, tickers, market, currency = map(data.get, ("sample", "tickers", "market", "currency"))
    given = {kind: _paths(data.get(kind)) for kind in _FILE_KINDS}
    sources = sum(map(bool, (sample, tickers, given["prices"], given["returns"])))
    if sources > 1:
        raise InputError("Give one of the sample, prices, returns or tickers, and not several.")
    if not (sources or given["assets"] or given["covariance"]):
        raise InputError("There is no data. Give the sample, prices, returns, tickers or assets.")
    if currency and not tickers:
        raise InputError("A currency applies to tickers alone. Convert the files before loading.")
    readings = [_read(path, kind, options) for kind, paths in given.items() for path in paths]
    market_file = market and (
        Path(market).is_file() or Path(market).suffix.lower() in _FILE_ENDINGS
    )
    index = _read(market, None, options) if market and market_file else None
    named = str(market) if market and not market_file else None
    base = bundled.sample() if sample else None
    if tickers:
        base, named = fetch_dataset(tickers, selection.start, selection.end, named, currency), None
    if base is not None and base.market is not None and named == base.market.name:
        named = None
    dataset = combine(readings, index, base) if readings or index or base is None else base
    return dataset, selection.changed(market=named)


def _paths(given: Files) -> list[FilePath]:
    if isinstance(given, str | os.PathLike):
        return [given]
    if given is None or (
        isinstance(given, Sequence) and all(isinstance(p, str | os.PathLike) for p in given)
    ):
        return list(given or ())
    raise InputError("load_universe takes paths. For a table in memory, use Universe.from_prices.")


def _read(path: FilePath, kind: Kind | None, options: ReadOptions) -> Reading:
    column = options.column if kind in ("prices", "returns") else None
    return read_file(File.at(path), options.changed(kind=kind, column=column))
