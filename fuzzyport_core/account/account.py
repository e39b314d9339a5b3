"""Positions, cash and their currency."""

import re
from collections.abc import Iterable, Sequence
from typing import Self
from unicodedata import normalize

from fuzzyport_core._record import Flag, Number, Record
from fuzzyport_core._text import listed
from fuzzyport_core.errors import InputError

ISIN = re.compile(r"\b[A-Z]{2}[A-Z0-9]{9}\d\b")


def symbol_key(symbol: str) -> str:
    """The same for BRK.B, BRK/B, 'BRK B' and brk-b."""
    return re.sub(r"[\s./_-]+", "-", normalize("NFKC", symbol).upper().strip("* "))


class Position(Record):
    """One security. Money is in the account's currency, and what is not known is None."""

    #: The ticker, else the code, else the name.
    symbol: str
    name: str | None = None
    shares: Number | None = None
    price: Number | None = None
    value: Number | None = None
    #: Other identifiers, such as an ISIN.
    codes: tuple[str, ...] = ()
    derivative: Flag = False
    #: Nothing in the file shows that the price is today's, and not the one that was paid.
    price_in_doubt: Flag = False

    @property
    def short(self) -> bool:
        return (self.shares or 0) < 0 or (self.value or 0) < 0

    @property
    def isins(self) -> set[str]:
        return {code for code in (self.symbol, *self.codes) if ISIN.fullmatch(code)}

    def plus(self, other: Self) -> Self:
        """Two lots of one security."""
        prices = (each for each in (self, other) if each.price is not None)
        priced = min(prices, key=lambda each: each.price_in_doubt, default=self)
        ticker = min((self, other), key=lambda each: each.symbol in (each.name, *each.isins))
        codes = dict.fromkeys([*self.codes, *other.codes, *sorted(self.isins | other.isins)])
        return self.changed(
            symbol=ticker.symbol,
            name=self.name or other.name,
            shares=_sum(self.shares, other.shares),
            price=priced.price,
            value=_sum(self.value, other.value),
            codes=[code for code in codes if code != ticker.symbol],
            price_in_doubt=priced.price_in_doubt,
        )


def _sum(first: float | None, second: float | None) -> float | None:
    return None if first is None or second is None else round(first + second, 9)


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
        for lot in lots:
            keys = [symbol_key(lot.symbol), *sorted(lot.isins)]
            place = next((places[key] for key in keys if key in places), None)
            if place is not None and not _same_security(positions[place], lot):
                # Two share classes under one name, or a stock and an option on it.
                lot = lot.changed(symbol=min(lot.isins, default=f"{lot.symbol} (option)"))
                keys = [symbol_key(lot.symbol)]
                place = places.get(keys[0])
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


def _same_security(first: Position, second: Position) -> bool:
    differing = first.isins and second.isins and first.isins.isdisjoint(second.isins)
    return first.derivative == second.derivative and not differing
