"""An investor's accounts. They stay apart, and the goals see their sum."""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any, Self

from fuzzyport_core._record import Record
from fuzzyport_core._text import listed
from fuzzyport_core.account.account import Account, merged
from fuzzyport_core.account.position import Position
from fuzzyport_core.errors import InputError


class Household(Record):
    accounts: tuple[Account, ...] = ()

    @classmethod
    def _arrange(cls, given: Mapping[str, Any]) -> Mapping[str, Any]:
        """Sessions of format 2 stored the sum alone, as one account."""
        return given if not given or "accounts" in given else {"accounts": [given]}

    @classmethod
    def of(cls, *accounts: Account) -> Self:
        currencies = sorted({each.currency for each in accounts if each.currency})
        if len(currencies) > 1:
            raise InputError(
                f"The accounts are in {listed(currencies)}, and cannot be added up. "
                "Use one at a time, or type the positions in one currency."
            )
        return cls(accounts=accounts)

    @classmethod
    def together(cls, households: Iterable["Household"]) -> Self:
        return cls.of(*(account for each in households for account in each.accounts))

    def pooled(self) -> tuple[list[Position], list[int]]:
        """One position per security, and where each of the accounts' own went, in turn."""
        if len(self.accounts) == 1:
            return list(own := self.accounts[0].positions), list(range(len(own)))
        return merged(position for each in self.accounts for position in each.positions)

    @property
    def positions(self) -> tuple[Position, ...]:
        return tuple(self.pooled()[0])

    @property
    def cash(self) -> float | None:
        known = [each.cash for each in self.accounts if each.cash is not None]
        return round(sum(known), 9) if known else None

    @property
    def currency(self) -> str | None:
        return next((each.currency for each in self.accounts if each.currency), None)

    @property
    def date(self) -> datetime.date | None:
        return max((each.date for each in self.accounts if each.date), default=None)

    @property
    def names(self) -> list[str]:
        """One for each account, and no two alike."""
        given = [each.name or "Account" for each in self.accounts]
        return [
            f"{name} {given[: index + 1].count(name)}" if given.count(name) > 1 else name
            for index, name in enumerate(given)
        ]

    def in_currency(self, currency: str | None) -> Self:
        """For accounts that do not say theirs."""
        accounts, currency = self.accounts or (Account(),), self.currency or currency
        return self.of(*(each.model_copy(update={"currency": currency}) for each in accounts))

    def as_read(self) -> dict[str, object]:
        accounts = [
            {
                "name": name,
                "kind": account.kind,
                "cash": account.cash,
                "positions": [
                    _written(each, "symbol", "shares")
                    | {"lots": [lot.model_dump(mode="json") for lot in each.all_lots]}
                    for each in account.positions
                ],
            }
            for name, account in zip(self.names, self.accounts, strict=True)
        ]
        return {
            "positions": [
                _written(each, "symbol", "name", "shares", "price", "value")
                for each in self.positions
            ],
            "cash": self.cash,
            "currency": self.currency,
            "date": self.date and self.date.isoformat(),
            "accounts": accounts,
        }


def _written(position: Position, *fields: str) -> dict[str, Any]:
    return {name: getattr(position, name) for name in (*fields, "cost")}
