"""Cash and totals that stand above, below or beside the table of positions."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from fuzzyport_core._text import listed
from fuzzyport_core.errors import InputError
from fuzzyport_core.sources.positions.cells import ExportColumn, is_date, is_figure, is_word
from fuzzyport_core.sources.positions.rows.currencies import ExchangeRates
from fuzzyport_core.sources.positions.tables.blocks import Block
from fuzzyport_core.sources.reading import words
from fuzzyport_core.sources.reading.currency_words import currency_alone, currency_in, major
from fuzzyport_core.sources.reading.options import DecimalMark, Doubt

_NEUTRAL = ("data", "base currency summary")
# As in 'BASE_SUMMARY', 'All currencies' and 'Combined in CAD'.
_SUMS_UP = re.compile(
    r"(?i)base[ _]?(currency)?[ _]?(summary)?|all( currencies| accounts)?|(combined|consolidated).*"
)


@dataclass(frozen=True)
class Balance:
    label: str
    amount: float
    currency: str | None
    #: Its sheet, and the header that it stands under.
    place: tuple[object, ...]
    #: Its block, and which row of it.
    row: tuple[Block, int]
    #: The row says that it sums up every currency.
    in_base: bool = False

    @property
    def is_cash(self) -> bool:
        return words.CASH(self.label) and not (words.NOT_CASH(self.label) or words.COST(self.label))

    @property
    def is_total(self) -> bool:
        aside = words.COST(self.label) or words.CHANGE(self.label) or words.CASH(self.label)
        return not aside and (words.VALUE(self.label) or words.TOTAL.make_up(self.label))


def balances_of(blocks: list[Block], mark: DecimalMark | None) -> list[Balance]:
    """Every figure that has a label: to its left, or else above it."""
    found = (
        each
        for block in blocks
        for flows in [lists_flows(block)]
        for index in range(min(len(block.rows), 200))
        for each in _labelled(block, index, mark)
        if each.is_cash or not flows or not words.TOTAL(each.label) or words.VALUE(each.label)
    )
    return [
        each
        for each in found
        if math.isfinite(each.amount)
        and (each.is_cash or each.is_total or words.BALANCE(each.label) or words.TOTAL(each.label))
    ]


def lists_flows(block: Block) -> bool:
    """Whether it is a section on deposits, dividends or the like, with a total of its own."""
    if not block.header:
        return False
    dated = any(c.dated for c in block.columns) and len(block.rows) > 1
    figures = [c.header for c in block.columns if c.numeric]
    gains = all(words.CHANGE(header) or words.FLOWS(header) for header in figures)
    # Some statements start every row with their section's name.
    section = block.header[0] if block.header[0] == block.rows[0][0] else block.title
    return dated or gains or words.FLOWS(section) or words.CASH(section)


def _labelled(block: Block, index: int, mark: DecimalMark | None) -> Iterator[Balance]:
    row, header = block.rows[index], dict(enumerate(block.header))
    if any(is_date(cell) for cell in row) and any(
        map(words.TRADE, [block.title, *header.values()])
    ):
        return
    currency = next(filter(None, map(currency_alone, row)), None)
    summary = next(filter(_SUMS_UP.fullmatch, row), "")
    currency, in_base = currency or currency_in(summary), bool(summary)
    label, figures = "", list[int]()

    def balance(text: str, place: int) -> Balance:
        amount = float(ExportColumn(0, "", [row[place]]).ways(mark)[0][0])
        own = (
            currency_in(row[place])
            or currency_in(header.get(place, ""))
            or currency
            or currency_in(text)
        )
        return Balance(text, amount, own, (block.sheet, *block.header), (block, index), in_base)

    def merit(place: int) -> float:
        text = header.get(place, "")
        aside = (
            words.EARLIER(text) or words.CHANGE(text) or words.COST(text) or words.NOT_CASH(text)
        )
        return (
            words.CURRENT(text)
            + words.TOTAL(text)
            + words.VALUE(text)
            + (0.5 if currency_in(text) else 0)
            - (5 if aside else 0)
        )

    for place, cell in enumerate([*row, "end"]):
        if is_figure(cell) and "%" not in cell:
            figures.append(place)
        elif is_word(cell) and not currency_alone(cell) and cell.casefold() not in _NEUTRAL:
            if figures:
                beside = balance(label, max(figures, key=merit))
                if beside.is_cash or beside.is_total or words.BALANCE(label):
                    yield beside
                elif words.CASH(block.title) and not (label or any(map(is_date, row))):
                    yield balance(block.title, max(figures, key=merit))
                elif len(block.rows) < 20:
                    yield from (balance(header.get(each, ""), each) for each in figures)
            # 'Starting cash' says more than a word that stands between it and its figure.
            timed = words.CASH(label) and (words.EARLIER(label) or words.AT_THE_END(label))
            label, figures = label if timed and not figures else cell, []


def is_round(amount: float) -> bool:
    """Such sums are equal, or add up to one another, by chance."""
    return amount % 50 == 0


def _without_sums(cash: list[Balance]) -> list[Balance]:
    """A figure that is the sum of all the others sums them up, whatever it is called."""
    for each in cash:
        parts = [other for other in cash if other is not each and other.amount]
        if not parts or abs(sum(part.amount for part in parts) - each.amount) > 0.011:
            continue
        by_currency = not each.currency and all(part.currency for part in parts)
        if by_currency or (len(parts) > 1 and not is_round(each.amount)):
            return [each]
    return cash


def cash_among(
    balances: list[Balance], exchange: ExchangeRates, positions: float, typed: str | None
) -> float | None:
    if typed is not None:
        try:
            if math.isfinite(amount := float(typed)):
                return amount
        except ValueError:
            pass
        raise InputError(f"'{typed:.40}' is not an amount of cash. Write it as in 1250.50.")
    totals = [each.amount for each in balances if each.is_total]

    def completes(amount: float) -> bool:
        return any(abs(positions + amount - total) < 1 for total in (*totals, sum(totals)))

    # A plain balance may be the whole account's, so only a total can show that it is the cash.
    cash = [each for each in balances if each.is_cash]
    cash = cash or [each for each in balances if not each.is_total and completes(each.amount)][:1]
    cash = [each for each in cash if words.SURE_CASH(each.label)] or cash
    summaries = [each for each in cash if each.in_base]
    cash = [each for each in summaries if each.currency in (None, exchange.currency)] or (
        summaries or _without_sums(cash)
    )
    known = (
        {None, exchange.currency, *exchange.rates}
        if exchange.currency
        else {None, *(c.currency for c in cash[:1])}
    )
    if foreign := {major(each.currency) for each in cash if each.amount} - known:
        own = sum(each.amount for each in cash if each.currency in (None, exchange.currency))
        question = (
            f"Some of its cash is in {listed(sorted(map(str, foreign)))}, with no "
            "exchange rate. Give all of it as one sum."
        )
        raise Doubt(question, "listed_cash", (f"{own:.2f}",))
    # One label under one header is several accounts or currencies. Otherwise it is said again.
    sums: dict[object, float] = defaultdict(float)
    for each in cash:
        sums[each.label.replace(each.currency or "", ""), each.place] += (
            each.amount * exchange.rates.get(each.currency or "", 1.0)
        )
    amounts = list(dict.fromkeys(round(amount, 2) for amount in sums.values() if amount))
    if len(amounts) < 2:
        return amounts[0] if amounts else 0.0 if cash else None
    amounts.append(round(sum(amounts), 2))
    proven = list(filter(completes, amounts))
    if len(proven) == 1:
        return proven[0]
    question = "It gives several figures for its cash. The last choice is their sum."
    raise Doubt(question, "listed_cash", tuple(f"{amount:.2f}" for amount in amounts))
