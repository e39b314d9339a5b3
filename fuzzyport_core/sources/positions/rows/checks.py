"""A file's own values and totals, held against what was read."""

import math
from dataclasses import replace

import numpy as np

from fuzzyport_core.account.money import show_money, show_price
from fuzzyport_core.errors import InputError
from fuzzyport_core.sources.positions.rows.balances import Balance
from fuzzyport_core.sources.positions.rows.currencies import ExchangeRates
from fuzzyport_core.sources.positions.rows.listing import Listing
from fuzzyport_core.sources.positions.rows.rows import close, sums_its_neighbours
from fuzzyport_core.sources.positions.tables.blocks import Block, has_the_words
from fuzzyport_core.sources.positions.tables.figures import NO_COLUMN, scales
from fuzzyport_core.sources.positions.tables.names import exchange_column
from fuzzyport_core.sources.reading import words
from fuzzyport_core.sources.reading.currency_words import major
from fuzzyport_core.sources.reading.options import Doubt, ReadOptions


def check_values(listing: Listing, exchange: ExchangeRates) -> None:
    """Each value must be quantity times price, or that in another currency."""
    figures = listing.figures
    if not (figures.price and figures.value):
        return
    explained = np.zeros(len(listing.block.rows), dtype=bool)
    shares, prices = figures.shares.values, figures.price.values
    for column in listing.block.columns:
        if column.numeric and column not in figures.used and not words.COST(column.header):
            other = column.ways(listing.block.decimal)[0]
            other = np.where(other == 0, np.nan, other)
            explained |= np.isfinite(scales(shares, prices, other))
            # Or the column is an exchange rate, a multiplier or a bond's face value.
            for factor in (other, 1 / other, other / 100):
                explained |= np.isclose(
                    shares * prices * factor, figures.value.values, rtol=0.003, atol=0.011
                )
    ratios = {
        row: row.value / (row.shares * row.price)
        for row in listing.rows
        if row.kind == "position"
        and row.shares
        and row.price
        and row.value is not None
        and row.scale is None
    }
    for row, ratio in ratios.items():
        foreign = row.quoted_in and major(row.quoted_in) != exchange.currency
        one_rate = (
            ratio
            and sum(math.isclose(ratio, other, rel_tol=0.002) for other in ratios.values()) > 1
        )
        if not (foreign or one_rate or row.derivative or explained[row.index]):
            assert row.identity and row.price
            question = (
                f"In {row.where}, {row.shares:,.12g} of {row.identity.symbol} at "
                f"{show_price(row.price)} "
                f"do not come to its value of {show_money(row.value, None)}. The price may be in "
                "another currency. Confirm the column of values, or do without it."
            )
            raise Doubt(question, "value_column", (figures.value.column.label, NO_COLUMN))


def check_totals(
    listings: list[Listing], balances: list[Balance], exchange: ExchangeRates, cash: float
) -> None:
    """Each total must be the sum of a run of rows next to it, or of all, with or without cash."""
    written = [row for each in listings for row in each.rows]
    converted = [
        replace(row, value=row.value and row.value * exchange.rate(row)) for row in written
    ]
    positions = [exchange.worth(row) for row in written if row.kind == "position"]
    if not any(positions):
        return
    wholes = [sum(positions), sum(positions) + cash, cash]

    def adds_up(total: float) -> bool:
        return any(close(whole, total, len(positions)) for whole in wholes)

    stated = [(at, row) for at, row in enumerate(written) if row.kind == "total" and row.value]
    for at, row in stated:
        assert row.value is not None
        if not (
            adds_up(row.value)
            or any(sums_its_neighbours(rows, at) for rows in (written, converted))
        ):
            raise _mismatch(f"The total in {row.where}", row.value, wholes[1], exchange)
    apart = [each.amount for each in balances if each.is_total and each.amount]
    any_total = [each.amount for each in balances if words.TOTAL(each.label)]
    wholes += [sum(row.value or 0 for row in each.rows if row.kind != "total") for each in listings]
    if apart and not stated and not any(map(adds_up, [*apart, sum(apart), *any_total])):
        nearest = min(apart, key=lambda total: abs(total - wholes[1]))
        raise _mismatch("Its total", nearest, wholes[1], exchange)


def _mismatch(what: str, stated: float, found: float, exchange: ExchangeRates) -> Doubt:
    stated_text, found_text = (show_money(each, exchange.currency) for each in (stated, found))
    question = (
        f"{what} is {stated_text}, but the rows that were read come to {found_text}. Some may be "
        "missing, or a column misread. Check the table and the columns, or go on without the total."
    )
    return Doubt(question, "totals", ("ignore",))


def check_names(listing: Listing) -> None:
    """Lots of one security are worth the same a share. If not, the column names something else."""
    if listing.names.chosen or not listing.figures.value:
        return
    symbols, figures = listing.names.symbols, listing.figures
    today = any(f and words.CURRENT(f.column.header) for f in (figures.price, figures.value))
    if listing.names.lots or (today and symbols and words.TICKER(symbols[0].header)):
        return
    seen: dict[object, float] = {}
    exchanges = exchange_column(listing.block)
    for row in listing.rows:
        if (
            row.kind == "position"
            and row.identity
            and row.shares
            and row.value
            and not row.derivative
        ):
            each = row.value / row.shares
            security = row.identity, row.quoted_in, exchanges and exchanges.cells[row.index]
            if not math.isclose(each, seen.setdefault(security, each), rel_tol=0.05):
                question = (
                    f"The row in {row.where} has the name of an earlier one, but another price. "
                    "Confirm the column that names the securities."
                )
                texts = (
                    c.label
                    for c in listing.block.columns
                    if c.filled and not (c.numeric or c.dated)
                )
                raise Doubt(question, "symbol_column", tuple(texts))


def check_quantities(block: Block, options: ReadOptions) -> None:
    """A list that has lost its quantities must not pass for prices, or for an asset table."""
    if options.kind == "assets" or not has_the_words(block.header):
        return
    counts = [c for c in block.columns if words.QUANTITY(c.header) and not words.NOT_HELD(c.header)]
    named = next((c for c in block.columns if words.TICKER(c.header) and c.filled), None)
    if not (counts and named) or any(c.filled for c in counts):
        return
    # A history has many prices for a symbol, and an asset table may leave its shares to be typed.
    prices = next((c.cells for c in block.columns if words.PRICE(c.header)), named.cells)
    history = len(set(zip(named.cells, prices, strict=True))) > len(set(named.cells))
    valued = any(
        words.VALUE.make_up(h) or (words.VALUE(h) and words.CURRENT(h)) for h in block.header
    )
    if not history and (valued or any(c.dated for c in block.columns)):
        raise InputError(
            f"Its column '{counts[0].header}' is empty, so it lists no positions. Fill in the "
            "quantities, or say what else the file holds."
        )
