"""What the investor said of each account. It is tied to the account, and to no place in a list."""

import hashlib
from typing import Self

from pydantic import Field

from fuzzyport_core._record import Number, Record
from fuzzyport_core.account.account import Account, AccountKind
from fuzzyport_core.account.choices import Choices, Decision
from fuzzyport_core.account.correction import Correction, same_accounts
from fuzzyport_core.account.household import Household
from fuzzyport_core.market.dataset import Edit


class AccountAnswers(Record):
    #: As its list had it when this was said.
    listed: Account
    correction: Correction = Correction()
    kind: AccountKind | None = None


class HouseholdAnswers(Record):
    """Those about an account that is gone wait for its next list."""

    accounts: tuple[AccountAnswers, ...] = ()
    reserve: Number = 0.0
    decisions: tuple[Decision, ...] = ()
    #: The lists' own currency, and the one that was typed in its place.
    currency: tuple[str | None, str] | None = None
    #: Typed current weights, by the `fingerprint` of the lists that they overrule.
    weights: dict[str, tuple[Edit, ...]] = Field(default_factory=dict)

    def choices(self, listed: Household | None) -> Choices:
        """Those that apply to these lists. With none, there may still be cash."""
        accounts = _accounts(listed)
        own = self._matched(accounts)
        if listed is None and own[0].correction.cash is None:
            return Choices()
        kinds = [each.kind or each.listed.kind for each in own]
        corrections = [each.correction for each in own]
        was, typed = self.currency or (None, None)
        return Choices(
            cash=None if listed else corrections[0].cash,
            decisions=self.decisions,
            reserve=self.reserve,
            kinds=tuple(kinds) if any(each.kind for each in own) else (),
            corrections=() if set(corrections) == {Correction()} else tuple(corrections),
            currency=typed if was == (listed and listed.currency) else None,
        )

    def choosing(self, listed: Household | None, choices: Choices) -> Self:
        """So that these lists get these choices. Other accounts' answers stay as they are."""
        accounts = _accounts(listed)
        whole = Household(accounts=accounts)
        choices.applied_to(whole)  # It refuses kinds that are not one for each account.
        choices = choices.with_cash_by_account(whole)
        places = same_accounts([each.listed for each in self.accounts], accounts)
        entries, names = dict(enumerate(self.accounts)), [each.name for each in accounts]
        for index, before in enumerate(self._matched(accounts)):
            kind = choices.kinds[index] if choices.kinds else before.listed.kind
            now = before.changed(
                correction=choices.correction(index),
                kind=None if kind == before.listed.kind else kind,
            )
            # Namesakes each get an entry, so that none is taken for another.
            if now != before or (names.count(names[index]) > 1 and index not in places):
                entries[places.get(index, len(entries))] = now
        relabelled = choices.currency and (listed and listed.currency, choices.currency)
        return self.changed(
            accounts=list(entries.values()),
            reserve=choices.reserve,
            decisions=choices.decisions,
            currency=relabelled or None,
        )

    def _matched(self, accounts: tuple[Account, ...]) -> list[AccountAnswers]:
        found = [AccountAnswers(listed=each) for each in accounts]
        for now, then in same_accounts([each.listed for each in self.accounts], accounts).items():
            said = self.accounts[then]
            carried = said.correction.carried(said.listed, accounts[now])
            found[now] = said.changed(listed=accounts[now], correction=carried)
        return found


def fingerprint(listed: Household | None) -> str:
    held = [
        (each.symbol, each.shares, each.value) for a in _accounts(listed) for each in a.positions
    ]
    return hashlib.sha256(repr(sorted(held, key=repr)).encode()).hexdigest()[:16]


def _accounts(listed: Household | None) -> tuple[Account, ...]:
    return listed.accounts if listed else (Account(),)
