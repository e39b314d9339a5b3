"""One account: its kind, its positions and its cash."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from typing import Literal, Self

from fuzzyport_core._record import Number, Record
from fuzzyport_core.account.money import show_money
from fuzzyport_core.account.position import Lot, Position, symbol_key
from fuzzyport_core.account.symbol_clashes import BETWEEN_LISTS, Quote, disambiguated
from fuzzyport_core.errors import InputError

#: Gains are taxed only in a `taxable` one. A `locked` one counts, but is never traded.
AccountKind = Literal["taxable", "sheltered", "locked"]


class Account(Record):
    positions: tuple[Position, ...] = ()
    cash: Number | None = None
    currency: str | None = None
    #: Never a whole account number, nor a person's name.
    name: str | None = None
    kind: AccountKind = "taxable"
    #: Of its list.
    date: datetime.date | None = None

    @classmethod
    def of(
        cls, lots: Iterable[Position], cash: float | None = None, currency: str | None = None
    ) -> Self:
        held = tuple(each for each in merged(lots)[0] if each.shares != 0)
        return cls(positions=held, cash=cash, currency=currency)

    def check_lots(self) -> None:
        """Raises `InputError` for a cost or a date that cannot be."""
        latest = self.date or datetime.date.today()
        for position in self.positions:
            for lot in position.lots:
                if lot.cost is not None and lot.cost < 0 and not position.short:
                    raise InputError(
                        f"A lot of {position.symbol} has a cost of {show_money(lot.cost, None)}. "
                        "Give what was paid for it, or leave the cost empty."
                    )
                if lot.acquired and lot.acquired > latest:
                    when = f"the list's date, {latest}" if self.date else "today"
                    raise InputError(
                        f"A lot of {position.symbol} was acquired on {lot.acquired}, which is "
                        f"after {when}. Correct the date, or leave it empty."
                    )


def merged(parts: Iterable[Position]) -> tuple[list[Position], list[int]]:
    """One position per security, by symbol or ISIN, and for each part the one that it went into."""
    positions, went_to, places = list[Position](), list[int](), dict[str, int]()
    gathered: dict[int, list[Position]] = defaultdict(list)
    for part in disambiguated(((part, Quote()) for part in parts), BETWEEN_LISTS):
        keys = [symbol_key(part.symbol), *sorted(part.isins)]
        place = next((places[key] for key in keys if key in places), len(positions))
        if place == len(positions):
            positions.append(part)
        else:
            positions[place] = positions[place].plus(part)
        places |= dict.fromkeys(keys, place)
        went_to.append(place)
        gathered[place].append(part)
    for place, own in gathered.items():
        if len(own) > 1:
            positions[place] = positions[place].model_copy(update={"lots": _lots_of(own)})
    return positions, went_to


def _lots_of(parts: list[Position]) -> tuple[Lot, ...]:
    """None if they would not add up, or if a short part is set against a long one."""
    if any(each.shares is None or each.short for each in parts) or not any(e.lots for e in parts):
        return ()
    return tuple(lot for each in parts for lot in each.all_lots if lot.shares)
