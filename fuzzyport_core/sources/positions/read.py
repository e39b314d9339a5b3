"""One file's account."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from fuzzyport_core._text import counted, listed
from fuzzyport_core.account.account import Account
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.money import show_money
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.series import MOST_ASSETS
from fuzzyport_core.sources.positions.accounts.accounts import (
    AccountId,
    account_id_beside_cash,
    split_by_account,
)
from fuzzyport_core.sources.positions.accounts.cash import cash_alone, cash_of
from fuzzyport_core.sources.positions.accounts.cash_by_account import cash_by_account
from fuzzyport_core.sources.positions.accounts.holdings import positions_of
from fuzzyport_core.sources.positions.accounts.owners import Owner, owner_of
from fuzzyport_core.sources.positions.costs.days import Calendar, list_date
from fuzzyport_core.sources.positions.costs.purchases import Purchases
from fuzzyport_core.sources.positions.rows.balances import balances_of
from fuzzyport_core.sources.positions.rows.checks import (
    check_names,
    check_quantities,
    check_totals,
    check_values,
)
from fuzzyport_core.sources.positions.rows.currencies import ExchangeRates, exchange_rates_of
from fuzzyport_core.sources.positions.rows.descriptions import described, held_table
from fuzzyport_core.sources.positions.rows.listing import (
    ALL_TABLES,
    Listing,
    listings_of,
    of_positions,
)
from fuzzyport_core.sources.positions.rows.rows import ExportRow
from fuzzyport_core.sources.positions.rows.surroundings import Line, lines_around
from fuzzyport_core.sources.positions.size import may_list_positions, too_large
from fuzzyport_core.sources.positions.tables.blocks import Block, blocks_of
from fuzzyport_core.sources.positions.tables.figures import NO_COLUMN
from fuzzyport_core.sources.reading.grid import Grid, too_many_assets
from fuzzyport_core.sources.reading.options import FOR_POSITIONS, Doubt, Log

_OPTIONAL_COLUMNS = ("price_column", "value_column", "cost_column", "unit_cost_column")


@dataclass(frozen=True, eq=False)
class PositionList:
    account: Household
    #: What the file says of its assets.
    table: pd.DataFrame
    owner: Owner
    #: By symbol, the currency that its row names, and its price in that.
    quotes: dict[str, tuple[str, float | None]] = field(default_factory=dict)


def read_positions(sheets: Sequence[Grid], file_name: str, log: Log) -> PositionList | None:
    """None if the file lists no positions."""
    options = log.options
    insisted = options.kind == "positions" or any(getattr(options, name) for name in FOR_POSITIONS)
    searched = {
        number if len(sheets) > 1 else 0: grid
        for number, grid in enumerate(sheets, 1)
        if may_list_positions(grid)
    }
    blocks = [block for number, grid in searched.items() for block in blocks_of(grid, number)]
    if insisted:
        _offer(blocks, [], log)
    candidates = listings_of(blocks, options)
    if any(each.nature != "history" for each in candidates):
        _offer(blocks, candidates, log)
    listings = of_positions(candidates, options)
    if not listings:
        whole = len(searched) == len(sheets) and not candidates
        if whole and (cash := cash_alone(list(sheets), blocks, options)):
            log.applied.update(FOR_POSITIONS)
            log.details[:] = ["no table of positions"]
            lines = lines_around(searched, blocks, [])
            dated = list_date([], lines, file_name, Calendar.of([], lines, log))
            named = _named(
                cash, account_id_beside_cash(lines, file_name), dated.day if dated else None
            )
            alone = Household.of(named)
            return PositionList(alone, held_table(alone), owner_of(blocks, []))
        for block in blocks:
            check_quantities(block, options)
        if insisted:
            raise next(filter(None, map(too_large, sheets)), None) or _nothing_found(blocks, log)
        return None
    _offer(blocks, listings, log)
    log.applied.update(FOR_POSITIONS)
    lines = lines_around(searched, blocks, candidates)
    account = _household(listings, candidates, blocks, lines, file_name, log)
    if (count := len(account.positions)) > MOST_ASSETS:
        raise too_many_assets(count)
    owner = owner_of(blocks, [each.block for each in listings])
    quotes = {
        row.identity.symbol: (row.quoted_in, row.price if row.price and row.price > 0 else None)
        for each in listings
        for row in each.rows
        if row.kind == "position" and row.identity and row.quoted_in and not row.derivative
    }
    return PositionList(account, described(account, listings, log), owner, quotes)


def _offer(blocks: list[Block], listings: list[Listing], log: Log) -> None:
    if not blocks:
        return
    pointed = [block for block in blocks if block.label == log.options.table]
    likeliest = [
        *pointed,
        *(each.block for each in listings),
        max(blocks, key=lambda b: len(b.rows) * len(b.header)),
    ][0]
    labels = tuple(column.label for column in likeliest.columns if column.filled)
    log.offers |= {
        "table": (*(block.label for block in blocks[:50]), ALL_TABLES),
        "exchange_rates": (),
    }
    if any(each.names.lots for each in listings):
        log.offers["security"] = ()
    log.offers |= dict.fromkeys(("symbol_column", "shares_column"), labels)
    log.offers |= dict.fromkeys(_OPTIONAL_COLUMNS, (*labels, NO_COLUMN))


def _nothing_found(blocks: list[Block], log: Log) -> InputError:
    if not blocks:
        return InputError("It has no table of positions. Give a symbol and a quantity in each row.")
    if log.options.shares_column and log.options.symbol_column:
        return InputError("These columns hold no positions. Choose others, or type the positions.")
    option = "symbol_column" if log.options.shares_column else "shares_column"
    what = "names the securities" if log.options.shares_column else "holds the number of shares"
    return Doubt(f"No header says which column {what}.", option, log.offers[option][:12])


def _checked(listings: list[Listing], other_blocks: list[Block], log: Log) -> ExchangeRates:
    options = log.options
    for each in listings:
        if each.figures.doubt:
            raise each.figures.doubt
        each.rows[:] = [row for row in (_settled(row, log) for row in each.rows) if row]
        check_names(each)
    exchange = exchange_rates_of(
        listings, [*other_blocks, *(each.block for each in listings)], options
    )
    for each in listings if not options.value_column else ():
        check_values(each, exchange)
    return exchange


def _household(
    listings: list[Listing],
    candidates: list[Listing],
    blocks: list[Block],
    lines: list[Line],
    file_name: str,
    log: Log,
) -> Household:
    options = log.options
    other_blocks = [b for b in blocks if all(b is not c.block for c in candidates)]
    exchange = _checked(listings, other_blocks, log)
    balances = balances_of(other_blocks, options.decimal or listings[0].block.decimal)
    rows = [(each, row) for each in listings for row in each.rows]
    cash = cash_of(rows, balances, exchange, options.listed_cash)
    if not options.totals:
        check_totals(listings, balances, exchange, cash or 0.0)
    parts = split_by_account(listings, lines, file_name)
    details = [e for e in candidates if e not in listings and e.nature == "positions"]
    calendar = Calendar.of([*listings, *details], lines, log)
    dated = list_date(listings, lines, file_name, calendar)
    purchases = Purchases(listings, details, exchange, calendar, dated, log)
    positions = positions_of(listings, exchange, purchases)
    log.details[:] = [*_facts(listings, candidates), *purchases.details()]
    log.notes.extend(purchases.notes())
    currency = exchange.currency or next((e.currency for e in balances if e.currency), None)
    accounts = []
    for part, own_cash in cash_by_account(parts, cash, balances, exchange, log).items():
        held = (positions[each, row.index] for each, row in part.rows if row.kind == "position")
        accounts.append(
            _named(Account.of(held, own_cash, currency), part.account_id, purchases.date)
        )
    # An account that was closed, or a footer that looked like one.
    return Household.of(*([e for e in accounts if e.positions or e.cash] or accounts[:1]))


def _named(account: Account, account_id: AccountId, date: datetime.date | None) -> Account:
    return account.changed(
        name=account_id.name, kind=account_id.wording.kind or "taxable", date=date
    )


def _settled(row: ExportRow, log: Log) -> ExportRow | None:
    """A row with a value and no quantity may be cash in any language, a fund, or a remark."""
    if row.kind != "other":
        return row
    if not (row.value or row.shares):
        return None
    answer, identity = log.options.other_rows, row.identity
    if answer == "ignore":
        return None
    if answer == "cash":
        return replace(row, kind="cash")
    if identity and (answer or identity.has_isin):
        return replace(row, kind="position")
    if row.shares and identity:
        question = f"The row in {row.where} has a quantity, but no price and no value."
        raise Doubt(question, "other_rows", ("positions", "ignore"))
    if row.shares:
        question = f"The row in {row.where} has a quantity, but names no security."
        raise Doubt(question, "other_rows", ("cash", "ignore"))
    question = (
        f"The row in {row.where} has a value of {show_money(row.value, None)}, but no quantity."
    )
    raise Doubt(question, "other_rows", ("cash", "positions", "ignore")[:: 1 if identity else 2])


def _facts(listings: list[Listing], candidates: list[Listing]) -> list[str]:
    figures, tables = listings[0].figures, counted(len(listings), "table")
    facts = [f"from {tables if len(listings) > 1 else listings[0].block.label}"]
    for what, figure in (
        ("quantities", figures.shares),
        ("prices", figures.price),
        ("values", figures.value),
    ):
        if figure:
            facts.append(f"{what} under '{figure.column.header or figure.column.label}'")
    if securities := [symbol for each in listings for symbol in each.names.lots.values()]:
        facts.append(f"lots of {listed(dict.fromkeys(securities))}")
    if unused := len(candidates) - len(listings):
        facts.append(f"without {counted(unused, 'table')} of trades or repeats")
    return facts
