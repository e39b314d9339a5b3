"""One file's account."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from fuzzyport_core._text import counted, listed
from fuzzyport_core.account.account import Account
from fuzzyport_core.account.money import show_money
from fuzzyport_core.account.position import Position
from fuzzyport_core.account.twins import IN_ONE_LIST, Quote, told_apart
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.series import MOST_ASSETS
from fuzzyport_core.sources.positions.balances import balances_of
from fuzzyport_core.sources.positions.blocks import Block, blocks_of
from fuzzyport_core.sources.positions.cash import cash_alone, cash_of
from fuzzyport_core.sources.positions.cells import PENCE, major
from fuzzyport_core.sources.positions.checks import check_names, check_totals, check_values
from fuzzyport_core.sources.positions.currencies import Exchange, exchange_of
from fuzzyport_core.sources.positions.descriptions import described, held_table
from fuzzyport_core.sources.positions.figures import NO_COLUMN
from fuzzyport_core.sources.positions.listing import ALL_TABLES, Listing, listings_of, of_positions
from fuzzyport_core.sources.positions.names import exchange_column
from fuzzyport_core.sources.positions.owners import Owner, owner_of
from fuzzyport_core.sources.positions.rows import ExportRow
from fuzzyport_core.sources.positions.size import may_list_positions, too_large
from fuzzyport_core.sources.reading.grid import Grid, too_many_assets
from fuzzyport_core.sources.reading.options import FOR_POSITIONS, Doubt, Log


@dataclass(frozen=True, eq=False)
class PositionList:
    account: Account
    #: What the file says of its assets.
    table: pd.DataFrame
    owner: Owner


def read_positions(sheets: Sequence[Grid], log: Log) -> PositionList | None:
    """None if the file lists no positions."""
    options = log.options
    insisted = options.kind == "positions" or any(getattr(options, name) for name in FOR_POSITIONS)
    searched = {number: grid for number, grid in enumerate(sheets, 1) if may_list_positions(grid)}
    blocks = [
        block
        for number, grid in searched.items()
        for block in blocks_of(grid, number if len(sheets) > 1 else 0)
    ]
    if insisted:
        _offer(blocks, [], log)
    candidates = listings_of(blocks, options)
    if any(each.nature != "history" for each in candidates):
        _offer(blocks, candidates, log)
    listings = of_positions(candidates, options)
    if not listings:
        whole = len(searched) == len(sheets) and not candidates
        if whole and (account := cash_alone(list(sheets), blocks, options)):
            log.applied.update(FOR_POSITIONS)
            log.facts[:], log.notes[:] = ["no table of positions"], []
            return PositionList(account, held_table(account), owner_of(blocks, []))
        if insisted:
            raise next(filter(None, map(too_large, sheets)), None) or _nothing_found(blocks, log)
        return None
    _offer(blocks, listings, log)
    log.applied.update(FOR_POSITIONS)
    account = _account(
        listings, [b for b in blocks if all(b is not c.block for c in candidates)], log
    )
    if len(account.positions) > MOST_ASSETS:
        raise too_many_assets(len(account.positions))
    log.facts[:] = _facts(listings, candidates)
    log.notes[:] = []
    owner = owner_of(blocks, [each.block for each in listings])
    return PositionList(account, described(account, listings, log), owner)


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
    log.offers |= dict.fromkeys(("price_column", "value_column"), (*labels, NO_COLUMN))


def _nothing_found(blocks: list[Block], log: Log) -> InputError:
    if not blocks:
        return InputError("It has no table of positions. Give a symbol and a quantity in each row.")
    if log.options.shares_column and log.options.symbol_column:
        return InputError("These columns hold no positions. Choose others, or type the positions.")
    option = "symbol_column" if log.options.shares_column else "shares_column"
    what = "names the securities" if log.options.shares_column else "holds the number of shares"
    return Doubt(f"No header says which column {what}.", option, log.offers[option][:12])


def _account(listings: list[Listing], other_blocks: list[Block], log: Log) -> Account:
    options = log.options
    for each in listings:
        if each.figures.doubt:
            raise each.figures.doubt
        each.rows[:] = [row for row in (_settled(row, each, log) for row in each.rows) if row]
        check_names(each)
    exchange = exchange_of(listings, [*other_blocks, *(each.block for each in listings)], options)
    for each in listings if not options.value_column else ():
        check_values(each, exchange)
    positions = _positions(listings, exchange)
    balances = balances_of(other_blocks, options.decimal or listings[0].block.decimal)
    cash = cash_of(listings, balances, exchange, options.listed_cash)
    if not options.totals:
        check_totals(listings, balances, exchange, cash or 0.0)
    stated = next((each.currency for each in balances if each.currency), None)
    return Account.of(positions, cash, exchange.currency or stated)


def _settled(row: ExportRow, listing: Listing, log: Log) -> ExportRow | None:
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


def _positions(listings: list[Listing], exchange: Exchange) -> list[Position]:
    """One for each lot. A row whose symbol another security has takes the new one too."""
    places, lots = [], []
    for each in listings:
        column = exchange_column(each.block)
        for at, row in enumerate(each.rows):
            if row.kind == "position":
                venue = column.cells[row.index] if column else None
                places.append((each.rows, at))
                lots.append((_position(row, each, exchange), Quote(venue, major(row.quoted_in))))
    positions = told_apart(lots, IN_ONE_LIST)
    for (rows, at), (lot, _), position in zip(places, lots, positions, strict=True):
        if position.symbol != lot.symbol and (identity := rows[at].identity):
            rows[at] = replace(rows[at], identity=replace(identity, symbol=position.symbol))
    return positions


def _quoted_per(row: ExportRow, in_percent: bool, currency: str | None) -> float | None:
    """A price in hundredths is a bond's, unless it is one in pence."""
    coupon = in_percent or "%" in ((row.identity and row.identity.name) or "")
    pence = row.quoted_in == PENCE or ((row.quoted_in or currency) == "GBP" and not coupon)
    if in_percent or (row.scale == 0.01 and not pence):
        return 100.0
    return 10_000.0 if row.scale == 1e-4 else None


def _position(row: ExportRow, listing: Listing, exchange: Exchange) -> Position:
    assert row.identity is not None
    rate, figure = exchange.rate(row), listing.figures.price
    value = None if row.value is None else round(row.value * rate, 2 if rate != 1 else 9)
    price, symbol = row.price, row.identity.symbol
    in_percent = bool(figure and "%" in figure.column.cells[row.index])
    if price is not None and not row.derivative:
        price *= rate * (0.01 if in_percent else 1) if value is None else rate * (row.scale or 1)
        if value and row.shares and abs(price * row.shares - value) > 0.002 * abs(value) + 0.01:
            price = value / row.shares
    if row.derivative and row.identity.name and not any(map(str.isdigit, symbol)):
        # An option may be listed under its stock's ticker.
        symbol = row.identity.name
    unchecked = value is None and figure and figure.rank < 2.5
    return Position(
        symbol=symbol,
        name=row.identity.name,
        shares=row.shares,
        price=price and round(price, 8),
        value=value,
        codes=() if row.derivative else row.identity.codes,
        derivative=row.derivative,
        price_in_doubt=bool(unchecked and price is not None),
        quoted_per=_quoted_per(row, in_percent, exchange.currency),
    )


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
