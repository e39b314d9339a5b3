"""The trades of the lines, set out in all and by account."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats
from fuzzyport_core.account.ledger import AccountLedger
from fuzzyport_core.account.money import cents
from fuzzyport_core.analysis.orders.bill import LotQueue
from fuzzyport_core.analysis.orders.result import AccountOrders, SoldLot
from fuzzyport_core.analysis.orders.rounding import Book


def in_all(
    rows: pd.DataFrame, book: Book, traded: Floats, total: float, weights: pd.Series
) -> pd.DataFrame:
    """`rows` has each line's row of the price sheet."""
    lines = _lines(book, traded, rows.index).assign(shares_after=book.shares + traded)
    groups, first = lines.groupby(level=0, sort=False), ~rows.index.duplicated()
    table = groups.sum().round({"shares": 9, "amount": 2, "fee": 2, "shares_after": 9}) + 0.0
    table["price"] = book.prices[first]
    table["weight"] = table["shares_after"] * table["price"] / total
    # A position with a proxy asset shares that asset's target.
    table["target"] = weights.reindex(table.index).where(
        rows["asset"][first] == table.index, np.where(book.closing[first], 0.0, np.nan)
    )
    return _sales_first(table)


def by_account(
    accounts: Sequence[AccountLedger], queues: Sequence[LotQueue], book: Book, traded: Floats
) -> tuple[AccountOrders, ...]:
    lines = _lines(book, traded, pd.Index([queue.line.symbol for queue in queues]))
    found = []
    for place, account in enumerate(accounts):
        own = (book.owners == place) & (traded != 0)
        table = _sales_first(lines[own])
        sold_lots = [
            SoldLot(
                queue.line.symbol,
                parcel.shares,
                None if parcel.cost is None else float(cents(parcel.cost)),
                parcel.acquired,
                float(cents(parcel.gain(queue.price))),
                parcel.short_term,
            )
            for line in sorted(
                np.flatnonzero(own).tolist(), key=lambda i: traded[i] * book.prices[i]
            )
            for queue in [queues[line]]
            for parcel in queue.sold(-float(traded[line]))
        ]
        cash = cents(account.cash)
        left = cash - sum(map(cents, (*table["amount"], *table["fee"])))
        figures = (float(cash), float(left), account.reserve)
        found.append(AccountOrders(account.name, account.kind, table, *figures, tuple(sold_lots)))
    return tuple(found)


def _lines(book: Book, traded: Floats, names: pd.Index) -> pd.DataFrame:
    amounts, fees = ([float(cents(each)) for each in part] for part in book.costs(traded))
    columns = {"shares": traded, "price": book.prices, "amount": amounts, "fee": fees}
    return pd.DataFrame(columns, index=names, dtype=float)


def _sales_first(table: pd.DataFrame) -> pd.DataFrame:
    """They pay for the purchases."""
    shares = table["shares"].to_numpy()
    return table.iloc[np.lexsort((-table["amount"].abs().to_numpy(), shares == 0, shares >= 0))]
