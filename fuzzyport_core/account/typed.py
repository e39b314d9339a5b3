"""Positions from lots that were typed in."""

import datetime
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.account.position import Lot, Position, symbol_key
from fuzzyport_core.errors import InputError


class TypedLot(NamedTuple):
    symbol: str
    shares: float | None
    #: Today's.
    price: float | None = None
    cost: float | None = None
    acquired: datetime.date | None = None


def as_typed(position: Position) -> list[TypedLot]:
    """One that has only a value has a row too."""
    return [
        TypedLot(position.symbol, lot.shares, position.price, lot.cost, lot.acquired)
        for lot in position.all_lots
    ] or [TypedLot(position.symbol, None, position.price)]


def typed_positions(rows: Iterable[TypedLot], earlier: Sequence[Position]) -> list[Position]:
    """A position whose rows are as they were keeps all that was known of it."""
    known = {symbol_key(each.symbol): each for each in earlier}
    groups: dict[str, dict[int, TypedLot]] = defaultdict(dict)
    for number, row in enumerate(rows, 1):
        if any(row):
            groups[symbol_key(row.symbol)][number] = row._replace(
                symbol=" ".join(row.symbol.split())
            )
    positions = (_position(lots, known.get(key)) for key, lots in groups.items())
    return [each for each in positions if each.shares != 0]


def _position(rows: dict[int, TypedLot], old: Position | None) -> Position:
    typed = list(rows.values())
    if old and typed == as_typed(old):
        return old
    for number, row in rows.items():
        size = (row.price or 1) * max(abs(row.shares or 0), 1)
        if not row.symbol or row.shares is None or not 0 < size < MOST_MONEY:
            raise InputError(
                f"Row {number} needs a symbol, a number of shares, and a price above zero or "
                "none. Complete it, or delete it."
            )
    symbol = typed[0].symbol
    lots = [Lot(shares=e.shares, cost=e.cost, acquired=e.acquired) for e in typed if e.shares]
    if len({lot.shares > 0 for lot in lots}) > 1:
        raise InputError(f"{symbol} has lots above and below zero. Give the shares that are held.")
    shares, price = round(math.fsum(lot.shares for lot in lots), 9), _price(typed, old)
    known = any(lot.cost is not None or lot.acquired for lot in lots)
    changes = {"symbol": symbol, "shares": shares, "lots": lots if known else ()}
    if old is None or price != old.price:
        changes |= {"price": price, "value": None, "price_in_doubt": False}
    elif old.value is not None and not math.isclose(shares, old.shares or 0):
        changes["value"] = round(old.value * shares / old.shares, 2) if old.shares else None
    return (old or Position(symbol=symbol)).changed(**changes)


def _price(rows: list[TypedLot], old: Position | None) -> float | None:
    """A new price needs typing in only one of a position's rows."""
    prices = {row.price for row in rows if row.price}
    new = prices - {old and old.price}
    if len(new) > 1:
        raise InputError(
            f"{rows[0].symbol} has several prices for today. Give one, and put what was paid "
            "under the cost."
        )
    return next(iter(new or prices), None)


def typed_currency(written: str | None) -> str | None:
    code = (written or "").strip().upper()
    if code and not (len(code) == 3 and code.isalpha()):
        raise InputError(f"'{code}' is not a currency. Give its three letters, such as EUR.")
    return code or None
