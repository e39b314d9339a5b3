"""The account's cash, counted once, and an account that holds nothing else."""

from itertools import pairwise

from fuzzyport_core.account.account import Account
from fuzzyport_core.sources.positions.cells import is_figure
from fuzzyport_core.sources.positions.rows.balances import (
    Balance,
    balances_of,
    cash_among,
    is_round,
)
from fuzzyport_core.sources.positions.rows.currencies import ExchangeRates, exchange_rates_of
from fuzzyport_core.sources.positions.rows.listing import Listing
from fuzzyport_core.sources.positions.rows.rows import ExportRow, close
from fuzzyport_core.sources.positions.tables.blocks import Block, has_the_words
from fuzzyport_core.sources.positions.tables.names import is_private
from fuzzyport_core.sources.reading import words
from fuzzyport_core.sources.reading.grid import Grid
from fuzzyport_core.sources.reading.options import Doubt, ReadOptions


def cash_of(
    listed: list[tuple[Listing, ExportRow]],
    balances: list[Balance],
    exchange: ExchangeRates,
    typed: str | None,
) -> float | None:
    """From the tables' own rows, or else from the balances beside them."""
    rows = [row for _, row in listed]
    worth = sum(exchange.worth(row) for row in rows if row.kind == "position")
    amounts = [_amount(row, exchange) for row in rows if row.kind == "cash"]
    if typed or not amounts:
        return cash_among(balances, exchange, worth, typed)
    echoes = [
        _amount(first, exchange)
        for (each, first), (other, second) in pairwise(listed)
        if each is other and _may_sum_up(first, second, each.block)
    ]
    whole, once = round(sum(amounts), 2), round(sum(amounts) - sum(echoes), 2)
    if whole == once:
        return whole
    totals = [row.value or 0.0 for row in rows if row.kind == "total"]
    totals += [each.amount for each in balances if each.is_total]
    for cash in (whole, once):
        if any(abs(worth + cash - total) < 1 for total in totals):
            return cash
    if not any(map(is_round, echoes)):
        return once
    question = "Two rows of cash have one amount, so one may only sum up the other."
    raise Doubt(question, "listed_cash", (f"{once:.2f}", f"{whole:.2f}"))


def _amount(row: ExportRow, exchange: ExchangeRates) -> float:
    return (row.shares or 0.0 if row.value is None else row.value) * exchange.rate(row)


def _may_sum_up(first: ExportRow, second: ExportRow, block: Block) -> bool:
    """A heading such as 'Cash and equivalents' may have the sum of its only row."""
    accounts = (c for c in block.columns if is_private(c) and not c.numeric)
    return (
        first.kind == second.kind == "cash"
        and first.value is not None
        and (first.value, first.valued_in) == (second.value, second.valued_in)
        and None in (first.shares, second.shares)
        and first.identity != second.identity
        and all(len({c.cells[first.index], c.cells[second.index]} - {""}) < 2 for c in accounts)
    )


def cash_alone(grids: list[Grid], blocks: list[Block], options: ReadOptions) -> Account | None:
    """A statement with a balance, and a table of positions that is empty or left out."""
    if any(map(_may_hold_securities, blocks)):
        return None
    balances = balances_of(blocks, options.decimal)
    cash = [each for each in balances if each.is_cash]
    if not cash:
        return None
    totals = [each.amount for each in balances if each.is_total and each.amount]
    proven = any(close(each.amount, total) for each in cash for total in totals)
    empty_table = any(has_the_words(g.row(i)) for g in grids for i in range(min(len(g), 300)))
    nothing_else = all(map(_only_of_cash, blocks))
    at_the_end = any(words.AT_THE_END(each.label) for each in cash)
    balance = any(words.BALANCE(each.label) or words.SURE_CASH(each.label) for each in cash)
    if options.kind == "positions" or balance:
        evident = proven or empty_table or nothing_else or at_the_end
    else:
        evident = empty_table
    if not evident:
        return None
    stated = next((each.currency for each in cash if each.currency), None)
    exchange = exchange_rates_of([], blocks, options)
    amount = cash_among(balances, exchange, 0.0, options.listed_cash)
    # A larger total shows that there is more in the account than the file lists.
    if totals and not options.listed_cash and not any(close(amount or 0, t) for t in totals):
        return None
    currencies = {each.currency for each in cash if each.currency}
    return Account(cash=amount, currency=stated if len(currencies) == 1 else exchange.currency)


def _only_of_cash(block: Block) -> bool:
    headers = [
        c.header
        for c in block.columns
        if c.numeric and (words.VALUE(c.header) or not is_private(c))
    ]
    return all(any(map(words.CASH, row)) for row in block.rows) or (
        bool(headers) and all(map(words.CASH, headers)) and not any(c.dated for c in block.columns)
    )


def _may_hold_securities(block: Block) -> bool:
    """Whether a row that is no cash and no total has a name under such a header, and a figure."""
    named = [c for c in block.columns if words.TICKER(c.header) or words.QUANTITY(c.header)]
    if any(words.VALUE(c.header) and c.numeric for c in block.columns):
        named += [c for c in block.columns if words.NAME.make_up(c.header)]
    return any(
        cell in column.filled
        and any(map(is_figure, row))
        and not any(words.CASH(each) or words.TOTAL(each) for each in row)
        for column in named
        for cell, row in zip(column.cells, block.rows, strict=True)
    )
