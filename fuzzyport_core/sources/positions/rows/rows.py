"""What each row of a table is: a position, cash, a total, or a lot of the row above."""

import math
import re
from dataclasses import dataclass, replace
from itertools import accumulate, takewhile
from typing import Literal

from fuzzyport_core.errors import InputError
from fuzzyport_core.sources.positions.cells import ExportColumn, is_date, is_word
from fuzzyport_core.sources.positions.tables.blocks import Block
from fuzzyport_core.sources.positions.tables.figures import Figures, ParsedColumn, scales
from fuzzyport_core.sources.positions.tables.names import Identity, Names, is_private
from fuzzyport_core.sources.reading import words
from fuzzyport_core.sources.reading.currency_words import currency_alone, currency_in, major
from fuzzyport_core.sources.reading.numbers import is_missing

RowKind = Literal["position", "cash", "total", "lot", "other"]
# As in AAPL250117C150, 'AAPL 01/17/2025 150.00 C' and 'CALL (AAPL) JAN 17 25 $150'.
_OPTION = re.compile(
    r"\d{6} ?[CP]\d|\d\d[A-Z]{3}\d\d [\d.]+ [CP]\b|\d/\d+ [\d.]+ [CP]\b"
    r"|\b[CP][\d.]+ \d\d[A-Z]{3}\d\d|(?i:\b(call|put)\b.*\d.*\d|\d.*\d.*\b(call|put)\b)"
)
_STOCKS = words.Words("stock stocks equity equities")
_AT_PAR = words.Words("money deposit* savings")
_FOREIGN_CASH = words.Words("forex currency currencies")
_A_SECURITY = words.Words("etf etn etp ucits ishares spdr inc corp plc adr")
_CORE = re.compile(r"(?i)\bcore\b")
_SIDE = words.Words("side direction longshort*")
_MONEY_FUND = re.compile(r"[A-Z]{3}XX\**|.*\*\*")


@dataclass(frozen=True)
class ExportRow:
    where: str
    kind: RowKind
    identity: Identity | None
    shares: float | None
    price: float | None
    value: float | None
    #: What the price must be multiplied by to give the value, if anything does.
    scale: float | None
    #: The currency that the row names, for its price or for itself, and for its value.
    quoted_in: str | None
    valued_in: str | None
    derivative: bool
    index: int
    #: The rows below it that say it again, lot by lot.
    lots: tuple["ExportRow", ...] = ()


def close(first: float, second: float, terms: int = 1) -> bool:
    """Equal but for rounding, of which each term may bring its own."""
    whole = first == round(first) and second == round(second)
    return abs(first - second) <= 5e-4 * abs(second) + (0.51 if whole else 0.011) * terms


def rows_of(block: Block, figures: Figures, names: Names) -> list[ExportRow]:
    fits = [math.nan] * len(block.rows)
    if figures.price and figures.value:
        fits = scales(figures.shares.values, figures.price.values, figures.value.values).tolist()
    texts = [
        c
        for c in block.columns
        if c not in (*figures.used, *names.used) and not c.numeric and not is_private(c)
    ]
    rows = [
        _row(block, figures, names, texts, index, fits[index]) for index in range(len(block.rows))
    ]
    held = [
        each
        for row in rows
        if row.shares is not None or row.value is not None
        for each in (row, *_cash_beside(block, row))
    ]
    return _with_subtotals(_with_counts(_with_lots(held, texts)))


def _cash_beside(block: Block, row: ExportRow) -> list[ExportRow]:
    """An account's own row may give its cash in a column for that."""
    if row.kind != "other" or row.shares is not None:
        return []
    columns = (
        c
        for c in block.columns
        if c.numeric and words.CASH(c.header) and not words.NOT_CASH(c.header)
    )
    amounts = [float(c.ways(block.decimal)[0][row.index]) for c in columns][:1]
    return [replace(row, kind="cash", value=each) for each in amounts if math.isfinite(each)]


def _row(
    block: Block, figures: Figures, names: Names, texts: list[ExportColumn], index: int, fit: float
) -> ExportRow:
    shares, price, value = (
        _number(block, f, index) for f in (figures.shares, figures.price, figures.value)
    )
    identity = names.of(index)
    about = [c.cells[index] for c in texts]
    own = [identity.symbol, identity.name or ""] if identity else []
    labels = own or [cell for c in block.columns if is_word(cell := c.cells[index])]
    kind = _kind(labels, about, identity, shares, price, value)
    if (
        kind == "position"
        and figures.value
        and price is None
        and value is None
        and not _is_coded(identity)
    ):
        # A footer's label and figure may happen to stand under the name and the quantity.
        kind = "other"
    cell = figures.shares.column.cells[index]
    if (
        identity
        and shares is None
        and not is_missing(cell)
        and any(map(str.isdigit, cell))
        and kind == "other"
    ):
        raise InputError(
            f"'{cell:.40}' in {block.where(index)} is not a quantity written as the others are. "
            "Correct it."
        )
    if shares and (
        (value or 0) < 0
        or any(words.SHORT.make_up(c.cells[index]) for c in texts if _SIDE(c.header))
    ):
        shares = -abs(shares)
    classes = [c.cells[index] for c in texts if words.CLASS(c.header)]
    quoted_in = _currency(block, figures.price, index, anywhere=True)
    valued_in = _currency(block, figures.value, index, anywhere=False)
    # A class may be 'Stocks and options', and an exchange rate may happen to be 100.
    derivative = (
        any(map(_OPTION.search, own))
        or any(words.DERIVATIVE(cell) and not (fit == 1 and _STOCKS(cell)) for cell in classes)
        or (fit == 100 and valued_in in (None, quoted_in))
    )
    return ExportRow(
        block.where(index),
        kind,
        identity,
        shares,
        price,
        value,
        None if math.isnan(fit) else fit,
        quoted_in,
        valued_in,
        derivative,
        index,
    )


def _number(block: Block, figure: ParsedColumn | None, index: int) -> float | None:
    if figure is None or not math.isfinite(number := float(figure.values[index])):
        return None
    if abs(number) > 1e15:
        raise InputError(f"{number:g} in {block.where(index)} is beyond any account. Correct it.")
    return number


def _currency(block: Block, figure: ParsedColumn | None, index: int, anywhere: bool) -> str | None:
    """In the figure's own cell, in its header, or in the nearest column of currencies."""
    own = figure and (currency_in(figure.column.cells[index]) or currency_in(figure.column.header))
    place = figure.column.place if figure else 0
    columns = [
        c
        for c in block.columns
        if c.of_currencies and not words.TICKER(c.header) and not words.COST(c.header)
    ]
    beside = [
        c
        for c in columns
        if anywhere
        or (
            figure
            and (
                words.VALUE(c.header)
                or words.BASE(c.header)
                or (len(columns) > 1 and c.place == place + 1)
            )
        )
    ]

    def distance(column: ExportColumn) -> tuple[bool, float]:
        of_values = words.BASE(column.header) or words.VALUE(column.header)
        return anywhere and of_values, abs(column.place - place - 0.1)

    nearest = min(beside, key=distance, default=None)
    named = nearest and currency_alone(nearest.cells[index])
    # Many currencies are dollars, so a code says more than the sign.
    vague = (
        figure and own == "USD" and "US" not in figure.column.cells[index] + figure.column.header
    )
    return (named if named and vague else own or named) or None


def _kind(
    labels: list[str],
    about: list[str],
    identity: Identity | None,
    shares: float | None,
    price: float | None,
    value: float | None,
) -> RowKind:
    """The figures decide between a total and TotalEnergies, or cash and the ticker CASH."""
    symbol = identity.symbol if identity else ""
    coded = bool(identity and (identity.has_isin or identity.name not in (None, symbol)))
    says_total = any(map(words.TOTAL, labels if identity else [*labels, *about]))
    unpriced = price is None and (value is not None or words.TOTAL.make_up(symbol))
    if (
        says_total
        and (not coded or _is_total(symbol))
        and (not shares or (unpriced and _is_total(" ".join(labels))))
    ):
        return "total"
    says_cash, is_currency = any(map(words.CASH, labels)), bool(currency_alone(symbol))
    at_par = price == 1 or (price is None and (not shares or shares == value))
    if at_par and (says_cash or is_currency or any(map(_MONEY_FUND.fullmatch, labels))):
        return "cash"
    if price == 1 and any(map(_AT_PAR, [*labels, *about])):
        return "cash"
    # Foreign cash has its exchange rate for a price. BND and COP are currencies, and tickers too.
    if is_currency and (
        _names_cash(labels) or (not coded and any(map(_FOREIGN_CASH.make_up, about)))
    ):
        return "cash"
    return "position" if identity and shares is not None else "other"


def _names_cash(labels: list[str]) -> bool:
    """Of a row that is not at par, as a broker's core position always is."""
    says_cash = any(words.CASH(_CORE.sub("", label)) for label in labels)
    return says_cash and not any(map(_A_SECURITY, labels))


def _is_coded(identity: Identity | None) -> bool:
    return bool(identity and (identity.has_isin or identity.symbol != identity.name))


def _is_total(label: str) -> bool:
    found = re.findall(r"\w+", label)
    return any(map(words.TOTAL.make_up, found[:1] + found[-1:]))


def _with_lots(rows: list[ExportRow], texts: list[ExportColumn]) -> list[ExportRow]:
    """Some lists follow each position with its lots, which must not count again."""

    def marked(row: ExportRow) -> bool:
        return any(words.LOT.make_up(c.cells[row.index]) for c in texts)

    def dated(row: ExportRow) -> bool:
        return any(is_date(c.cells[row.index]) for c in texts)

    found = list(rows)
    for at, row in enumerate(rows):
        if found[at].kind != "position" or row.shares is None or marked(row):
            continue
        for stop, lot in enumerate(rows[at + 1 :], at + 2):
            unnamed = lot.identity is None and lot.kind == "other"
            alike = lot.identity and row.identity and lot.identity.symbol == row.identity.symbol
            same = alike and (marked(lot) or (dated(lot) and not dated(row)))
            if lot.shares is None or not (unnamed or same):
                break
            if math.isclose(
                sum(each.shares or 0 for each in rows[at + 1 : stop]), row.shares, rel_tol=1e-6
            ):
                found[at + 1 : stop] = [replace(each, kind="lot") for each in rows[at + 1 : stop]]
                found[at] = replace(
                    row, lots=tuple(_as_part_of(row, e) for e in rows[at + 1 : stop])
                )
                break
    return [row for row in found if row.kind != "lot"]


def _as_part_of(position: ExportRow, lot: ExportRow) -> ExportRow:
    """A lot's row may leave out the price and the value, which are the position's."""
    part = (lot.shares or 0.0) / (position.shares or 1.0)
    value = lot.value if lot.value is not None else position.value and position.value * part
    return replace(position, where=lot.where, index=lot.index, shares=lot.shares, value=value)


def _with_counts(rows: list[ExportRow]) -> list[ExportRow]:
    """A total may add up the quantities, of its section or of the whole table."""
    found, section, table = list(rows), list[ExportRow](), list[ExportRow]()
    for at, row in enumerate(rows):
        if row.shares and _may_count(row) and any(_counts(row, run) for run in (section, table)):
            found[at] = replace(row, kind="total")
        if found[at].kind == "total":
            section = []
        elif row.kind != "other":
            section.append(row)
            table.append(row)
    return found


def _may_count(row: ExportRow) -> bool:
    own = row.identity
    if own is None or row.kind == "other":
        return row.kind == "other"
    return _is_total(own.symbol) and own.name in (None, own.symbol) and not own.has_isin


def _counts(total: ExportRow, run: list[ExportRow]) -> bool:
    return any(
        len(rows) > (total.kind == "position" and total.value is None)
        and math.isclose(sum(each.shares or 0 for each in rows), total.shares or 0, rel_tol=1e-6)
        and (not total.value or close(sum(r.value or 0 for r in run), total.value, len(run)))
        for rows in (run, [each for each in run if each.kind == "position"])
    )


def _with_subtotals(rows: list[ExportRow]) -> list[ExportRow]:
    """A row in any language is a total if it is the sum of the rows before it, or after it."""
    found = list(rows)
    for at, row in enumerate(rows):
        # An option strategy has a row of its own, above those of its legs.
        if row.derivative and row.value and _is_strategy(row, found[at + 1 : at + 5]):
            found[at] = replace(row, kind="total")
        if row.kind not in ("other", "cash") or row.price is not None or not row.value:
            continue
        if row.kind == "cash":
            sides = (found[:at][::-1], found[at + 1 :])
            runs = (list(takewhile(lambda each: each.kind == "cash", side)) for side in sides)
            is_total = any(_sums_to(run, row.value, fewest=2) for run in runs)
        else:
            is_total = sums_its_neighbours(found, at)
        if is_total:
            found[at] = replace(row, kind="total")
            found[at + 1 : at + 2] = [_under(row, each) for each in found[at + 1 : at + 2]]
    return found


def _is_strategy(row: ExportRow, below: list[ExportRow]) -> bool:
    sums = list(accumulate(each.value or math.nan for each in below))[1:]
    return any(abs(total - (row.value or 0)) < 0.011 for total in sums)


def _under(heading: ExportRow, row: ExportRow) -> ExportRow:
    """A heading with a ticker may stand above the row that has the company's name."""
    above, own = heading.identity, row.identity
    if not (above and own and re.fullmatch(r"[A-Z]{1,5}([./][A-Z])?", above.symbol)):
        return row
    if row.kind != "position" or row.derivative or own.name != own.symbol or " " not in own.symbol:
        return row
    return replace(row, identity=replace(own, symbol=above.symbol))


def sums_its_neighbours(rows: list[ExportRow], at: int) -> bool:
    """With or without the cash among them, and of all currencies or of its own."""
    total = rows[at]
    return any(
        _sums_to(
            [
                r
                for r in side
                if r.kind in kinds and (not alike or major(r.quoted_in) == total.quoted_in)
            ],
            total.value or 0.0,
        )
        for side in (rows[:at][::-1], rows[at + 1 :])
        for kinds in (("position", "cash"), ("position",))
        for alike in (False, True)
    )


def _sums_to(run: list[ExportRow], total: float, fewest: int = 1) -> bool:
    """Whether the first rows of the run add up to the total."""
    sums = enumerate(accumulate(row.value or 0.0 for row in run), 1)
    return any(close(value, total, count) for count, value in sums if count >= fewest)
