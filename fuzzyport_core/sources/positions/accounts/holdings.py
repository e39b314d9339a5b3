"""From rows to positions, in the account's currency."""

from dataclasses import replace

from fuzzyport_core.account.position import Position
from fuzzyport_core.account.symbol_clashes import IN_ONE_LIST, Quote, disambiguated
from fuzzyport_core.sources.positions.costs.purchases import Purchases
from fuzzyport_core.sources.positions.rows.currencies import ExchangeRates
from fuzzyport_core.sources.positions.rows.listing import Listing
from fuzzyport_core.sources.positions.rows.rows import ExportRow
from fuzzyport_core.sources.positions.tables.names import exchange_column
from fuzzyport_core.sources.reading.currency_words import PENCE, major


def positions_of(
    listings: list[Listing], exchange: ExchangeRates, purchases: Purchases
) -> dict[tuple[Listing, int], Position]:
    """By table and row. A row whose symbol another security has takes the new one too."""
    places, quoted = [], []
    for each in listings:
        column = exchange_column(each.block)
        for at, row in enumerate(each.rows):
            if row.kind == "position":
                venue = column.cells[row.index] if column else None
                places.append((each, at))
                position = _position(row, each, exchange, purchases)
                quoted.append((position, Quote(venue, major(row.quoted_in))))
    found = {}
    named = disambiguated(quoted, IN_ONE_LIST)
    for (each, at), (given, _), position in zip(places, quoted, named, strict=True):
        row = each.rows[at]
        if row.identity and position.symbol != given.symbol:
            each.rows[at] = replace(row, identity=replace(row.identity, symbol=position.symbol))
        found[each, row.index] = position
    return found


def _quoted_per(row: ExportRow, in_percent: bool, currency: str | None) -> float | None:
    """A price in hundredths is a bond's, unless it is one in pence."""
    coupon = in_percent or "%" in ((row.identity and row.identity.name) or "")
    pence = row.quoted_in == PENCE or ((row.quoted_in or currency) == "GBP" and not coupon)
    if in_percent or (row.scale == 0.01 and not pence):
        return 100.0
    return 10_000.0 if row.scale == 1e-4 else None


def _position(
    row: ExportRow, listing: Listing, exchange: ExchangeRates, purchases: Purchases
) -> Position:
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
        lots=purchases.lots(listing, row),
    )
