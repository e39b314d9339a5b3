"""What the investor says of their accounts, on top of what the lists say."""

from collections.abc import Sequence
from typing import Literal, Self

from pydantic import Field

from fuzzyport_core._record import Number, Record
from fuzzyport_core._text import counted, listed
from fuzzyport_core.account.account import AccountKind
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.errors import InputError

#: `same` is the asset itself, and `stand_in` only borrows its history.
Treatment = Literal["same", "stand_in", "sell", "leave"]


class Decision(Record):
    """What the investor chose for a position, in place of the automatic match."""

    symbol: str
    treatment: Treatment
    asset: str | None = None


class Choices(Record):
    #: In place of all the accounts' own cash.
    cash: Number | None = None
    decisions: tuple[Decision, ...] = ()
    #: Cash that stays out of the allocation.
    reserve: Number = Field(0.0, ge=0, lt=MOST_MONEY)
    #: One for each account, in place of the guessed ones.
    kinds: tuple[AccountKind, ...] = ()

    def deciding(self, decision: Decision) -> Self:
        others = [each for each in self.decisions if each.symbol != decision.symbol]
        return self.changed(decisions=[*others, decision])

    def applied_to(self, household: Household) -> Household:
        accounts = household.accounts
        if self.kinds and len(self.kinds) != len(accounts):
            raise InputError(
                f"The lists have {counted(len(accounts), 'account')} ({listed(household.names)}), "
                f"and {counted(len(self.kinds), 'kind')} given. Give one for each, in that order."
            )
        kinds = self.kinds or [each.kind for each in accounts]
        cash = [each.cash or 0.0 for each in accounts]
        cash = cash if self.cash is None else adding_up_to(self.cash, cash, kinds)
        return Household.of(
            *(
                account.model_copy(update={"kind": kind, "cash": own})
                for account, kind, own in zip(accounts, kinds, cash, strict=True)
            )
        )


def adding_up_to(total: float, cash: Sequence[float], kinds: Sequence[AccountKind]) -> list[float]:
    """Each account's cash, where only the sum is given.

    More goes to the first taxable account. Less comes out of the taxable ones first.
    """
    order = sorted(
        range(len(cash)), key=lambda i: ("taxable", "sheltered", "locked").index(kinds[i])
    )
    new, excess = list(cash), sum(cash) - total
    for index in order:
        taken = max(min(excess, new[index]), 0.0)
        new[index], excess = round(new[index] - taken, 9), excess - taken
    new[order[0]] = round(new[order[0]] - excess, 9)
    return new
