"""The account's currency, and the rates that bring every row into it."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from fuzzyport_core._text import listed
from fuzzyport_core.errors import InputError
from fuzzyport_core.sources.positions.rows.listing import Listing
from fuzzyport_core.sources.positions.rows.rows import ExportRow
from fuzzyport_core.sources.positions.tables.blocks import Block
from fuzzyport_core.sources.reading import words
from fuzzyport_core.sources.reading.currency_words import PENCE, currency_alone, major
from fuzzyport_core.sources.reading.options import Doubt, ReadOptions

_TOWARD = words.Words("to base")


@dataclass(frozen=True)
class ExchangeRates:
    currency: str | None
    #: What one unit of each other currency is worth in the account's.
    rates: dict[str, float]
    #: The rows' values are in the currencies in which they are quoted.
    local: bool

    def rate(self, row: ExportRow) -> float:
        """For the row's value or, where it has none, for its price."""
        own = _own_currency(row, self.local)
        return self.rates.get(major(own) or "", 1.0) / (
            100 if own == PENCE and (row.value is None or row.valued_in) else 1
        )

    def worth(self, row: ExportRow) -> float:
        value = (row.shares or 0.0) * (row.price or 0.0) if row.value is None else row.value
        return value * self.rate(row)


def _own_currency(row: ExportRow, local: bool) -> str | None:
    return (
        row.quoted_in if row.value is None else row.valued_in or (row.quoted_in if local else None)
    )


def exchange_rates_of(
    listings: list[Listing], blocks: list[Block], options: ReadOptions
) -> ExchangeRates:
    rows = [row for each in listings for row in each.rows if row.kind != "total"]
    if options.value_currency and not options.exchange_rates:
        if not currency_alone(options.value_currency.upper()):
            raise InputError(f"'{options.value_currency}' is not a currency. Give one such as EUR.")
        return ExchangeRates(options.value_currency.upper(), {}, local=False)
    # A value that is not quantity times price has been converted already.
    converted = any(
        row.price and row.value and row.scale is None and row.quoted_in and not row.derivative
        for row in rows
    )
    fitting = {major(row.quoted_in) for row in rows if row.scale and row.kind == "position"} - {
        None
    }
    local = not converted or len(fitting) > 1
    found = Counter(filter(None, (major(_own_currency(row, local)) for row in rows)))
    if len(found) < 2 and not options.exchange_rates:
        return ExchangeRates(next(iter(found or fitting), None), {}, local=False)
    rates = _typed_rates(options.exchange_rates) or _stated_rates(listings, blocks)
    bases = [currency for currency in found if rates.get(currency, 1) == 1]
    if len(bases) > 1:
        first, second = sorted(bases, key=lambda currency: -found[currency])[:2]
        question = (
            f"Its rows are in {listed(found)}, and it gives no exchange rate. Give what one unit "
            f"of each foreign currency is worth, as in {second}=1.25 for an account in {first}."
        )
        if any(row.valued_in for row in rows):
            raise Doubt(question, "exchange_rates", (f"{second}=RATE",))
        question += " Or say that the values are all in one currency already."
        raise Doubt(question, "value_currency", tuple(found))
    named = next((currency for currency, rate in rates.items() if rate == 1), None)
    return ExchangeRates(next(iter(bases), named or options.value_currency), rates, local)


def _typed_rates(written: str | None) -> dict[str, float]:
    pairs = re.findall(r"([A-Za-z]{3})\s*[=: ]\s*(\d+(?:[.,]\d+)?)", written or "")
    rates = {code.upper(): float(rate.replace(",", ".")) for code, rate in pairs}
    if written and not (rates and all(rates.values())):
        raise InputError(f"'{written:.40}' gives no exchange rate. Write it as in USD=1.25.")
    return rates


def _stated_rates(listings: list[Listing], blocks: list[Block]) -> dict[str, float]:
    """From a column of rates *to* a currency, or a total that is given in two currencies."""
    rates: dict[str | None, float] = {}
    for block in blocks:
        named = next((c for c in block.columns if c.of_currencies and len(set(c.filled)) > 1), None)
        for column in block.columns if named else ():
            if (
                named
                and column.numeric
                and words.EXCHANGE_RATE(column.header)
                and _TOWARD(column.header)
            ):
                pairs = zip(named.cells, column.ways(block.decimal)[0].tolist(), strict=True)
                rates |= {currency_alone(cell): rate for cell, rate in pairs if rate > 0}
    for each in listings:
        for own, base in pairwise(each.rows):
            if (
                own.kind == base.kind == "total"
                and own.value
                and base.value
                and own.quoted_in != base.quoted_in
            ):
                rates |= {major(own.quoted_in): base.value / own.value, major(base.quoted_in): 1.0}
    return {currency: rate for currency, rate in rates.items() if currency}
