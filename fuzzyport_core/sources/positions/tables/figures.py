"""Which columns hold the quantity, the price and the value.

Headers rank the candidates, and a value that is about quantity times price confirms them.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations, product

import numpy as np

from fuzzyport_core._text import unknown
from fuzzyport_core._types import Floats
from fuzzyport_core.errors import InputError
from fuzzyport_core.sources.positions.cells import ExportColumn
from fuzzyport_core.sources.positions.tables.blocks import Block
from fuzzyport_core.sources.reading import words
from fuzzyport_core.sources.reading.currency_words import currency_in
from fuzzyport_core.sources.reading.options import Doubt, ReadOptions

#: What a price may have to be multiplied by: it may be in pence or in percent of a bond's face
#: value, per 10,000 units of a Japanese fund, or per share of an option on 100.
SCALES = (1.0, 0.01, 100.0, 1e-4)
#: A price and a value may have been taken some hours apart.
NEAR = 0.02
MOST_CANDIDATES = 10
NO_COLUMN = "none"
_BARE_OWNER = re.compile(r"(?i)(portfolio|account) \w+")


@dataclass(frozen=True, eq=False)
class ParsedColumn:
    """A column read in one way, with how well its header suits its part."""

    column: ExportColumn
    values: Floats
    rank: float


@dataclass(frozen=True, eq=False)
class Figures:
    shares: ParsedColumn
    price: ParsedColumn | None
    value: ParsedColumn | None
    #: What would have to be asked if this turns out to be a list of positions.
    doubt: Doubt | None = None

    @property
    def used(self) -> list[ExportColumn]:
        return [each.column for each in (self.shares, self.price, self.value) if each]


@np.errstate(over="ignore", invalid="ignore")
def scales(shares: Floats, prices: Floats, values: Floats) -> Floats:
    """Per row, the scale at which the value is quantity times price, or NaN."""
    found = np.full(len(shares), np.nan)
    for scale in reversed(SCALES):
        worth = np.abs(shares * prices * scale)
        # A bond's value may include its accrued interest, and a low price has few digits.
        slack = (0.06 if scale == 0.01 else NEAR) * worth + 0.0051 * np.abs(shares) * scale + 0.011
        found[np.abs(np.abs(values) - worth) <= np.minimum(slack, worth / 2 + 0.011)] = scale
    return found


def chosen_column(block: Block, wanted: str) -> ExportColumn:
    """A column by its label, its header or its number."""
    for column in block.columns:
        if wanted.casefold() in (
            column.label.casefold(),
            column.header.casefold(),
            str(column.place + 1),
        ):
            return column
    raise InputError(unknown("column", wanted, filter(None, (c.header for c in block.columns))))


def figures_of(block: Block, options: ReadOptions) -> Figures | None:
    """None if it has no quantities."""
    quantities = _candidates(block, "shares", options.shares_column, options)
    prices = _candidates(block, "price", options.price_column, options)
    values = _candidates(block, "value", options.value_column, options)
    fitting = sorted(_fitting(quantities, prices, values), key=lambda pair: -pair[0])
    if fitting:
        return _confirmed(block, fitting, values, options)
    likely = [each for each in quantities if each.rank >= 2]
    likely += [each for each in quantities if each.rank >= 1 and _was_bought(block, each, values)]
    likely += [each for each in quantities if each.rank >= 1.5]
    shares = next(iter(likely), None)
    if shares is None:
        shares = _left_empty(block) if any(each.rank >= 1.5 for each in values) else None
    if shares is None:
        return None
    price, value = (
        next((f for f in found if f.rank >= 1.5 and f.column is not shares.column), None)
        for found in (prices, values)
    )
    figures = Figures(shares, price, value)
    return Figures(shares, price, value, _open_decimal(block, figures, options))


def _left_empty(block: Block) -> ParsedColumn | None:
    """An account of cash alone has the column of quantities, with nothing in it."""
    empty = (c for c in block.columns if not c.filled and (_rank("shares", c.header) or 0) >= 2)
    return next((ParsedColumn(c, np.full(len(block.rows), np.nan), 2) for c in empty), None)


def _was_bought(block: Block, shares: ParsedColumn, values: list[ParsedColumn]) -> bool:
    """A 'volume' is a holding if it has a cost that fits it, or a cost and a market value."""
    costs = [c.ways(block.decimal)[0] for c in block.columns if c.numeric and words.COST(c.header)]
    fits = (scales(shares.values, price, cost) == 1 for price, cost in permutations(costs[:6], 2))
    valued = any(each.rank >= 2.5 for each in values) and not any(c.dated for c in block.columns)
    return bool(costs and valued) or any(fit.mean() > 0.6 for fit in fits)


def _rank(part: str, header: str) -> float | None:
    """From 0 for a header that says nothing, up. None rules the column out."""
    header = re.split(r"(?i)\b(?:[ie][nx][ck]l|without|ohne)", header)[0]
    if part == "shares" and words.QUANTITY(header):
        ruled_out = words.NOT_HELD(header) or words.VALUE(header) or "%" in header
        return None if ruled_out else 2 if words.PART_HELD(header) else 3
    aside = (
        words.COST(header) and not words.PERHAPS_QUANTITY(header)
        if part == "shares"
        else words.COST(header)
    )
    if (
        aside
        or words.CHANGE(header)
        or words.EXCHANGE_RATE(header)
        or "%" in header
        or "+/-" in header
    ):
        return None
    is_value = words.VALUE(header) and not words.NOT_HELD.make_up(header)
    if words.QUANTITY(header) and not (words.PRICE(header) or is_value):
        return None
    if not (is_value or words.PRICE(header)):
        if words.PRIVATE(header) or words.CODE(header) or words.TICKER(header):
            return None
        perhaps = {"shares": words.PERHAPS_QUANTITY, "value": words.PERHAPS_VALUE}.get(part)
        if part == "shares" and header.casefold() == "position":
            return 1.5
        return 1 if perhaps and perhaps(header) else 0
    rank = 2 + 0.5 * words.CURRENT(header) - 0.5 * words.EARLIER(header)
    if part == "value":
        return rank if is_value else None
    # 'Valor' and 'Net asset value' can be either.
    return None if part == "shares" else 0.5 if is_value else rank


def _candidates(
    block: Block, part: str, wanted: str | None, options: ReadOptions
) -> list[ParsedColumn]:
    if wanted == NO_COLUMN:
        return []
    ranked = [(chosen_column(block, wanted), 5.0)] if wanted else []
    if not wanted:
        ranks = ((column, _rank(part, column.header)) for column in block.columns if column.numeric)
        ranked = [(column, rank) for column, rank in ranks if rank is not None]
    found = [
        ParsedColumn(column, values, rank - 0.1 * k)
        for column, rank in ranked
        for k, values in enumerate(column.ways(options.decimal or block.decimal))
        if not (k and options.decimal)
    ]
    return sorted(found, key=lambda figure: -figure.rank)[:MOST_CANDIDATES]


def _fitting(
    quantities: list[ParsedColumn], prices: list[ParsedColumn], values: list[ParsedColumn]
) -> Iterator[tuple[float, Figures]]:
    best_header = max((each.rank for each in quantities), default=0)
    for shares, price, value in product(quantities, prices, values):
        if (
            len({shares.column, price.column, value.column}) < 3
            or shares.rank < min(best_header, 2) - 1.1
        ):
            continue
        given = np.isfinite([shares.values, price.values, value.values]).all(axis=0)
        complete = given & (value.values != 0)
        scale = scales(shares.values, price.values, value.values)[complete]
        ranks = shares.rank + price.rank + value.rank
        if shares.rank >= 1.5 and max(price.rank, value.rank) >= 1.5:
            enough = np.isfinite(scale).any()
        else:
            # With no help from the headers, chance must be ruled out.
            plain = (shares.values[complete] != 1) & (price.values[complete] != 1)
            fits = np.isfinite(scale) if ranks >= 4 else scale == 1
            large = np.abs(value.values[complete]) > 5
            enough = np.sum(fits & plain & large) >= max(2 - (ranks >= 4), 0.6 * len(scale))
        if enough:
            fit = np.mean(np.isfinite(scale)) + 0.1 * np.mean(scale == 1)
            yield float(2 * fit + ranks), Figures(shares, price, value)


def _confirmed(
    block: Block,
    fitting: list[tuple[float, Figures]],
    values: list[ParsedColumn],
    options: ReadOptions,
) -> Figures:
    top = fitting[0][0]
    alternatives = [figures for merit, figures in fitting if merit > top - 0.05]
    # Quantity and price can change places, but shares are the ones that come whole.
    whole = [
        each
        for each in alternatives
        if _whole(each.shares) and not (each.price and _whole(each.price))
    ]
    alternatives = whole or alternatives
    best = alternatives[0]
    assert best.value is not None
    doubt = None
    for part, option in (("shares", "shares_column"), ("value", "value_column")):
        choices = {f.column.label: f for each in alternatives if (f := getattr(each, part))}
        differ = any(
            not np.allclose(f.values, getattr(best, part).values, equal_nan=True)
            for f in choices.values()
        )
        if differ and not doubt and getattr(best, part).rank < 1.5:
            what = "number of shares" if part == "shares" else "value today"
            question = f"The headers in {block.label} do not say which column holds the {what}."
            doubt = Doubt(question, option, tuple(choices))
    # 1.100 shares at 20 are worth 22.000 with either mark.
    if sum(each.used == best.used for merit, each in fitting if merit > top - 0.35) > 1:
        doubt = doubt or _open_decimal(block, best, options)
    return Figures(best.shares, best.price, _in_account_currency(best.value, values), doubt)


def _whole(figure: ParsedColumn) -> bool:
    """Written without decimals, or with none but zeros where the other column has some."""
    known = figure.values[np.isfinite(figure.values)]
    return bool(np.mean(known == np.round(known)) > 0.6)


def _in_account_currency(fitting: ParsedColumn, values: list[ParsedColumn]) -> ParsedColumn:
    """The value that fits the price may be in each row's own currency, beside a converted one."""

    def converted(figure: ParsedColumn) -> float:
        header = figure.column.header
        # 'Portfolio value' alone is as likely the cost.
        base = words.BASE(header) and not _BARE_OWNER.fullmatch(header)
        return bool(currency_in(header)) + base - words.LOCAL(header)

    others = [
        each
        for each in values
        if each.rank >= 1.5
        and each.column is not fitting.column
        and not words.EARLIER(each.column.header)
    ]
    best = max(others, key=converted, default=fitting)
    return best if converted(best) > converted(fitting) or fitting.rank < 1 else fitting


def _open_decimal(block: Block, figures: Figures, options: ReadOptions) -> Doubt | None:
    if options.decimal or block.decimal:
        return None
    for column in figures.used:
        if len(ways := column.ways(None)) > 1:
            row = int(np.argmax(np.isfinite(ways[0]) & (ways[0] != ways[1])))
            question = (
                f"'{column.cells[row]}' in {block.where(row)} reads with either decimal mark."
            )
            return Doubt(question, "decimal", ("point", "comma"))
    return None
