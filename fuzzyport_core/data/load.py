"""From files, tickers or the sample to a Universe."""

import datetime
import os
from collections.abc import Sequence
from pathlib import Path

from fuzzyport_core.data import bundled
from fuzzyport_core.data.combine import combine
from fuzzyport_core.data.dataset import Selection
from fuzzyport_core.data.reading.options import Kind, ReadOptions
from fuzzyport_core.data.reading.read import File, Reading, read_file
from fuzzyport_core.data.universe import Universe
from fuzzyport_core.data.yahoo import fetch_dataset
from fuzzyport_core.errors import InputError

FilePath = str | os.PathLike[str]
Files = FilePath | Sequence[FilePath] | None


def load_universe(
    *,
    sample: bool = False,
    prices: Files = None,
    returns: Files = None,
    tickers: str | Sequence[str] | None = None,
    assets: Files = None,
    dividends: Files = None,
    market: FilePath | None = None,
    covariance: FilePath | None = None,
    risk_free_rate: float | None = None,
    periods_per_year: float | None = None,
    start: str | datetime.date | None = None,
    end: str | datetime.date | None = None,
    resample: str | None = None,
    leave_out: str | Sequence[str] | None = None,
    currency: str | None = None,
    **reading: str | None,
) -> Universe:
    """The keywords are the command line's data flags.

    `market` is a file, a series of the history, or a ticker. `reading` settles what a file leaves
    in doubt: `date_order`, `decimal`, `units`, `assets_in`, `encoding`, `sheet` and `column`.
    """
    options = ReadOptions.from_dict(reading)
    selection = Selection.from_dict(
        {
            "left_out": [leave_out] if isinstance(leave_out, str) else leave_out or (),
            "start": start,
            "end": end,
            "resample": resample,
            "risk_free_rate": risk_free_rate,
            "periods_per_year": periods_per_year,
        }
    )
    given: dict[Kind, list[FilePath]] = {
        "prices": _paths(prices),
        "returns": _paths(returns),
        "assets": _paths(assets),
        "dividends": _paths(dividends),
        "covariance": _paths(covariance),
    }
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
    return dataset.universe(selection.changed(market=named))


_FILE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls")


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
