"""Positions, cash and their currency."""

from collections.abc import Iterable, Sequence
from typing import Self

from fuzzyport_core._record import Number, Record
from fuzzyport_core._text import listed
from fuzzyport_core.account.position import ISIN, Position, symbol_key
from fuzzyport_core.account.twins import BETWEEN_LISTS, Quote, told_apart
from fuzzyport_core.errors import InputError

__all__ = ["ISIN", "Account", "Position", "symbol_key"]


class Account(Record):
    positions: tuple[Position, ...] = ()
    cash: Number | None = None
    currency: str | None = None

    @classmethod
    def of(
        cls, lots: Iterable[Position], cash: float | None = None, currency: str | None = None
    ) -> Self:
        """With one position per security, whether its lots share a symbol or an ISIN."""
        positions: list[Position] = []
        places: dict[str, int] = {}
        for lot in told_apart(((lot, Quote()) for lot in lots), BETWEEN_LISTS):
            keys = [symbol_key(lot.symbol), *sorted(lot.isins)]
            place = next((places[key] for key in keys if key in places), None)
            if place is None:
                place = len(positions)
                positions.append(lot)
            else:
                positions[place] = positions[place].plus(lot)
            places |= dict.fromkeys(keys, place)
        held = tuple(each for each in positions if each.shares != 0)
        return cls(positions=held, cash=cash, currency=currency)

    @classmethod
    def together(cls, accounts: Sequence["Account"]) -> Self:
        currencies = sorted({each.currency for each in accounts if each.currency})
        if len(currencies) > 1:
            raise InputError(
                f"The accounts are in {listed(currencies)}, and cannot be added up. "
                "Use one at a time, or type the positions in one currency."
            )
        cash = [each.cash for each in accounts if each.cash is not None]
        return cls.of(
            (position for each in accounts for position in each.positions),
            round(sum(cash), 9) if cash else None,
            next(iter(currencies), None),
        )

    def as_read(self) -> dict[str, object]:
        fields = {"symbol", "name", "shares", "price", "value"}
        positions = [each.model_dump(include=fields) for each in self.positions]
        return {"positions": positions, "cash": self.cash, "currency": self.currency}
