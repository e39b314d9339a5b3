"""One file, read as a list of positions, a history or a table of assets."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import pandas as pd

from fuzzyport_core._text import counted, listed
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.money import show_money
from fuzzyport_core.account.position import symbol_key
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.currencies.codes import currency_pair, iso_codes
from fuzzyport_core.market.frequency import infer_frequency
from fuzzyport_core.market.holdings import FundHoldings
from fuzzyport_core.market.series import row_name, tidy_series
from fuzzyport_core.notes import Note, as_note, files
from fuzzyport_core.sources.issuers import fund_holdings
from fuzzyport_core.sources.positions.accounts.owners import Owner
from fuzzyport_core.sources.positions.read import read_positions
from fuzzyport_core.sources.reading.attributes import attribute_table, per_asset_kind
from fuzzyport_core.sources.reading.decode import grids, too_large
from fuzzyport_core.sources.reading.grid import MOST_BYTES, Grid
from fuzzyport_core.sources.reading.kinds import as_fractions, kind_of
from fuzzyport_core.sources.reading.layout import Series, series_of
from fuzzyport_core.sources.reading.options import Doubt, Kind, Log, ReadOptions
from fuzzyport_core.sources.reading.repeats import by_day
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
    #: For a list of positions, whose `values` describe its assets.
    account: Household | None = None
    #: Its one asset has no name but the file's.
    unnamed: bool = False
    owner: Owner = field(default_factory=Owner)
    #: Lists are checked against those that were given with them. `succession` does the others.
    batch: int = 0
    #: By series, where the file says, or the investor did of that one series.
    currencies: dict[str, str] = field(default_factory=dict)
    #: Those of its series' names as they were read, by which an answer may name them.
    keys: frozenset[str] = frozenset()
    #: For a list of positions: by symbol, the currency that its row names, and its price in that.
    quotes: dict[str, tuple[str, float | None]] = field(default_factory=dict)
    #: For an issuer's file, whose `values` are the companies: what it holds, and which fund.
    holdings: FundHoldings | None = None
    fund: str | None = None

    @property
    def is_exchange_rates(self) -> bool:
        """Given as prices, they stay in the history until an account rules them out."""
        wanted = self.kind == "prices" and self.log.options.kind != "prices"
        return wanted and _are_pairs(self.values)

    @property
    def is_history(self) -> bool:
        return self.kind in ("prices", "returns") and not self.is_exchange_rates

    @property
    def facts(self) -> list[Note]:
        return [note.under(f"{self.file}:") for note in dict.fromkeys(self.log.notes)]

    @property
    def notes(self) -> list[str]:
        return list(map(str, self.facts))

    @property
    def provenance(self) -> str:
        """For the report. A broker's file may be named after the account, or its owner."""
        if self.account:
            return f"A list of {counted(len(self.account.positions), 'position')}."
        return self.description

    def renamed(self, names: Mapping[str, str]) -> Self:
        def columns(frame: pd.DataFrame | None) -> pd.DataFrame | None:
            return None if frame is None else frame.rename(columns=names)

        if self.account or not names:
            return self
        if self.holdings:
            return replace(self, fund=names.get(self.fund or "", self.fund))
        values = self.values if self.kind == "assets" else self.values.rename(columns=names)
        values = values.rename(index=names) if self.kind in PER_ASSET else values
        return replace(
            self,
            values=values,
            closes=columns(self.closes),
            dividends=columns(self.dividends),
            currencies={names.get(name, name): code for name, code in self.currencies.items()},
        )

    @property
    def description(self) -> str:
        return f"{self.summary} ({'; '.join(self.log.details)})."

    @property
    def summary(self) -> str:
        values = self.values
        if self.account:
            cash = self.account.cash
            held = counted(len(self.account.positions), "position")
            if len(self.account.accounts) > 1:
                held += f" in {len(self.account.accounts)} accounts"
            held += (
                "" if cash is None else f" and {show_money(cash, self.account.currency)} of cash"
            )
        elif self.holdings:
            held = f"what {self.fund or 'a fund'} holds"
            if "stocks" in self.holdings.mix:
                held += (
                    f", {self.holdings.mix['stocks']:.0%} of it in {counted(len(values), 'stock')}"
                )
        elif self.kind in PER_ASSET:
            what = "a covariance table" if self.kind == "covariance" else "an asset table"
            held = f"{what} of {counted(len(values), 'asset')}"
        else:
            frequency = infer_frequency(values.index) if self.kind != "dividends" else None
            whose = values.columns[0] if values.shape[1] == 1 else counted(values.shape[1], "asset")
            what, codes = str(self.kind), set(self.currencies.values())
            if self.is_exchange_rates:
                what, whose = "exchange rates", listed(values.columns, 3)
            elif len(codes) == 1 and len(self.currencies) == values.shape[1]:
                whose += f" in {codes.pop()}"
            held = (
                f"{frequency.name if frequency else ''} {what} of {whose}, "
                f"{row_name(values.index[0])} to {row_name(values.index[-1])}"
            ).strip()
        return f"{self.file}: {held}"


def read_file(file: File, options: ReadOptions | None = None, log: Log | None = None) -> Reading:
    """Raises `InputError`, or a `Doubt` that names the option that would settle it.

    A `log` that is passed in keeps the choices that the file offers, even if it is not read.
    """
    log = log or Log(options or ReadOptions())
    try:
        return _first_table(file, log)
    except Doubt as doubt:
        raise Doubt(f"{file.name}: {doubt.question}", doubt.option, doubt.choices) from None
    except InputError as error:
        raise InputError(as_note(error).under(f"{file.name}:")) from None


def _first_table(file: File, log: Log) -> Reading:
    sheets, kind = grids(file.content, log), log.options.kind
    if kind in (None, "assets", "positions", "fund") and (fund := _fund(sheets, file.name, log)):
        return fund
    if kind in (None, "assets", "positions") and (
        found := read_positions([s() for s in sheets], file.name, log)
    ):
        table = found.table
        if kind == "positions":
            # Given as positions alone, it says nothing that could take the place of an estimate.
            table = table.filter(["name", "sector", "shares", "last_price"])
        return Reading(
            file.name,
            "assets",
            table,
            log,
            account=found.account,
            owner=found.owner,
            quotes=found.quotes,
        )
    grid = (
        sheets[0]()
        if len(sheets) == 1
        else _likeliest(sheets, dated=kind not in (None, *PER_ASSET))
    )
    if grid.sheet:
        log.details.append(f"sheet {grid.sheet}")
    if len(sheets) > 1:
        log.notes.append(files.one_sheet_read(len(sheets), grid.sheet))
    return _read(grid, file.name, log)


def _fund(sheets: list[Callable[[], Grid]], name: str, log: Log) -> Reading | None:
    declared = log.options.kind == "fund"
    if not (found := fund_holdings(sheets, name, declared)):
        if declared:
            raise InputError(
                "It has no table of securities and their weights. Give the list of holdings from "
                "the fund's issuer."
            )
        return None
    told, holdings = found
    log.details[:] = [f"read as {holdings.source}", *([f"it names {told}"] if told else [])]
    table = pd.DataFrame({"name": holdings.names, "weight": holdings.companies})
    return Reading(name, "fund", table, log, holdings=holdings, fund=log.applying("fund") or told)


def _likeliest(sheets: list[Callable[[], Grid]], dated: bool) -> Grid:
    """A workbook may open with a cover sheet, or with a fund's holdings before its prices."""
    tables = []
    for grid in (sheet() for sheet in sheets):
        if len(grid) > 2 and (grid.lengths > 1).mean() > 0.5 and _has_digits(grid):
            if not (
                dated
                and any(
                    role(cell) == "sector"
                    for i in range(min(len(grid), 20))
                    for cell in grid.row(i)
                )
            ):
                return grid
            tables.append(grid)
    if not tables:
        raise InputError(
            "None of its sheets has a table. Give a header with rows of figures below it."
        )
    return tables[0]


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
    above = _named_above(table)
    series = series_of(table, above or asset_from_file_name(name), log)
    series = _against_the_euro(series, name)
    kind = _kind_of_rates(series, asked) or kind_of(series, name, log)
    stated = dict(series.currencies)
    if kind in ("prices", "returns"):
        log.offers["prices_in"] = ()
        log.applying("prices_in")
        named = log.options.currencies_given()[1]
        stated |= {n: named[key] for n in series.values.columns if (key := symbol_key(n)) in named}
    if _are_pairs(series.values):
        log.notes[:] = [note for note in log.notes if not note.is_a(files.no_adjusted_close)]
    values = as_fractions(series, name, log) if kind == "returns" else series.values
    if kind != "dividends":
        values = values.dropna(axis=1, how="all")
    values = tidy_series(by_day(values.dropna(how="all"), kind, log.notes), kind)
    closes, paid = (
        None if kind != "prices" or frame is None else by_day(frame, what, [])
        for frame, what in ((series.closes, "prices"), (series.dividends, "dividends"))
    )
    return Reading(
        name,
        kind,
        values,
        log,
        closes,
        paid,
        unnamed=series.unnamed and not above and not _are_pairs(values),
        currencies={n: code for n, code in stated.items() if n in values},
        keys=frozenset(map(symbol_key, values.columns)),
    )


def _are_pairs(values: pd.DataFrame) -> bool:
    return all(currency_pair(str(name)) for name in values.columns)


def _against_the_euro(series: Series, file_name: str) -> Series:
    """The European Central Bank heads each column with the other currency alone."""
    if not (re.search(r"(?i)eurofx|ecb", file_name) and iso_codes().issuperset(series.values)):
        return series
    return replace(series, values=series.values.add_prefix("EUR/"), currencies={})


def _kind_of_rates(series: Series, asked: Kind | None) -> Kind | None:
    """Exchange rates are prices, also under a header such as 'Rate'."""
    values = series.values
    rates = _are_pairs(values) and isinstance(values.index, pd.DatetimeIndex)
    rates = rates and series.role != "return" and not (values < 0).any(axis=None)
    if asked == "exchange_rates" and not rates:
        raise InputError(
            "It does not say which currencies its rates are between, or has no dates. Give a "
            "column of dates, and name the file or each other column as EURUSD, for dollars per "
            "euro."
        )
    return "prices" if rates and asked in (None, "prices", "exchange_rates") else None


def _named_above(table: Table) -> str | None:
    """The asset, where a line above the header says 'Symbol: AAPL'."""
    for row in table.above[:-1]:
        label, _, name = ":".join(row[:2]).partition(":")
        if role(label) == "symbol" and len(row) <= 2 and name.strip(": "):
            return name.strip(": ")
    return None
