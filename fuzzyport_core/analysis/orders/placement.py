"""Which account does what. Money here is not yet rounded to shares."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array, eye_array, hstack

from fuzzyport_core._text import listed
from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.analysis.orders.bill import LotQueue
from fuzzyport_core.analysis.orders.rounding import Book
from fuzzyport_core.errors import InputError

# What a unit of money costs the search for sales. Each outweighs all that follow it.
_OFF_TARGET, _TAX, _NO_LOSS, _SMALL_POSITION = 1e4, 1e3, 1e-2, 1e-4


def placed(
    book: Book, queues: Sequence[LotQueue], targets: Floats, floors: Floats, names: Sequence[str]
) -> Floats:
    """Each line's trade. `targets` and `floors` are by asset, and `names` by account."""
    worth = book.shares * book.prices
    wanted = targets - book.counts_as @ worth
    trades = -_sales(book, queues, wanted, targets - floors, names)
    room = book.cash - book.by_account @ trades
    # Selling an asset in one account while another buys it could be a wash sale.
    wanted = np.where(book.counts_as @ trades < -0.005, 0.0, wanted)
    for asset in np.argsort(-wanted, kind="stable")[: np.count_nonzero(wanted > 0.005)]:
        lines, left = np.flatnonzero(book.counts_as[asset] * book.may_buy), wanted[asset]
        while left > 0.005 and len(lines) and room[book.owners[lines]].max() > 0.005:
            line = _buyer(lines, room[book.owners[lines]], left, worth)
            trades[line] += (amount := min(left, room[book.owners[line]]))
            room[book.owners[line]] -= amount
            left -= amount
    return trades


def _buyer(lines: Indices, room: Floats, amount: float, worth: Floats) -> int:
    """One that can pay for it all, and best one that holds it already. Else the richest."""
    if not (fits := room >= amount - 0.005).any():
        return int(lines[room.argmax()])
    return int(lines[np.lexsort((room, worth[lines] == 0, ~fits))[0]])


def _sales(
    book: Book, queues: Sequence[LotQueue], wanted: Floats, spare: Floats, names: Sequence[str]
) -> Floats:
    """The cheapest that bring each asset down to its target and cover each account's shortfall."""
    worth, counted = book.shares * book.prices, book.counts_as.any(axis=0)
    sales = np.where(book.closing, worth, 0.0)
    free = np.flatnonzero(book.may_sell & ~book.closing & counted & (worth > 0))
    cash, sellable = book.cash + book.by_account @ sales, np.isin(np.arange(len(worth)), free)
    short = cash + book.by_account @ (worth * sellable) < -0.005
    if short.any():
        raise InputError(
            f"What may be sold in {listed(np.array(names)[short])} does not cover its debit or its "
            "part of the reserve. Allow more selling, or lower the reserve."
        )
    slices = [
        (
            line,
            money,
            _TAX * rate + _NO_LOSS * (not loss) - _SMALL_POSITION * worth[line] / worth.max(),
        )
        for line in free.tolist()
        for money, rate, loss in queues[line].slices()
    ]
    if not slices:
        return sales
    lines, sizes, costs = map(np.array, zip(*slices, strict=True))
    count, each = len(wanted), np.arange(len(lines))
    by_asset = coo_array(
        (np.ones(len(each)), (book.counts_as.argmax(axis=0)[lines], each)), (count, len(each))
    )
    falls = np.clip(-wanted - book.counts_as @ sales, 0, by_asset @ sizes)
    # An account that is still short sells beyond the targets: above the floors first, and last
    # what is to be bought.
    beyond = _OFF_TARGET * (1 + (wanted > 0.005))
    by_account, caps = book.by_account[:, lines], [*sizes, *spare.clip(0), *[np.inf] * count]
    result = milp(
        np.concatenate([costs, beyond, beyond + 2 * _OFF_TARGET]),
        bounds=Bounds(0, caps),
        constraints=[
            LinearConstraint(
                hstack([coo_array(by_account), coo_array((len(cash), 2 * count))]),
                np.minimum(-cash, by_account @ sizes),
            ),
            LinearConstraint(
                hstack([by_asset, -eye_array(count), -eye_array(count)]), falls, falls
            ),
        ],
    )
    assert result.x is not None
    return np.asarray(sales + np.bincount(lines, result.x[: len(lines)], len(worth)))
