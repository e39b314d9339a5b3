"""The price sheet, account by account: who holds what, and with which cash."""

import datetime
from dataclasses import dataclass, replace

import pandas as pd

from fuzzyport_core.account.choices import adding_up_to
from fuzzyport_core.account.ledger import AccountLedger, Ledger, with_reserve
from fuzzyport_core.account.position import Lot
from fuzzyport_core.analysis.orders.sheet import sheet_names


@dataclass(frozen=True)
class Line:
    """One security in one account."""

    account: int
    #: Its row of the price sheet.
    name: str
    #: What the broker calls it.
    symbol: str
    shares: float = 0.0
    tax_lots: tuple[Lot, ...] = ()


def accounts_of(ledger: Ledger | None, cash: float | None) -> tuple[AccountLedger, ...]:
    """`cash` replaces the sum of theirs."""
    if ledger is None:
        return (AccountLedger("Account", "taxable", cash or 0.0, (), datetime.date.today()),)
    accounts = ledger.accounts
    if cash is None:
        return accounts
    parts = adding_up_to(cash, [each.cash for each in accounts], [each.kind for each in accounts])
    changed = [replace(each, cash=own) for each, own in zip(accounts, parts, strict=True)]
    return with_reserve(changed, ledger.reserve, ledger.currency)


def lines_of(
    sheet: pd.DataFrame, ledger: Ledger | None, accounts: tuple[AccountLedger, ...]
) -> list[Line]:
    """In the sheet's order. Each account that is not locked has a line for each asset on it."""
    names, held = sheet_names(ledger), dict[str, dict[int, Line]]()
    for place, account in enumerate(accounts):
        for holding in account.holdings:
            name, position = names[holding.entry.symbol], holding.position
            symbol = (
                position.symbol if name in (holding.entry.asset, holding.entry.symbol) else name
            )
            line = Line(place, name, symbol, position.shares or 0.0, position.all_lots)
            if before := held.setdefault(name, {}).get(place):
                line = replace(
                    before,
                    shares=before.shares + line.shares,
                    tax_lots=before.tax_lots + line.tax_lots,
                )
            held[name][place] = line
    free = [place for place, account in enumerate(accounts) if account.kind != "locked"]
    lines = list[Line]()
    for name, shares, asset in zip(sheet.index, sheet["shares"], sheet["asset"], strict=True):
        own = held.get(name, {})
        symbol = next((line.symbol for line in own.values()), name)
        if abs(sum(line.shares for line in own.values()) - shares) > 1e-8:
            # The caller gave a number of shares, and nothing is known of their lots.
            first = next(iter(own), free[0])
            own = {first: Line(first, name, symbol, shares, (Lot(shares=shares),))}
        buyers = {place: Line(place, name, symbol) for place in free} if asset == name else {}
        lines += (buyers | own).values()
    return lines
