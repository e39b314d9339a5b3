"""The tax on realised gains: which lots a sale takes, and the bill."""

import datetime
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Literal

from pydantic import field_validator

from fuzzyport_core._record import Number, Record
from fuzzyport_core.account.position import Lot
from fuzzyport_core.notes import refusals

LotMethod = Literal["least_tax", "fifo", "average"]
LOT_LABELS: dict[LotMethod, str] = {
    "least_tax": "Least tax first",
    "fifo": "Oldest first (FIFO)",
    "average": "Oldest first, at the average cost",
}
NOT_COUNTED = (
    "This is an estimate of the tax on realised gains, at your own rates. It counts no brackets, "
    "allowances, dividends or tax on withdrawals, and no gains, losses or trades outside these "
    "orders."
)


@dataclass(frozen=True)
class Parcel:
    """A lot, or a part of one, as it counts in a sale."""

    shares: float
    #: By the method. None where it is not known, which counts as all gain.
    cost: float | None
    acquired: datetime.date | None
    short_term: bool

    def gain(self, price: float) -> float:
        return self.shares * price - (self.cost or 0.0)

    def part(self, shares: float) -> "Parcel":
        return replace(self, shares=shares, cost=self.cost and self.cost * shares / self.shares)


class Tax(Record):
    """The investor's rates on long-term and short-term gains, and their way of choosing lots."""

    rate: Number
    short_rate: Number | None = None
    lots: LotMethod = "least_tax"

    @field_validator("rate", "short_rate")
    @classmethod
    def _a_fraction(cls, rate: float | None) -> float | None:
        if rate is not None and not 0 <= rate <= 1:
            raise ValueError(refusals.impossible_tax_rate(rate))
        return rate

    def rate_on(self, short_term: bool) -> float:
        return self.short_rate if short_term and self.short_rate is not None else self.rate

    def per_unit(self, parcel: Parcel, price: float) -> float:
        """Its tax for each unit of money that it sells for. Negative for a loss."""
        return self.rate_on(parcel.short_term) * parcel.gain(price) / (parcel.shares * price)

    def bill(self, short: float, long: float) -> float:
        """A net loss of one kind offsets the other's gain."""
        short, long = short + min(long, 0), long + min(short, 0)
        return self.rate_on(True) * max(short, 0) + self.rate * max(long, 0)

    def in_selling_order(
        self, lots: Iterable[Lot], price: float, on: datetime.date
    ) -> list[Parcel]:
        # Held for a year or less. A leap day's year ends on 28 February.
        a_year_ago = (on.year - 1, on.month, on.day)
        parcels = [
            Parcel(
                lot.shares,
                lot.cost,
                lot.acquired,
                lot.acquired is not None and lot.acquired.timetuple()[:3] >= a_year_ago,
            )
            for lot in sorted(lots, key=lambda lot: lot.acquired or datetime.date.min)
            if lot.shares > 0
        ]
        if self.lots == "least_tax":
            parcels.sort(key=lambda p: (self.per_unit(p, price), p.gain(price) / p.shares))
        elif self.lots == "average" and any(each.cost is not None for each in parcels):
            cost = math.fsum(each.cost or 0.0 for each in parcels)
            average = cost / math.fsum(each.shares for each in parcels)
            parcels = [replace(each, cost=average * each.shares) for each in parcels]
        return parcels


def first(parcels: Iterable[Parcel], shares: float) -> Iterator[Parcel]:
    """What a sale of so many shares takes."""
    for parcel in parcels:
        if shares < 1e-9:
            return
        yield parcel if parcel.shares <= shares + 1e-9 else parcel.part(round(shares, 9))
        shares -= parcel.shares


def leading_losses(parcels: Iterable[Parcel], price: float) -> list[Parcel]:
    """Those that can be sold at a loss before any gain is touched."""
    return list(takewhile(lambda parcel: parcel.gain(price) < 0, parcels))


#: Without rates, the lots with the least gain are sold first.
BY_GAIN = Tax(rate=1.0)
