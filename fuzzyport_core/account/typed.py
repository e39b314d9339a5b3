"""An account from rows that were typed in."""

import math
from collections.abc import Iterable

from fuzzyport_core.account.account import Account
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.account.position import Position
from fuzzyport_core.errors import InputError


def typed_account(
    rows: Iterable[tuple[object, ...]], cash: float, currency: str | None, earlier: Household
) -> Household:
    """Rows of symbol, shares and price. A row that is as it was keeps all that was known of it."""
    known = {each.symbol: each for each in earlier.positions}
    positions = []
    for number, (written, *figures) in enumerate(rows, 1):
        symbol = " ".join(written.split()) if isinstance(written, str) else ""
        shares, price = (
            each if isinstance(each, int | float) and math.isfinite(each) else None
            for each in figures
        )
        old = known.get(symbol)
        if old and (shares, price) == (old.shares, old.price):
            positions.append(old)
        elif symbol or shares or price:
            if (
                not symbol
                or shares is None
                or not 0 < (price or 1) * max(abs(shares), 1) < MOST_MONEY
            ):
                raise InputError(
                    f"Row {number} needs a symbol, a number of shares, and a price above zero or "
                    "none. Complete it, or delete it."
                )
            changes = {
                "shares": shares,
                "price": price or None,
                "value": None,
                "price_in_doubt": False,
            }
            positions.append((old or Position(symbol=symbol)).changed(**changes))
    code = (currency or "").strip().upper()
    if code and not (len(code) == 3 and code.isalpha()):
        raise InputError(f"'{code}' is not a currency. Give its three letters, such as EUR.")
    if not abs(cash) < MOST_MONEY:
        raise InputError(f"The cash is {cash:g}. Give a sum of money, such as 2500.")
    return Household.of(Account.of(positions, cash, code or None))
