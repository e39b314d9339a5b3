"""From target weights to each line's shares, under the problem's rules."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.analysis.orders.rounding import Book, Ceilings, closest_trades
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.market.today import risky

#: A planned sale this near to a whole number of lots is that number.
NOISE = 1e-3


def target_amounts(weights: Floats, held: Floats, still: Mask, wealth: float) -> Floats:
    """What stays is worth what it is, at these prices. The others share the rest."""
    free = weights * ~still
    return np.where(still, held, (wealth - held[still].sum()) * free / (free.sum() or 1))


def ceilings_of(allowed: Restrictions, book: Book, caps: Floats) -> Ceilings:
    by_asset = np.column_stack([book.counts_as, ~risky(allowed.universe)])
    capped = (caps < 1) & by_asset.any(axis=1)
    members = np.vstack([by_asset[capped], *(group @ by_asset for group, _ in allowed.ceilings)])
    shares = np.array([*caps[capped], *(most for _, most in allowed.ceilings)], dtype=float)
    return Ceilings(members, shares, np.zeros(len(shares)))


def as_planned(
    book: Book, plan: Floats, ceilings: Ceilings, taxed: Sequence[bool] | None = None
) -> tuple[Floats, float]:
    """Whole shares near the money that `plan` gives each line, with as little more sold as can be.

    The `taxed` lines sell no more than planned, if the ceilings and the cash allow that.
    """
    bought = (book.counts_as @ (plan > 0) > 0) @ book.counts_as > 0
    # Each line now has a target of its own, which counts for more than a little idle cash.
    apart = replace(
        book, counts_as=np.eye(len(plan)), may_sell=book.may_sell & ~bought, idle_counts=0.5
    )
    targets, best = book.shares * book.prices + plan, None
    for most in _most_sold(book, plan, taxed):
        try:
            found = closest_trades(replace(apart, most_sold=most), targets, ceilings)
        except FuzzyPortError:
            if most is None and best is None:
                raise
            continue
        if not ceilings.crossed(book, found[0]).any():
            return found
        excess = ceilings.excess(book, found[0]).clip(0).sum()
        if best is None or excess < best[0] - book.tolerance:
            best = excess, found
    assert best is not None
    return best[1]


def _most_sold(book: Book, plan: Floats, taxed: Sequence[bool] | None) -> Iterator[Floats | None]:
    """Ever looser: the planned sales rounded, then more of the same lines, then any."""
    steps = np.where(book.sold_in_fractions, book.fraction_steps, book.lot_sizes)
    planned = (-plan).clip(0) / book.prices / steps
    up = np.ceil(planned - NOISE) * steps
    if taxed is not None:
        yield np.where(taxed, np.floor(planned + NOISE) * steps, up)
    yield up
    yield np.where(up > 0, book.shares, 0.0)
    yield None
