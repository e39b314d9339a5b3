"""The lots that the orders sell, the tax on them, and what selling at a loss would save."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.account.ledger import AccountLedger
from fuzzyport_core.account.money import show_money
from fuzzyport_core.account.tax import Parcel, Tax, first, leading_losses
from fuzzyport_core.analysis.orders.lines import Line
from fuzzyport_core.notes import Note, accounts

#: A smaller saving is not worth an order.
MIN_SAVING = 10.0


class Gains(NamedTuple):
    """In the taxable accounts, before a loss of one kind offsets the other."""

    short: float = 0.0
    long: float = 0.0


@dataclass(frozen=True)
class Harvest:
    """The assets to name in the constraint `sell_losses`, and what that would do."""

    assets: tuple[str, ...]
    sold: float
    saving: float

    def offer(self, currency: str | None) -> Note:
        return accounts.losses_to_sell(
            self.assets, show_money(self.sold, currency), show_money(self.saving, currency)
        )


@dataclass(frozen=True, eq=False)
class LotQueue:
    """A line's tax lots, in the order in which they are sold."""

    line: Line
    account: AccountLedger
    asset: str | None
    price: float
    tax: Tax

    @cached_property
    def parcels(self) -> list[Parcel]:
        return self.tax.in_selling_order(self.line.tax_lots, self.price, self.account.date)

    @property
    def taxable(self) -> bool:
        return self.account.kind == "taxable"

    def slices(self) -> Iterator[tuple[float, float, bool]]:
        """Money, its tax per unit as the criterion counts it, and whether it is at a loss."""
        if not self.taxable:
            yield self.line.shares * self.price, 0.0, False
            return
        losses, highest_rate = len(leading_losses(self.parcels, self.price)), 0.0
        for place, parcel in enumerate(self.parcels):
            highest_rate = max(highest_rate, self.tax.per_unit(parcel, self.price))
            yield parcel.shares * self.price, highest_rate, place < losses

    def sold(self, shares: float) -> list[Parcel]:
        return list(first(self.parcels, shares))


def gains_of(queues: Sequence[LotQueue], sold: Iterable[float]) -> Gains:
    """`sold` has each line's shares."""
    short = long = 0.0
    for queue, shares in zip(queues, sold, strict=True):
        for parcel in queue.sold(shares) if queue.taxable and shares > 0 else ():
            if parcel.short_term:
                short += parcel.gain(queue.price)
            else:
                long += parcel.gain(queue.price)
    return Gains(round(short, 2) + 0.0, round(long, 2) + 0.0)


def harvest(queues: Sequence[LotQueue], traded: Floats, may_sell: Mask, tax: Tax) -> Harvest | None:
    """The largest losses first, for as long as they cut the bill. Nothing that is bought."""
    bought = {queue.asset for queue, shares in zip(queues, traded, strict=True) if shares > 0}
    sold, further = (-traded).clip(0), dict[str, dict[int, float]]()
    for place, queue in enumerate(queues):
        if queue.asset and queue.asset not in bought and queue.taxable and may_sell[place]:
            shares = sum(each.shares for each in leading_losses(queue.parcels, queue.price))
            if shares > sold[place] + 1e-9:
                further.setdefault(queue.asset, {})[place] = shares

    def loss(asset: str) -> float:
        parts = [queues[place] for place in further[asset]]
        before = gains_of(parts, sold[list(further[asset])])
        return sum(gains_of(parts, further[asset].values())) - sum(before)

    bill = left = tax.bill(*gains_of(queues, sold))
    chosen, after = [], sold.copy()
    for asset in sorted(further, key=loss):
        more = after.copy()
        more[list(further[asset])] = list(further[asset].values())
        if (lower := tax.bill(*gains_of(queues, more))) > left - MIN_SAVING:
            break
        chosen.append(asset)
        after, left = more, lower
    money = sum(queue.price * shares for queue, shares in zip(queues, after - sold, strict=True))
    return Harvest(tuple(chosen), round(money, 2), round(bill - left, 2)) if chosen else None
