"""What an asset's returns say of its class and its mix. They overrule a name that they belie."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.market.classes import factors
from fuzzyport_core.market.classes.clue import (
    NAME,
    RETURNS,
    SOME_FUND,
    SOME_STOCKS,
    TICKER,
    Clue,
    Mix,
)
from fuzzyport_core.market.classes.moves import (
    CALM_FOR_YEARS,
    CREDIT_LIKE,
    FUND_LIKE,
    LONG_BONDS,
    Moves,
    regressed,
)
from fuzzyport_core.market.classes.names import CLASS_LABELS, EQUITIES

#: Correlations: gold's with stocks stays within the first of zero, and long bonds' with calm ones
#: passes the second. Past the third, a fund is nothing but stocks, bonds and cash.
UNRELATED, BOND_LIKE, EXACT = 0.12, 0.6, 0.975
#: Past these volatilities a name misleads, as a savings bank's or a gold mine's does, and then a
#: ticker too.
_MOST_SWINGS: dict[str, dict[str | None, float]] = {
    NAME: {"cash": 0.05, "bond": 0.22, "mixed_fund": 0.25, "commodity": 0.42},
    TICKER: {"cash": 0.15, "bond": 0.35},
}
#: A fund's bonds usually move this much, where ten-year ones have 1. None passes the second.
USUAL_LENGTH, LONGEST = 0.75, 3.75


@dataclass(frozen=True, eq=False)
class Behaviour:
    clues: list[Clue]
    #: The portfolios that hold one unit of stocks, and one of ten-year bonds. Either may be empty.
    stocks: Floats
    bonds: Floats
    #: Whether the first is a fund that is known to be the whole market.
    known_market: bool


@dataclass(frozen=True)
class _Seen:
    """One asset, beside stocks and bonds."""

    volatility: float
    #: Its slopes on the two, and its correlation with what they explain.
    stocks: float
    bonds: float
    fit: float
    with_stocks: float
    error: float
    bill_like: bool
    bond_like: bool
    gold_like: bool
    #: Much calmer than the stock market.
    lagging: bool
    has_bonds: bool


def behaviour(
    moves: Moves, market: Floats | None, said: Sequence[Clue], listings: Sequence[str | None]
) -> Behaviour:
    """`market` is a given series, scaled as `moves` is."""
    clues = [_unless_wild(*pair) for pair in zip(said, moves.volatility, strict=True)]
    members = factors.stock_like(moves, clues)
    known = factors.known_market(moves, clues, listings)
    stocks = known if known.any() else factors.seeming_market(moves, clues, members)
    series = moves.rows @ stocks if market is None else market
    averaged = market is None and np.count_nonzero(stocks) > 1
    with_stocks = moves.with_the_others(stocks) if averaged else moves.correlation(series)

    unknown = np.array([clue.kind in (None, SOME_FUND) for clue in clues])
    named = np.array([clue.kind == "bond" and clue.leverage == 1 for clue in clues])
    calm = moves.calm & (np.abs(with_stocks) < CREDIT_LIKE)
    plain = (named & (np.abs(with_stocks) < FUND_LIKE)) | (unknown & calm & ~moves.bill_like)
    with_bonds = moves.with_the_others(plain / np.maximum(moves.volatility, 1e-12))
    follows = with_bonds > np.maximum(BOND_LIKE, with_stocks) + moves.error / 2
    hedges = (with_stocks < -0.2) & (with_stocks > -CREDIT_LIKE) & (moves.years >= 3)
    bond_like = calm | ((moves.volatility < LONG_BONDS) & (follows if plain.any() else hedges))
    bonds = factors.ten_year_bonds(moves, plain | (unknown & bond_like), with_stocks, listings)
    if market is None and not members.any() and not known.any():
        inside = sum(x * clue.parts[1] for x, clue in zip(stocks, clues, strict=True))
        stocks = stocks - USUAL_LENGTH * inside * bonds
        series = moves.rows @ stocks

    slopes, rest = regressed(moves.rows, np.column_stack([series, moves.rows @ bonds]))
    fit = moves.correlation(moves.rows - rest)
    # What makes up the market fits it by construction, which is no evidence.
    own = (stocks != 0) & (bonds == 0) & (market is None)
    if averaged:
        fit = np.where(own, np.abs(with_stocks), fit)
    elif own.any() and not known.any():
        with_stocks = np.where(own, moves.with_the_others(members.astype(float)), with_stocks)
        fit = np.where(own, 0.0, fit)
    unrelated = (np.abs(with_stocks) < UNRELATED) & (members.sum() > 5) & (moves.years >= 8)
    usual = np.median(moves.volatility[members]) if averaged else np.linalg.norm(series)
    found = [
        _judged(
            clue,
            _Seen(
                volatility=moves.volatility[i],
                stocks=slopes[0, i],
                bonds=slopes[1, i],
                fit=fit[i],
                with_stocks=with_stocks[i],
                error=moves.error,
                bill_like=moves.bill_like[i],
                bond_like=bond_like[i],
                gold_like=unrelated[i] and moves.volatility[i] < LONG_BONDS,
                lagging=moves.volatility[i] < min(0.75 * usual, CALM_FOR_YEARS),
                has_bonds=bool(bonds.any()),
            ),
        )
        for i, clue in enumerate(clues)
    ]
    if market is None and not stocks.any():
        # In calm years nothing swings much, yet what counts as stocks must carry their risk.
        stocks = factors.seeming_market(moves, found, factors.stock_like(moves, found))
    return Behaviour(found, stocks, bonds, bool(known.any()))


def _unless_wild(clue: Clue, volatility: float) -> Clue:
    most = _MOST_SWINGS.get(clue.source, {}).get(clue.kind, np.inf)
    return Clue() if volatility > most and clue.leverage == 1 else clue


def _judged(clue: Clue, seen: _Seen) -> Clue:
    shown = _as_a_fund(seen)
    if clue.firm:
        # The class stands, and the returns fill in what its source did not tell.
        told = (clue.mix or clue.leverage != 1) and clue.mix_source != NAME
        if told or clue.source == TICKER or not shown or shown.kind != clue.kind:
            return clue
        if shown.mix or shown.leverage != 1:
            return replace(clue, mix=shown.mix, leverage=shown.leverage, mix_source=RETURNS)
        return clue
    if not shown and clue.leverage == 1 and _is_geared(clue, seen):
        return Clue("stock_fund", RETURNS, leverage=round(seen.stocks, 2))
    if clue.kind in CLASS_LABELS:
        return replace(shown, narrow=clue.narrow) if shown and _belies(shown, clue, seen) else clue
    return replace(shown or Clue(_by_swings(clue, seen), RETURNS), narrow=clue.narrow)


def _as_a_fund(seen: _Seen) -> Clue | None:
    """What it holds, if stocks and bonds explain it as they do a fund."""
    if seen.bill_like:
        return Clue("cash", RETURNS)
    exact, stocks = seen.fit >= EXACT + seen.error / 20, seen.stocks
    if seen.fit < FUND_LIKE + seen.error / 4:
        return None
    like_stocks = abs(seen.with_stocks) >= FUND_LIKE
    if (stocks < -0.05 and like_stocks) or stocks > (1.3 if exact else 1.8):
        return Clue("stock_fund", RETURNS, leverage=round(stocks, 2))
    if not like_stocks and abs(stocks) < 0.25 * abs(seen.bonds) and not 0 < seen.bonds < LONGEST:
        return Clue("bond", RETURNS, leverage=round(seen.bonds, 2))
    if stocks < -0.3:
        return Clue("stock_fund", RETURNS, leverage=round(stocks, 2))
    if stocks < 0.05 or (
        not like_stocks and stocks < (0.12 if exact else 0.3) * max(seen.bonds, 1)
    ):
        return Clue("bond", RETURNS)
    if stocks < 0.93 and ((exact and (stocks < 0.85 or seen.bonds > 0.05)) or seen.lagging):
        return Clue("mixed_fund", RETURNS, _mix(seen, exact))
    return Clue("stock_fund", RETURNS) if like_stocks else None


def _is_geared(clue: Clue, seen: _Seen) -> bool:
    """A leveraged or inverse fund of something narrower than the market."""
    if seen.stocks > 0:
        return seen.stocks > 1.8 and clue.kind in (SOME_FUND, "stock_fund", "mixed_fund")
    against = seen.stocks < -0.4 and seen.with_stocks < -0.3 - 2 * seen.error
    return against and (clue.kind == "stock_fund" or (clue.kind != "bond" and not seen.bond_like))


def _mix(seen: _Seen, exact: bool) -> Mix:
    stocks = round(float(seen.stocks), 2)
    rest = round(1 - stocks, 2)
    # Even short bonds move a little with long ones, and cash does not.
    idle = seen.bonds < 0.1 * rest if seen.has_bonds else seen.fit > 0.998
    return (stocks, 0.0, rest, 0.0) if exact and idle else (stocks, rest, 0.0, 0.0)


def _belies(shown: Clue, named: Clue, seen: _Seen) -> bool:
    """A company may follow the market closely, and so may a fund of weak bonds or calm stocks."""
    if shown.kind == "cash":
        return named.kind != "bond" and named.kind != "cash"
    if named.kind == "stock" or (named.kind == "cash" and seen.volatility < 0.02):
        return seen.fit >= EXACT
    gap = max(abs(a - b) for a, b in zip(shown.parts[:2], named.parts[:2], strict=True))
    if named.leverage != 1:
        return shown.leverage * named.leverage < 0 or (shown.leverage == 1 and seen.fit >= EXACT)
    if named.kind == "mixed_fund":
        return named.mix is None or gap > 0.1
    if named.kind in EQUITIES and shown.kind == "mixed_fund":
        return seen.fit >= EXACT or seen.stocks < 0.55
    return shown.leverage != 1 or shown.kind != named.kind


def _by_swings(clue: Clue, seen: _Seen) -> str:
    fund = clue.kind == SOME_FUND or seen.with_stocks >= FUND_LIKE + seen.error / 4
    if clue.kind != SOME_STOCKS:
        if seen.bond_like:
            return "bond"
        if fund and seen.lagging:
            return "mixed_fund"
        if seen.gold_like:
            return "commodity"
    return "stock_fund" if fund else "stock"
