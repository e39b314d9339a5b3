"""Many files become one dataset."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from fuzzyport_core._text import listed
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.matching import Directory
from fuzzyport_core.account.position import Position, symbol_key
from fuzzyport_core.account.symbol_clashes import shared_symbol
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import matched_table, spelt_as
from fuzzyport_core.market.currencies.conversion import MARKET
from fuzzyport_core.market.currencies.rates import as_rates
from fuzzyport_core.market.dataset import Dataset
from fuzzyport_core.market.series import HistoryKind, asset_names, paying_days, row_name
from fuzzyport_core.notes import Note, as_note, files
from fuzzyport_core.sources.downloads import notes_on_repeats, without_repeats
from fuzzyport_core.sources.read import Reading

OWN_FILES = "Your files"
Named = list[tuple[str, pd.DataFrame]]


def combine(
    readings: Sequence[Reading], market: Reading | None = None, base: Dataset | None = None
) -> Dataset:
    """The files' contents, added to `base` if there is one."""
    start = base or Dataset(OWN_FILES)
    given, readings = readings, without_repeats(readings)
    repeats = notes_on_repeats(given, readings)
    lists = [reading for reading in readings if reading.account]
    everything = [*readings, *filter(None, [market])]
    notes = [*_grouped_notes(everything), *repeats]
    exchange_rates = _exchange_rates(start.rates, readings, notes)
    readings = [each for each in readings if not (each.account or each.is_exchange_rates)]

    readings = _spelt_alike(start, readings, notes)

    def gathered(earlier: pd.DataFrame | None, kind: str, beside: str = "") -> Named:
        found = [
            (r.file, r.values if r.kind == kind else getattr(r, beside, None)) for r in readings
        ]
        return [
            (file, frame) for file, frame in [(start.title, earlier), *found] if frame is not None
        ]

    kinds = {r.kind for r in readings} | ({start.kind} if start.history is not None else set())
    if {"prices", "returns"} <= kinds:
        returns = listed(r.file for r in readings if r.kind == "returns") or start.title
        raise InputError(
            f"{returns} holds returns, and the rest prices. Give one kind or the other."
        )
    kind: HistoryKind = "returns" if "returns" in kinds else "prices"
    history = joined(gathered(start.history, kind), notes)
    table = _merged_tables(gathered(start.table, "assets"), history)
    accounts = [*filter(None, [start.account, *(reading.account for reading in lists)])]
    account = Household.together(accounts) if accounts else None
    table = _with_lists(table, history, lists, account or Household())
    covariances = gathered(start.covariance, "covariance")
    if rates := [r.file for r in readings if r.kind == "rates"]:
        notes.append(files.rates_not_used(rates))
    if history is None and table is None and covariances:
        table = pd.DataFrame(index=covariances[-1][1].index)
    if history is None and table is None:
        raise InputError("There are no prices, returns or asset table among the files. Add one.")
    # A dividends file speaks for its assets in place of a price file's dividend column.
    paid = joined(gathered(None, "dividends"), notes)
    nameless = [r.file for r in readings if r.kind == "dividends" and r.unnamed]
    if (
        nameless
        and paid is not None
        and history is not None
        and not paid.columns.isin(history.columns).any()
    ):
        raise InputError(
            f"{nameless[0]} names no asset. Add a column that says whose dividend each is, "
            "or name the file after its asset."
        )
    beside = joined(gathered(start.dividends, "", "dividends"), notes)
    if beside is not None:
        beside = beside.drop(columns=[] if paid is None else paid.columns, errors="ignore")
        paid = pd.concat([beside] if paid is None else [beside, paid], axis=1, sort=True)
    return Dataset(
        start.title,
        kind,
        history,
        table,
        market=start.market if market is None else _market(market, kind),
        dividends=None if paid is None else paying_days(paid),
        closes=joined(gathered(start.closes, "", "closes"), []),
        covariance=covariances[-1][1] if covariances else None,
        facts=tuple(dict.fromkeys((*start.facts, *notes))),
        provenance=(*start.provenance, *(reading.provenance for reading in everything)),
        account=account,
        currency=start.currency,
        example=start.example,
        funds=start.funds,
        currencies=_unstated(start, history, market) | start.currencies,
        presumed_currencies=start.presumed_currencies,
        rates=exchange_rates,
    )


def _unstated(
    start: Dataset, history: pd.DataFrame | None, market: Reading | None
) -> dict[str, str | None]:
    """The base's currency is not that of the series which files add."""
    names = [] if history is None else list(history.columns)
    own = () if start.history is None else start.history.columns
    return dict.fromkeys([*(n for n in names if n not in own), *([MARKET] if market else [])])


def _exchange_rates(
    rates: pd.DataFrame | None, readings: Sequence[Reading], notes: list[Note]
) -> pd.DataFrame | None:
    """A later file outranks an earlier one."""
    for reading in readings:
        if reading.is_exchange_rates:
            more, said = as_rates(reading.values)
            rates = more if rates is None else more.combine_first(rates)
            notes += said
    return rates


def _spelt_alike(start: Dataset, readings: Sequence[Reading], notes: list[Note]) -> list[Reading]:
    """One file's 'brk.b' is another's 'BRK-B'. The first history's spelling stands."""
    usual = (
        {} if start.history is None else {symbol_key(name): name for name in start.history.columns}
    )
    renamed = {}
    for reading in sorted(readings, key=lambda r: r.kind not in ("prices", "returns")):
        if reading.kind == "assets":
            continue
        own = reading.values.columns
        keys = Counter(map(symbol_key, own))
        names = {n: usual.setdefault(symbol_key(n), n) for n in own if keys[symbol_key(n)] == 1}
        if names := {name: meant for name, meant in names.items() if name != meant}:
            renamed[reading] = reading.renamed(names)
            changes = listed(f"{name} as {meant}" for name, meant in names.items())
            notes.append(files.names_matched(reading.file, changes))
        if alike := [name for name in own if keys[symbol_key(name)] > 1]:
            notes.append(files.names_alike(reading.file, alike))
    return [renamed.get(reading, reading) for reading in readings]


def _grouped_notes(readings: Sequence[Reading]) -> list[Note]:
    """Thirty files with the same note make one note."""
    sources: dict[Note, list[str]] = {}
    for reading in readings:
        for note in dict.fromkeys(reading.log.notes):
            sources.setdefault(note, []).append(
                "The list of positions" if reading.account else reading.file
            )
    return [note.under(f"{listed(names, 3)}:") for note, names in sources.items()]


def joined(frames: Named, notes: list[Note]) -> pd.DataFrame | None:
    if len(frames) <= 1:
        return frames[0][1] if frames else None
    first_file, first = frames[0]
    dated = isinstance(first.index, pd.DatetimeIndex)
    series: dict[str, tuple[str, pd.Series]] = {}
    for file, frame in frames:
        if dated != isinstance(frame.index, pd.DatetimeIndex) or not (
            dated or frame.index.equals(first.index)
        ):
            raise InputError(f"The rows of {file} and {first_file} do not match. Give both dates.")
        for name in frame.columns:
            column = frame[name]
            if name in series:
                column = _continued(name, *series[name], file, column)
                notes.append(files.files_joined(name, series[name][0], file))
            series[name] = (file, column)
    asset_names(pd.Index(series), "the files")
    return pd.concat({name: column for name, (_, column) in series.items()}, axis=1, sort=dated)


def _continued(
    name: str, file: str, series: pd.Series, other_file: str, other: pd.Series
) -> pd.Series:
    both = pd.concat([series, other], axis=1, join="inner").dropna()
    differs = ~np.isclose(both.iloc[:, 0], both.iloc[:, 1], rtol=1e-4)
    if differs.any():
        raise InputError(
            f"{file} and {other_file} both give {name}, and differ at "
            f"{row_name(both.index[differs][0])}. Remove one, or name each file after its asset."
        )
    return series.combine_first(other)


def _merged_tables(tables: Named, history: pd.DataFrame | None) -> pd.DataFrame | None:
    merged = None
    for file, table in tables:
        table = table if history is None else spelt_as(table, history.columns)
        if history is not None and not table.index.isin(history.columns).any():
            table = _keyed_by_ticker(table, history.columns)
        # The first table is checked once the assets are chosen. A later one would hide in it.
        if merged is not None:
            try:
                matched_table(table, merged.index if history is None else history.columns)
            except InputError as error:
                raise InputError(as_note(error).under(f"{file}:")) from None
            table = _overlaid(table, merged)
        merged = table
    return merged


def _overlaid(upper: pd.DataFrame, lower: pd.DataFrame) -> pd.DataFrame:
    rows = lower.index.union(upper.index, sort=False)
    columns = lower.columns.union(upper.columns, sort=False)
    return upper.combine_first(lower).reindex(index=rows, columns=columns)


def _with_lists(
    table: pd.DataFrame | None,
    history: pd.DataFrame | None,
    lists: Sequence[Reading],
    whole: Household,
) -> pd.DataFrame | None:
    """What lists of positions say of the assets fills the table's blanks. With no other data,
    they are the assets."""
    names = None if table is None else table.index
    names = names if history is None else history.columns
    namesakes = {(shared_symbol(each.symbol), each.name) for each in whole.positions}
    namesakes -= {(each.symbol, each.name) for each in whole.positions}
    for reading in lists:
        assert reading.account is not None
        own = reading.values.drop(columns="shares", errors="ignore")
        # What another list has under this symbol is a different security.
        others = [p.symbol for p in reading.account.positions if (p.symbol, p.name) in namesakes]
        own = own.drop(index=others, errors="ignore")
        if names is not None:
            held = {each.symbol: each for each in reading.account.positions}
            rows = [held.get(symbol) or Position(symbol=symbol) for symbol in own.index]
            known = pd.DataFrame(index=names) if table is None else table.reindex(names)
            assets = Directory(known).matches([row for row in rows if not row.derivative])
            own = own.loc[list(assets)].rename(index=assets)
            own = own[~own.index.duplicated()]
            # A held asset's price comes with the account, which may match it otherwise.
            if "last_price" in own:
                own.loc[own.index.isin([assets.get(symbol) for symbol in held]), "last_price"] = (
                    np.nan
                )
        own = own.dropna(axis=1, how="all")
        if table is None:
            table = own
        elif len(own):
            table = _overlaid(table, own)
    return table


def _keyed_by_ticker(table: pd.DataFrame, names: pd.Index) -> pd.DataFrame:
    """A table that starts with long names may have the history's own in a later column."""
    for header, column in table.items():
        if column.isin(names).any() and column.is_unique and not column.hasnans:
            named = table if "name" in table else table.assign(name=table.index)
            return named.set_index(header).rename_axis(None)
    return table


def _market(reading: Reading, kind: HistoryKind) -> pd.Series:
    """The market series, of the same kind as the history."""
    if reading.kind not in ("prices", "returns") or reading.values.shape[1] != 1:
        raise InputError(
            f"The market must be one series of prices or returns, but {reading.description} "
            "Give a file with the index alone."
        )
    series = reading.values.iloc[:, 0].dropna()
    if reading.kind == kind:
        return series
    return series.pct_change().iloc[1:] if kind == "returns" else (1 + series).cumprod()
