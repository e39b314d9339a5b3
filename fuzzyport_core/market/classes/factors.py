"""Which of the assets stand for the stock market, and for ten-year bonds.

Each answer is a portfolio that holds one unit of its factor. It is one asset wherever one will
do, so that a further asset in the list moves nothing.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.market.classes import funds
from fuzzyport_core.market.classes.clue import SOME_FUND, SOME_STOCKS, Clue
from fuzzyport_core.market.classes.moves import (
    CALM_FOR_YEARS,
    CREDIT_LIKE,
    FUND_LIKE,
    LONG_BONDS,
    Moves,
)
from fuzzyport_core.market.classes.names import EQUITIES

#: Over some years, a stock market's volatility is about the first, and within the other two.
MARKET_LIKE, CALMEST_MARKET, WILDEST_MARKET = 0.16, 0.09, 0.3
#: A bond with a volatility between the first two is taken to run for ten years. No such bond
#: passes the third.
TEN_YEARS_FROM, TEN_YEARS_TO, WILDEST_BONDS = 0.07, 0.1, 0.15


def known_market(moves: Moves, clues: Sequence[Clue], listings: Sequence[str | None]) -> Floats:
    usable = np.array([c.kind == "stock_fund" and c.parts[0] > 0.9 for c in clues])
    return _first_listed(funds.WHOLE_MARKET, listings, usable & ~moves.bill_like)


def stock_like(moves: Moves, clues: Sequence[Clue]) -> Mask:
    """The assets whose average is the market, where no fund is known to be it."""
    plain = np.array([clue.leverage == 1 for clue in clues]) & ~moves.bill_like
    unknown, firm = _among(clues, None, SOME_FUND), np.array([clue.firm for clue in clues])
    stocks = _among(clues, *EQUITIES, SOME_STOCKS) | (unknown & (moves.volatility > CALM_FOR_YEARS))
    stocks &= plain
    calm = (unknown | _among(clues, "bond")) & moves.calm & plain
    if (stocks & unknown).any() and (moves.volatility[calm] < 0.05).any():
        # Long bonds swing like stocks, but all the calm assets move with them.
        each = [moves.correlation(moves.rows[:, i]) for i in np.flatnonzero(calm)[:9]]
        long_bonds = (np.median(each, axis=0) > CREDIT_LIKE) & (moves.volatility < LONG_BONDS)
        stocks &= ~(unknown & long_bonds)
    if stocks.any():
        # Of a fund and its mirror image, the market is the one that is known, or else that rose.
        reward = moves.averages / np.maximum(moves.volatility, 1e-12) + 100 * firm
        leader = np.where(stocks, reward, -np.inf).argmax()
        stocks &= firm | (moves.correlation(moves.rows[:, leader]) > -0.7)
    if stocks.sum() > 3:
        # Gold swings like stocks too, and would spoil the average.
        stocks &= ~unknown | (moves.with_the_others(stocks.astype(float)) > 0.2)
    return np.asarray(stocks)


def seeming_market(moves: Moves, clues: Sequence[Clue], stocks: Mask) -> Floats:
    """A broad fund that moves as the market does, else all the stocks in equal parts."""
    if not stocks.any():
        return _inside_a_fund(moves, clues)
    together, said = moves.with_the_others(stocks.astype(float)), _among(clues, "stock_fund")
    broad = ~_among(clues, "stock") & ~np.array([clue.narrow for clue in clues])
    broad &= (moves.volatility > CALMEST_MARKET) & (moves.volatility < WILDEST_MARKET)
    broad &= stocks & ((together >= FUND_LIKE + moves.error / 4) | (said & (together > 0.6)))
    if not broad.any():
        return np.asarray(stocks / stocks.sum())
    distance = np.abs(np.log(np.maximum(moves.volatility, 1e-12) / MARKET_LIKE)) - together
    distance -= 0.25 * said + np.array([clue.firm for clue in clues])
    return _only(int(np.where(broad, distance.round(9), np.inf).argmin()), len(clues), 1.0)


def ten_year_bonds(
    moves: Moves, bonds: Mask, with_stocks: Floats, listings: Sequence[str | None]
) -> Floats:
    usable = bonds & ~moves.bill_like & (np.abs(with_stocks) < CREDIT_LIKE)
    lengths = np.array([funds.BOND_LENGTHS.get(each or "", 0.0) for each in listings])
    fitting = usable & (moves.volatility < WILDEST_BONDS * lengths)
    usable &= with_stocks < np.where(moves.volatility < TEN_YEARS_TO, CREDIT_LIKE, 0.6)
    if (known := _first_listed(funds.BOND_LENGTHS, listings, fitting)).any() or not usable.any():
        return known
    volatility = np.maximum(moves.volatility, 1e-12)
    distance = np.abs(np.log(volatility / TEN_YEARS_FROM)) / 2 + 2 * np.maximum(with_stocks, 0)
    best = int(np.where(usable, distance.round(9), np.inf).argmin())
    length = volatility[best] / np.clip(volatility[best], TEN_YEARS_FROM, TEN_YEARS_TO)
    return _only(best, len(bonds), length)


def _inside_a_fund(moves: Moves, clues: Sequence[Clue]) -> Floats:
    """With no plain stocks, a mixed or a leveraged fund shows how they moved."""
    shares = np.array(
        [c.parts[0] if c.kind in ("mixed_fund", "stock_fund") else 0.0 for c in clues]
    )
    shares *= moves.volatility > np.abs(shares) * CALMEST_MARKET / 2
    best = int(np.abs(shares).argmax())
    return _only(best, len(clues), shares[best]) if shares[best] else np.zeros(len(clues))


def _first_listed(
    exposures: Mapping[str, float], listings: Sequence[str | None], usable: Mask
) -> Floats:
    places = {each: i for i, each in reversed(list(enumerate(listings))) if each and usable[i]}
    for listing, exposure in exposures.items():
        if listing in places:
            return _only(places[listing], len(listings), exposure)
    return np.zeros(len(listings))


def _only(asset: int, count: int, exposure: float) -> Floats:
    return np.asarray((np.arange(count) == asset) / exposure)


def _among(clues: Sequence[Clue], *kinds: str | None) -> Mask:
    return np.array([clue.kind in kinds for clue in clues])
