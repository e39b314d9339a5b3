"""Zeros that stand for 'no figure'."""

import numpy as np
import pandas as pd

from fuzzyport_core._text import listed
from fuzzyport_core._types import Mask
from fuzzyport_core.market.series import row_name
from fuzzyport_core.notes import Note, market_data

#: The yearly volatility from which a series is expected to move in every period.
LEAST_RISKY = 0.025


def without_zero_prices(prices: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """A zero that a price follows is a day without trading. The rows are oldest first.

    Zeros that end a series could be a total loss, so they stay, for `check_history` to refuse.
    """
    values = prices.to_numpy()
    zero, priced = values == 0, values > 0
    if not zero.any():
        return prices, []
    followed = np.logical_or.accumulate(priced[::-1])[::-1]
    # Several assets do not all lose everything on one day.
    ends = followed.sum(axis=0)
    closed = len(ends) > 1 and np.ptp(ends) == 0 and zero[ends[0] :].any(axis=0).all()
    blank = zero & (followed | closed) & priced.any(axis=0) & ~(values < 0).any(axis=0)
    for column in np.flatnonzero(blank.any(axis=0)):
        blank[:, column] &= not _like_payments(priced[(priced | zero)[:, column], column])
    if not blank.any():
        return prices, []
    counts = blank.sum(axis=0)
    whose = listed(f"{name} ({n:,})" for name, n in zip(prices, counts, strict=True) if n)
    return prices.mask(blank), [
        market_data.zero_prices(whose, row_name(prices.index[blank.any(axis=1)][0]))
    ]


def _like_payments(positive: Mask) -> bool:
    """Lone figures among zeros are dividends, and no prices."""
    in_a_row = np.count_nonzero(positive[1:] & positive[:-1])
    return bool(positive.mean() < 0.4 and in_a_row < positive.sum() / 4)


def zero_return_notes(returns: pd.DataFrame, periods_per_year: float) -> list[Note]:
    """Zero is a true return, so it stays. A run of them that chance does not explain is named."""
    values, found = returns.to_numpy(), []
    # Bills, and prices in the shops, do stand still for long.
    risky = returns.std().to_numpy() * np.sqrt(periods_per_year) > LEAST_RISKY
    for column in np.flatnonzero(risky & (values == 0).any(axis=0) & (values < 0).any(axis=0)):
        zero = values[:, column] == 0
        starts, ends = np.flatnonzero(np.diff(zero, prepend=False, append=False)).reshape(-1, 2).T
        longest = (ends - starts).argmax()
        run = int(ends[longest] - starts[longest])
        chance = (zero.sum() - run + 1) / (len(zero) - run + 2)
        if run >= max(3, periods_per_year / 25) and len(zero) * chance**run < 0.01:
            first = row_name(returns.index[starts[longest]])
            found.append(f"{returns.columns[int(column)]} ({run:,} rows from {first})")
    if not found:
        return []
    return [market_data.zero_returns(found)]
