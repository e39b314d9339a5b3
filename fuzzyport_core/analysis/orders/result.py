"""Orders as they are reported: in all, and account by account."""

import datetime
from dataclasses import asdict, dataclass, field
from typing import Any

import pandas as pd

from fuzzyport_core.account.account import AccountKind
from fuzzyport_core.analysis.orders.bill import Gains, Harvest
from fuzzyport_core.model.solution import GoalResult, LimitResult
from fuzzyport_core.notes import Note, Noted


@dataclass(frozen=True)
class SoldLot:
    symbol: str
    shares: float
    #: By the way of choosing lots. None where it is not known, which counts as all gain.
    cost: float | None
    acquired: datetime.date | None
    gain: float
    short_term: bool

    def to_dict(self) -> dict[str, Any]:
        day = self.acquired and self.acquired.isoformat()
        return asdict(self) | {"shares": _number(self.shares), "acquired": day}


@dataclass(frozen=True, eq=False)
class AccountOrders:
    name: str
    kind: AccountKind
    #: Its trades by the broker's symbol, sales first: `shares`, `price`, `amount` and `fee`.
    table: pd.DataFrame
    #: Before and after, both with its `reserve`.
    cash: float
    cash_left: float
    reserve: float
    sold_lots: tuple[SoldLot, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "kind": self.kind,
            "orders": _trades(self.table),
            "cash_left": self.cash_left,
            "sold_lots": [lot.to_dict() for lot in self.sold_lots],
        }


@dataclass(frozen=True, eq=False)
class Orders(Noted):
    #: Per security held or wanted: `shares` to buy (negative to sell), `price`, `amount`, `fee`,
    #: `shares_after`, and its `weight` afterwards beside its `target`. Summed over the accounts.
    table: pd.DataFrame
    cash_left: float
    #: The score and the goals of the portfolio after rounding, at the solution's levels.
    score: float
    goals: tuple[GoalResult, ...]
    facts: tuple[Note, ...]
    limits: tuple[LimitResult, ...] = ()
    #: The cash that the orders start from.
    cash: float = 0.0
    currency: str | None = None
    outside: dict[str, float | None] = field(default_factory=dict)
    accounts: tuple[AccountOrders, ...] = ()
    gains: Gains = field(default_factory=Gains)
    #: The bill. None without rates.
    tax: float | None = None
    harvest: Harvest | None = None
    #: Of the securities whose symbol is an ISIN.
    names: dict[str, str] = field(default_factory=dict)

    @property
    def count(self) -> int:
        return sum(len(account.table) for account in self.accounts)

    def to_dict(self) -> dict[str, Any]:
        """The result as `fuzzyport orders --format json` prints it."""
        by_symbol = {k: v for each in self.accounts for k, v in each.table["price"].items()}
        return {
            "orders": _trades(self.table),
            "prices": self.table["price"].to_dict() | by_symbol,
            "fees": round(float(self.table["fee"].sum()), 2),
            "cash_left": self.cash_left,
            "currency": self.currency,
            "accounts": [account.to_dict() for account in self.accounts],
            "gains": self.gains._asdict(),
            "tax": self.tax,
            **({"harvest": asdict(self.harvest)} if self.harvest else {}),
            "outside": dict(self.outside),
            "limits": [limit.to_dict() for limit in self.limits],
            "notes": list(self.notes),
        }


def _trades(table: pd.DataFrame) -> dict[str, float]:
    return {str(name): _number(n) for name, n in table["shares"].items() if n}


def _number(shares: float) -> float:
    return int(shares) if shares.is_integer() else shares
