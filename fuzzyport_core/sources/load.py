"""From files, tickers or the sample to a Universe."""

import datetime
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any, TypedDict, Unpack, get_args

from fuzzyport_core._text import unknown
from fuzzyport_core.account.account import AccountKind
from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.account.position import symbol_key
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.dataset import Dataset, Selection
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes.files import idle_periods
from fuzzyport_core.sources import bundled
from fuzzyport_core.sources.read import File
from fuzzyport_core.sources.reading.options import FOR_POSITIONS, Kind, ReadOptions, idle_options
from fuzzyport_core.sources.sources import Sources, Tickers
from fuzzyport_core.sources.upload import Upload
from fuzzyport_core.sources.yahoo import fetch_dataset, symbols_in, tickers_of

FilePath = str | os.PathLike[str]
Files = FilePath | Sequence[FilePath] | None


class DataKeywords(TypedDict, total=False):
    """The command line's data flags."""

    sample: bool
    #: `asset_classes`, or a paper's example by its preset's name.
    example: str | None
    prices: Files
    returns: Files
    tickers: str | Sequence[str] | None
    assets: Files
    #: Lists of positions. Several are several accounts.
    holdings: Files
    #: In place of the lists' own.
    cash: float | None
    #: `taxable`, `sheltered` or `locked` for each account, in the lists' order.
    account_kinds: str | Sequence[str] | None
    #: Cash that stays out of the allocation.
    reserve: float | None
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
    #: For a young asset, the older one that supplies its missing early returns.
    backfill: Mapping[str, str] | None
    #: The investor's, in place of the account's.
    currency: str | None
    #: Files of exchange rates, which outrank the European Central Bank's.
    currency_rates: Files
    #: By a fund's symbol, its issuer's list of what it holds.
    fund_holdings: Mapping[str, FilePath] | None
    #: A position with no history follows its mix.
    estimate_missing: bool
    # These settle what a file leaves in doubt.
    date_order: str | None
    decimal: str | None
    units: str | None
    returns_are: str | None
    assets_in: str | None
    encoding: str | None
    sheet: str | None
    column: str | None
    prices_in: str | None
    fund: str | None
    table: str | None
    symbol_column: str | None
    security: str | None
    shares_column: str | None
    price_column: str | None
    value_column: str | None
    cost_column: str | None
    unit_cost_column: str | None
    bad_lots: str | None
    value_currency: str | None
    exchange_rates: str | None
    other_rows: str | None
    listed_cash: str | None
    totals: str | None
    repeated_list: str | None


KEYWORDS = tuple(DataKeywords.__annotations__)
_FILE_KINDS: tuple[Kind, ...] = ("prices", "returns", "assets", "dividends", "covariance")
_FILE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls")


def load_universe(**data: Unpack[DataKeywords]) -> Universe:
    """A `Universe` from an example, files or tickers. The keywords are the command's flags.

    sample, example, prices, returns, tickers: the history, as True, a name, paths or Yahoo symbols.
    assets, dividends, covariance: paths of asset tables, cash per share, and a yearly covariance.
    market: a path, a ticker or a series of the history.
    holdings, account_kinds: a broker's list for each account, and taxable, sheltered or locked.
    cash, reserve: money in place of the lists' own cash, and money that stays uninvested.
    risk_free_rate: a yearly fraction. It adds the asset Cash.
    start, end, resample, periods_per_year: dates, weekly or monthly, and the rows in a year.
    leave_out, backfill: assets to drop, and by young asset, an older one that lends early returns.
    estimate_missing: a position with no history follows its mix. With holdings, that is enough.
    currency, currency_rates: the code that histories are converted to, and paths of exchange rates.
    fund_holdings: by a fund's symbol, the path of its issuer's list of what it holds.

    The other keywords answer doubts about a file. The `InputError` names the one to give.

    >>> load_universe(sample=True, start="2020-01-01", resample="weekly").periods_per_year == 52
    True
    """
    _, dataset, selection = load_data(data)
    return dataset.universe(selection)


def load_data(data: Mapping[str, Any]) -> tuple[Sources, Dataset, Selection]:
    for keyword in data:
        if keyword not in KEYWORDS:
            raise InputError(unknown("keyword", keyword, KEYWORDS))
    options = ReadOptions.from_dict({name: data.get(name) for name in ReadOptions.model_fields})
    left_out, choices = data.get("leave_out") or (), _choices(data)
    if choices.cash is not None and data.get("holdings"):
        # The files' own cash is then not worth a question.
        options = options.changed(listed_cash=options.listed_cash or str(choices.cash))
    selection = Selection.from_dict(
        {name: data[name] for name in data.keys() & Selection.model_fields.keys() - {"market"}}
        | {"left_out": [left_out] if isinstance(left_out, str) else left_out}
        | {"account": choices, "backfill": _pairs(data.get("backfill") or {})}
        | {"estimate_missing": bool(data.get("estimate_missing"))}
    )
    sample, tickers, market, currency = map(data.get, ("sample", "tickers", "market", "currency"))
    base, example = bundled.sample() if sample else None, data.get("example")
    histories = (sample, example, tickers, data.get("prices"), data.get("returns"))
    alone = data.get("holdings") and not (any(histories) or data.get("assets"))
    if data.get("estimate_missing") and alone:
        example = bundled.ASSET_CLASSES
    if example:
        base, assumed = bundled.example(example)
        unset = {name: value for name, value in assumed if getattr(selection, name) is None}
        selection = selection.changed(**unset)
    given = {kind: _paths(data.get(kind)) for kind in _FILE_KINDS}
    sources = sum(map(bool, (sample, example, tickers, given["prices"], given["returns"])))
    if sources > 1:
        raise InputError(
            "Give one of the sample, an example, prices, returns or tickers, and not several."
        )
    if not (sources or given["assets"] or given["covariance"]):
        raise InputError("There is no data. Give the sample, prices, returns, tickers or assets.")
    holdings = _paths(data.get("holdings"))
    files = [
        _upload(path, kind, options, holdings) for kind, paths in given.items() for path in paths
    ]
    files += [_upload(path, "positions", options, holdings) for path in holdings]
    files += [
        _upload(path, "exchange_rates", options, holdings)
        for path in _paths(data.get("currency_rates"))
    ]
    files += [
        _upload(path, "fund", options.changed(fund=symbol), holdings)
        for symbol, path in _fund_files(data.get("fund_holdings") or {})
    ]
    named = str(market) if market else None
    if market and (Path(market).is_file() or Path(market).suffix.lower() in _FILE_ENDINGS):
        files.append(replace(_upload(market, None, options, holdings), is_market=True))
        named = None
    found = Sources(base, files=tuple(files))
    if tickers:
        asked = Tickers(
            symbols=symbols_in(tickers),
            start=selection.start,
            end=selection.end,
            market=named,
            currency=currency,
        )
        found, named = _with_tickers(found, asked), None
    if found.base is not None and found.base.market is not None and named == found.base.market.name:
        named = None
    dataset = found.dataset()
    given_options = options.changed(listed_cash=data.get("listed_cash"))
    idle = idle_options(given_options, (each.log for each in files))
    if selection.periods_per_year and dataset.history is None:
        idle.append(idle_periods())
    dataset = replace(dataset, facts=(*dataset.facts, *idle)) if idle else dataset
    if base and not dataset.example:
        whose = "sample" if sample else "example"
        raise InputError(f"The asset table names none of the {whose}'s assets. Give their history.")
    return found, dataset, selection.changed(market=named)


def _choices(data: Mapping[str, Any]) -> Choices:
    cash, reserve = (_sum_of_money(data.get(name), name) for name in ("cash", "reserve"))
    if reserve and reserve < 0:
        raise InputError(f"The reserve is {reserve:g}. Give the cash to keep, or leave it out.")
    kinds = data.get("account_kinds") or ()
    kinds = kinds.split() if isinstance(kinds, str) else kinds
    if not isinstance(kinds, Sequence):
        raise InputError("Give the account kinds as a list, such as ['taxable', 'sheltered'].")
    for kind in kinds:
        if kind not in get_args(AccountKind):
            raise InputError(unknown("kind of account", kind, get_args(AccountKind)))
    return Choices(cash=cash, reserve=reserve or 0.0, kinds=tuple(kinds))


def _sum_of_money(given: object, what: str) -> float | None:
    if given is None:
        return None
    amount = float(given) if isinstance(given, Real) and not isinstance(given, bool) else math.nan
    if not abs(amount) < MOST_MONEY:
        raise InputError(f"The {what} is {given}. Give a sum of money, such as 2500.")
    return amount


def _with_tickers(sources: Sources, asked: Tickers) -> Sources:
    """A held ticker is fetched too, and all are converted to the account's currency."""
    lists = (each for each in sources.files if each.options.kind == "positions")
    account = Household.together([each.account for each in lists if each.account])
    known = set(map(symbol_key, asked.symbols))
    held = [symbol for symbol in tickers_of(account) if symbol_key(symbol) not in known]
    asked = asked.changed(
        symbols=[*asked.symbols, *held], currency=asked.currency or account.currency
    )
    return replace(sources, base=fetch_dataset(**dict(asked), account=account), tickers=asked)


def _paths(given: Files) -> list[FilePath]:
    if isinstance(given, str | os.PathLike):
        return [given]
    if given is None or (
        isinstance(given, Sequence) and all(isinstance(p, str | os.PathLike) for p in given)
    ):
        return list(given or ())
    raise InputError("load_universe takes paths. For a table in memory, use Universe.from_prices.")


def _upload(
    path: FilePath, kind: Kind | None, options: ReadOptions, holdings: list[FilePath]
) -> Upload:
    """Each file gets the options that are meant for its kind."""
    column = options.column if kind in ("prices", "returns") else None
    lists = kind == "positions" or (kind == "assets" and not holdings)
    others = {} if lists else dict.fromkeys(FOR_POSITIONS)
    return Upload(File.at(path), options.changed(kind=kind, column=column, **others), batch=1)


def _fund_files(given: Mapping[str, FilePath] | Sequence[str]) -> list[tuple[str, FilePath]]:
    """From a mapping, or from the command line's SYMBOL=FILE."""
    if isinstance(given, Mapping):
        return [(str(symbol), path) for symbol, paths in given.items() for path in _paths(paths)]
    words = [given] if isinstance(given, str | os.PathLike) else given
    pairs = [str(each).partition("=")[::2] for each in words]
    if not all(symbol and path for symbol, path in pairs):
        raise InputError("Write each fund's holdings as SYMBOL=FILE, such as SPY=holdings.xlsx.")
    return list(pairs)


def _pairs(given: Mapping[str, str] | Sequence[str]) -> list[tuple[str, str]]:
    """From a mapping, or from the command line's YOUNG=OLD. Symbols such as GC=F use YOUNG::OLD."""
    if isinstance(given, Mapping):
        return list(given.items())
    given = [given] if isinstance(given, str) else given
    pairs = [str(each).split("::" if "::" in str(each) else "=") for each in given]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("Write each backfill as YOUNG=OLD, or YOUNG::OLD if a name has a '='.")
    return [(young, old) for young, old in pairs]
