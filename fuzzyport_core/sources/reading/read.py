"""One file, read through all four steps."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

import pandas as pd

from fuzzyport_core._text import counted
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.frequency import infer_frequency
from fuzzyport_core.market.series import row_name, tidy_series
from fuzzyport_core.sources.reading.attributes import attribute_table, per_asset_kind
from fuzzyport_core.sources.reading.decode import grids, too_large
from fuzzyport_core.sources.reading.grid import MOST_BYTES, Grid
from fuzzyport_core.sources.reading.kinds import as_fractions, kind_of
from fuzzyport_core.sources.reading.layout import series_of
from fuzzyport_core.sources.reading.options import Doubt, Kind, Log, ReadOptions
from fuzzyport_core.sources.reading.table import Table, find_table
from fuzzyport_core.sources.reading.vocabulary import asset_from_file_name, role

PER_ASSET = ("assets", "covariance")


@dataclass(frozen=True)
class File:
    name: str
    content: bytes = field(repr=False)

    @classmethod
    def at(cls, path: str | os.PathLike[str]) -> Self:
        try:
            if (size := Path(path).stat().st_size) > MOST_BYTES:
                raise InputError(f"{Path(path).name}: {too_large(size)}")
            with Path(path).open("rb") as stream:
                return cls(Path(path).name, stream.read(MOST_BYTES + 1))
        except OSError as error:
            raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None


@dataclass(frozen=True, eq=False)
class Reading:
    """What one file holds. Series are as read: oldest first, unaligned, returns as fractions."""

    file: str
    kind: Kind
    values: pd.DataFrame
    log: Log
    closes: pd.DataFrame | None = None
    dividends: pd.DataFrame | None = None

    @property
    def notes(self) -> list[str]:
        return [f"{self.file}: {note}" for note in dict.fromkeys(self.log.notes)]

    @property
    def description(self) -> str:
        values = self.values
        if self.kind in PER_ASSET:
            what = "a covariance table" if self.kind == "covariance" else "an asset table"
            held = f"{what} of {counted(len(values), 'asset')}"
        else:
            frequency = infer_frequency(values.index) if self.kind != "dividends" else None
            whose = values.columns[0] if values.shape[1] == 1 else counted(values.shape[1], "asset")
            held = (
                f"{frequency.name if frequency else ''} {self.kind} of {whose}, "
                f"{row_name(values.index[0])} to {row_name(values.index[-1])}"
            ).strip()
        return f"{self.file}: {held} ({'; '.join(self.log.facts)})."


def read_file(file: File, options: ReadOptions | None = None) -> Reading:
    """Raises `InputError`, or a `Doubt` that names the option that would settle it."""
    log = Log(options or ReadOptions())
    try:
        return _first_table(file, log)
    except Doubt as doubt:
        raise Doubt(f"{file.name}: {doubt.question}", doubt.option, doubt.choices) from None
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None


def _first_table(file: File, log: Log) -> Reading:
    """A workbook may open with a cover sheet, so one without numbers is passed over."""
    for grid in grids(file.content, log):
        last_chance = "sheet" not in log.offers or log.options.sheet
        if last_chance or (len(grid) > 2 and (grid.lengths > 1).mean() > 0.5 and _has_digits(grid)):
            return _read(grid, file.name, log)
    raise InputError("None of its sheets has a table. Give a header with rows of figures below it.")


def _has_digits(grid: Grid) -> bool:
    rows = (" ".join(grid.row(index)[1:20]) for index in range(min(len(grid), 50)))
    return sum(bool(re.search(r"\d", row)) for row in rows) > min(len(grid), 50) / 2


def _read(grid: Grid, name: str, log: Log) -> Reading:
    asked = log.options.kind
    table = find_table(grid, log, dated=asked not in PER_ASSET)
    kind = asked or (None if table.grid.place == "column" else per_asset_kind(table))
    if kind is not None and kind in PER_ASSET:
        plain = table if table.date_column is None else find_table(grid, log, dated=False)
        return Reading(name, kind, attribute_table(plain, kind, log), log)
    series = series_of(table, _named_above(table) or asset_from_file_name(name), log)
    kind = kind_of(series, name, log)
    values = as_fractions(series, log) if kind == "returns" else series.values
    if kind != "dividends":
        values = values.dropna(axis=1, how="all")
    values = tidy_series(values.dropna(how="all"), kind)
    closes, paid = (None, None) if kind != "prices" else (series.closes, series.dividends)
    return Reading(name, kind, values, log, closes, paid)


def _named_above(table: Table) -> str | None:
    """The asset, where a line above the header says 'Symbol: AAPL'."""
    for row in table.above[:-1]:
        label, _, name = ":".join(row[:2]).partition(":")
        if role(label) == "symbol" and len(row) <= 2 and name.strip(": "):
            return name.strip(": ")
    return None
