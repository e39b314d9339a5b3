"""What the investor corrected in one account. The list itself stays as it was read."""

import datetime
from collections.abc import Sequence
from typing import Self

from fuzzyport_core._record import Number, Record
from fuzzyport_core.account.account import Account
from fuzzyport_core.account.position import Position, symbol_key

#: Stands before the end of an account's number, in its name.
MASK = "…"


class Correction(Record):
    """What is None stays as the list has it."""

    name: str | None = None
    cash: Number | None = None
    date: datetime.date | None = None
    #: Each takes the place of the list's position with its symbol. One of no shares removes it.
    positions: tuple[Position, ...] = ()

    def applied_to(self, account: Account) -> Account:
        changes = {name: value for name, value in self if value is not None}
        held = {each.symbol: each for each in (*account.positions, *self.positions)}
        changes["positions"] = tuple(each for each in held.values() if each.shares != 0)
        return account.model_copy(update=changes)

    def holding(self, positions: Sequence[Position], listed: Account) -> Self:
        """So that the account holds these."""
        own = {each.symbol: each for each in listed.positions}
        gone = own.keys() - {each.symbol for each in positions}
        changed = [each for each in positions if each != own.get(each.symbol)]
        return self.changed(
            positions=[*changed, *(Position(symbol=symbol, shares=0.0) for symbol in sorted(gone))]
        )

    def carried(self, old: Account, new: Account) -> Self:
        """To a later list: the name, and the lots of what has not been traded since."""
        if old == new:
            return self
        before, after = ({each.symbol: each for each in its.positions} for its in (old, new))
        positions = [
            now.changed(lots=each.lots)
            for each in self.positions
            if (then := before.get(each.symbol))
            and (now := after.get(each.symbol))
            and each.shares == now.shares
            and then.all_lots == now.all_lots
            and each.lots != now.lots
        ]
        return type(self)(name=self.name, positions=tuple(positions))


def same_accounts(old: Sequence[Account], new: Sequence[Account]) -> dict[int, int]:
    """For each new account that is an old one, or a later list of it, which one."""
    pairs = sorted(
        (-likeness, now, then)
        for now, later in enumerate(new)
        for then, earlier in enumerate(old)
        if (likeness := _likeness(earlier, later)) >= 0.5
    )
    found: dict[int, int] = {}
    for _, now, then in pairs:
        if now not in found and then not in found.values():
            found[now] = then
    return found


def overlap(one: Account, other: Account) -> float:
    """The share of their securities that both hold."""
    mine, theirs = ({symbol_key(each.symbol) for each in its.positions} for its in (one, other))
    return len(mine & theirs) / max(len(mine | theirs), 1)


def _likeness(old: Account, new: Account) -> float:
    """A name counts for as much as half the securities, and the end of a number for all."""
    ends = [(each.name or "").partition(MASK)[2] for each in (old, new)]
    if old.name != new.name and not (ends[0] and ends[0] == ends[1]):
        return 0.0
    return overlap(old, new) + bool(ends[0]) + bool(old.name) / 2 + 2 * (old == new)
