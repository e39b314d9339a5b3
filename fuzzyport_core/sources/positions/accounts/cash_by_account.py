"""Whose cash it is, in a file of several accounts."""

from collections import defaultdict
from contextlib import suppress

from fuzzyport_core.account.choices import adding_up_to
from fuzzyport_core.account.money import show_money
from fuzzyport_core.notes import files
from fuzzyport_core.sources.positions.accounts.accounts import (
    AccountRows,
    AccountSplit,
    account_id_of_row,
)
from fuzzyport_core.sources.positions.accounts.cash import cash_of
from fuzzyport_core.sources.positions.rows.balances import Balance
from fuzzyport_core.sources.positions.rows.currencies import ExchangeRates
from fuzzyport_core.sources.reading.options import Doubt, Log


def cash_by_account(
    parts: AccountSplit,
    whole: float | None,
    balances: list[Balance],
    exchange: ExchangeRates,
    log: Log,
) -> dict[AccountRows, float | None]:
    """`whole` is the file's cash. An account that only a summary names is added."""
    accounts, owned = list(parts.accounts), defaultdict(list)
    for balance in balances:
        owned[_owner(balance, accounts)].append(balance)
    if len(accounts) == 1:
        return {accounts[0]: whole}
    cash: dict[AccountRows, float | None] = dict.fromkeys(accounts)
    for part in accounts:
        with suppress(Doubt):
            cash[part] = cash_of(part.rows, owned[part], exchange, None)
    rest = round((whole or 0.0) - sum(filter(None, cash.values())), 2)
    in_rows = any(row.kind == "cash" for part in accounts for _, row in part.rows)
    # The file's cash is that of its rows, beside which another account may have a balance.
    beside = in_rows and rest < 0 and rest != -(whole or 0.0) and not log.options.listed_cash
    if abs(rest) < 0.015 or (beside and not parts.loose):
        return cash
    if not log.options.listed_cash:
        log.notes.append(files.cash_unassigned(show_money(abs(rest), exchange.currency)))
    kinds = [part.account_id.wording.kind or "taxable" for part in accounts]
    amounts = adding_up_to(whole or 0.0, [each or 0.0 for each in cash.values()], kinds)
    return dict(zip(accounts, amounts, strict=True))


def _owner(balance: Balance, accounts: list[AccountRows]) -> AccountRows | None:
    """The account that its row names, or else the one in whose section it stands."""
    block, index = balance.row
    if account_id := account_id_of_row(block, index):
        named = [
            each
            for each in accounts
            if each.account_id.is_of(account_id)
            or (
                account_id.wording
                and not account_id.number
                and each.account_id.wording == account_id.wording
            )
        ]
        if (
            not named
            and account_id.number
            and balance.is_cash
            and all(e.account_id.number for e in accounts)
        ):
            accounts.append(AccountRows(account_id))
            return accounts[-1]
        return named[0] if len(named) == 1 else None
    place = block.sheet, block.lines[index]
    begun = [(start, each) for each in accounts for start in each.starts if start <= place]
    return max(begun, key=lambda pair: pair[0])[1] if begun else None
