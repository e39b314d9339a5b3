"""One file's account."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fuzzyport_core._text import counted
from fuzzyport_core.account.account import Account, Position
from fuzzyport_core.account.money import show_money
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.series import MOST_ASSETS
from fuzzyport_core.sources.positions import words
from fuzzyport_core.sources.positions.balances import balances_of, cash_among
from fuzzyport_core.sources.positions.blocks import Block, blocks_of
from fuzzyport_core.sources.positions.cells import is_date
from fuzzyport_core.sources.positions.checks import check_names, check_totals, check_values
from fuzzyport_core.sources.positions.currencies import Exchange, exchange_of
from fuzzyport_core.sources.positions.descriptions import described
from fuzzyport_core.sources.positions.figures import NO_COLUMN
from fuzzyport_core.sources.positions.listing import ALL_TABLES, Listing, listings_of, of_positions
from fuzzyport_core.sources.positions.rows import Row
from fuzzyport_core.sources.reading.grid import Grid, too_many_assets
from fuzzyport_core.sources.reading.options import FOR_POSITIONS, Doubt, Log

#: No list of positions is larger, so a larger table is not searched for one.
MOST_ROWS, MOST_COLUMNS = 20_000, 150


def may_list_positions(grid: Grid) -> bool:
    """A quick look, which spares a long history the search."""
    if not 1 < len(grid) <= MOST_ROWS or not 1 < grid.width <= MOST_COLUMNS:
        return False
    head = np.arange(min(len(grid), 300))
    dates = max(len({*filter(is_date, grid.column(j, head))}) for j in range(2))
    return (
        len(grid) < 40
        or dates < 0.5 * len(head)
        or any(map(words.QUANTITY, (cell for i in head[:30] for cell in grid.row(i))))
    )


def read_positions(sheets: Sequence[Grid], log: Log) -> tuple[Account, pd.DataFrame] | None:
    """The account, and what the file says of its assets. None if it lists no positions."""
    options = log.options
    insisted = options.kind == "positions" or any(getattr(options, name) for name in FOR_POSITIONS)
    blocks = [
        block
        for number, grid in enumerate(sheets, 1)
        if may_list_positions(grid)
        for block in blocks_of(grid, number * (len(sheets) > 1))
    ]
    if insisted:
        _offer(blocks, [], log)
    candidates = listings_of(blocks, options)
    if any(each.nature != "history" for each in candidates):
        _offer(blocks, candidates, log)
    listings = of_positions(candidates, options)
    if not listings:
        if insisted:
            raise _nothing_found(blocks, log)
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
    return account, described(account, listings, log)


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
    positions = [
        _position(row, each, exchange)
        for each in listings
        for row in each.rows
        if row.kind == "position"
    ]
    amounts = [
        (row.shares or 0.0 if row.value is None else row.value) * exchange.rate(row)
        for each in listings
        for row in each.rows
        if row.kind == "cash"
    ]
    balances = balances_of(other_blocks, options.decimal or listings[0].block.decimal)
    cash: float | None = round(sum(amounts), 2)
    if options.listed_cash or not amounts:
        worth = sum(
            exchange.worth(row) for each in listings for row in each.rows if row.kind == "position"
        )
        cash = cash_among(balances, exchange, worth, options.listed_cash)
    if not options.totals:
        check_totals(listings, balances, exchange, cash or 0.0)
    stated = next((each.currency for each in balances if each.currency), None)
    return Account.of(positions, cash, exchange.currency or stated)


def _settled(row: Row, listing: Listing, log: Log) -> Row | None:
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


def _position(row: Row, listing: Listing, exchange: Exchange) -> Position:
    assert row.identity is not None
    rate, figure = exchange.rate(row), listing.figures.price
    value = None if row.value is None else round(row.value * rate, 2 if rate != 1 else 9)
    price, symbol = row.price, row.identity.symbol
    if price is not None and figure and not row.derivative:
        in_percent = "%" in figure.column.cells[row.index]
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
    if unused := len(candidates) - len(listings):
        facts.append(f"without {counted(unused, 'table')} of trades or repeats")
    return facts
