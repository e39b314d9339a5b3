"""What the investor says of their accounts, on top of what the lists say."""

from collections.abc import Sequence
from typing import Any, Literal, Self

from pydantic import Field

from fuzzyport_core._record import Number, Record
from fuzzyport_core._text import counted, listed
from fuzzyport_core.account.account import AccountKind
from fuzzyport_core.account.correction import Correction
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.errors import InputError

#: `same` is the asset itself, and `stand_in` takes it as a proxy asset.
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
    #: One for each account, or none at all.
    corrections: tuple[Correction, ...] = ()
    #: In place of the lists' own. Nothing is converted.
    currency: str | None = None

    def deciding(self, decision: Decision) -> Self:
        others = [each for each in self.decisions if each.symbol != decision.symbol]
        return self.changed(decisions=[*others, decision])

    def correction(self, index: int) -> Correction:
        return self.corrections[index] if index < len(self.corrections) else Correction()

    def correcting(self, as_read: Household, index: int, **changes: Any) -> Self:
        if len(as_read.accounts) == 1 and changes.keys() == {"cash"}:
            # It may be the cash of no list at all.
            choices, changes = self.changed(**changes), {"cash": None}
        else:
            choices = self.with_cash_by_account(as_read) if "cash" in changes else self
        corrections = list(map(choices.correction, range(len(as_read.accounts))))
        corrections[index] = corrections[index].changed(**changes)
        return choices.changed(corrections=_unless_empty(corrections))

    def of_kind(self, as_read: Household, index: int, kind: AccountKind) -> Self:
        guessed = [each.kind for each in as_read.accounts]
        kinds = list(self.kinds or guessed)
        kinds[index] = kind
        # Cash that was given as a sum must not move with the kinds.
        choices = self.with_cash_by_account(as_read) if len(kinds) > 1 else self
        return choices.changed(kinds=() if kinds == guessed else kinds)

    def with_cash_by_account(self, as_read: Household) -> Self:
        if self.cash is None or not as_read.accounts:
            return self
        accounts = enumerate(self.applied_to(as_read).accounts)
        corrections = [self.correction(i).changed(cash=each.cash) for i, each in accounts]
        return self.changed(cash=None, corrections=corrections)

    def applied_to(self, household: Household) -> Household:
        accounts = [
            self.correction(index).applied_to(each) for index, each in enumerate(household.accounts)
        ]
        relabelled = {"currency": self.currency} if self.currency else {}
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
                account.model_copy(update={"kind": kind, "cash": own, **relabelled})
                for account, kind, own in zip(accounts, kinds, cash, strict=True)
            )
        )


def _unless_empty(corrections: list[Correction]) -> tuple[Correction, ...]:
    return () if set(corrections) <= {Correction()} else tuple(corrections)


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
