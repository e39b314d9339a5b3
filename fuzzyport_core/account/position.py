"""One security that is held."""

import datetime
import math
import re
from typing import Self
from unicodedata import normalize

from fuzzyport_core._record import Flag, Number, Record

ISIN = re.compile(r"\b[A-Z]{2}[A-Z0-9]{9}\d\b")


def symbol_key(symbol: str) -> str:
    """The same for BRK.B, BRK/B, 'BRK B' and brk-b."""
    return re.sub(r"[\s./_-]+", "-", normalize("NFKC", symbol).upper().strip("* "))


class Lot(Record):
    """Shares that were bought together. What is not known is None, and never zero."""

    shares: Number
    #: For all of its shares, in the account's currency.
    cost: Number | None = None
    acquired: datetime.date | None = None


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
    #: The market quotes a price for so many units, as a bond's for 100 of its face value.
    quoted_per: Number | None = None
    #: They add up to its shares. Without any, nothing is known of its cost.
    lots: tuple[Lot, ...] = ()

    @property
    def all_lots(self) -> tuple[Lot, ...]:
        return self.lots or (() if self.shares is None else (Lot(shares=self.shares),))

    @property
    def cost(self) -> float | None:
        costs = [lot.cost for lot in self.lots if lot.cost is not None]
        return round(math.fsum(costs), 9) if costs and len(costs) == len(self.lots) else None

    @property
    def short(self) -> bool:
        return (self.shares or 0) < 0 or (self.value or 0) < 0

    @property
    def isins(self) -> set[str]:
        return {code for code in (self.symbol, *self.codes) if ISIN.fullmatch(code)}

    @property
    def unit_price(self) -> float | None:
        """What one unit is surely worth today. A value of a few cents is too rounded to say."""
        if self.price and not self.price_in_doubt:
            return abs(self.price)
        return (
            abs(self.value / self.shares)
            if self.shares and self.value and abs(self.value) > 1
            else None
        )

    def plus(self, other: Self) -> Self:
        """Two parts of one security, without their lots, which `merged` gathers."""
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
            quoted_per=self.quoted_per or other.quoted_per,
            lots=(),
        )


def _sum(first: float | None, second: float | None) -> float | None:
    return None if first is None or second is None else round(first + second, 9)
