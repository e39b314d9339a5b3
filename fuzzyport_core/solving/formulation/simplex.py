"""Closed forms on the set of fully invested portfolios within weight bounds."""

import numpy as np

from fuzzyport_core._types import DUST, Floats

ROUNDING = 1e-12


def best_corner(prices: Floats, lower: Floats, upper: Floats) -> Floats:
    """The portfolio that maximises `prices @ x`: fill the dearest assets first."""
    order = (-prices).argsort(kind="stable")
    room = (upper - lower)[order]
    x = lower.copy()
    x[order] += (1 - lower.sum() - (room.cumsum() - room)).clip(0, room)
    return x


def centre(lower: Floats, upper: Floats) -> Floats:
    """Every asset at the same share of its room."""
    room = upper - lower
    return np.asarray(lower + room * (1 - lower.sum()) / (room.sum() or 1))


def rebalanced(x: Floats, lower: Floats, upper: Floats, total: float = 1.0) -> Floats:
    """`x` within its bounds, with this sum. Weights at a bound stay there if they can."""
    x = np.clip(x, lower, upper)
    missing = total - x.sum()
    room = upper - x if missing > 0 else x - lower
    for movable in (np.minimum(upper - x, x - lower), room * (x > 0), room):
        if movable.sum() >= abs(missing):
            return np.asarray(x + missing * movable / (movable.sum() or 1))
    return np.asarray(x + np.sign(missing) * room)


def without_dust(x: Floats, lower: Floats, upper: Floats) -> Floats:
    x = np.where(x < DUST, 0.0, x)
    x = np.where(np.abs(x - upper) < DUST / 50, upper, x)
    x = np.where(np.abs(x - lower) < DUST / 50, lower, x)
    x = rebalanced(x, lower, upper)
    # Ten weights of 0.1 miss 1 by a rounding error, which must not become further holdings.
    return np.where((x < ROUNDING) & (lower <= 0), 0.0, x)


def distinct(portfolios: list[Floats]) -> list[Floats]:
    """Without those that are nearly the same as an earlier one."""
    kept: list[Floats] = []
    for x in portfolios:
        if not kept or np.abs(np.array(kept) - x).max(axis=1).min() > 0.02:
            kept.append(x)
    return kept
