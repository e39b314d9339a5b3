"""What an asset's returns say of its class, where its name says too little."""

import numpy as np

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.market.classes.words import SOME_FUND, SOME_STOCKS

#: Yearly volatilities. Bills stay under the first, and no company stays under the second.
BILLS, CALM = 0.006, 0.08
#: Over a few years, no company stays under the first, and no long bond passes the second.
CALM_FOR_YEARS, LONG_BONDS = 0.115, 0.25
#: Correlations with the stocks: a fund passes the first, and gold stays within the second of zero.
FUND_LIKE, UNRELATED = 0.88, 0.12
#: No bond moves with stocks by more than the first. Long ones move with calm ones by the second.
CREDIT_LIKE, BOND_LIKE = 0.82, 0.6


def classes_by_returns(
    returns: Floats, per_year: float, market: Floats | None, known: list[str | None]
) -> list[str]:
    """A class for every asset. `known` has what their names gave, which may be half an answer."""
    moves, years = returns - returns.mean(axis=0), len(returns) / per_year
    volatility = moves.std(axis=0) * np.sqrt(per_year)
    # From one row to the next, so that a rate that drifts over the years is still calm.
    jitter = np.diff(moves, axis=0).std(axis=0) * np.sqrt(per_year / 2)
    said = np.array([each or "" for each in known])
    stocks = np.isin(said, ("stock", "stock_fund", SOME_STOCKS))
    stocks |= np.isin(said, ("", SOME_FUND)) & (volatility > CALM_FOR_YEARS)
    if market is None:
        # Twice, since long bonds and gold swing like stocks, and spoil the first average.
        stocks &= _with_the_others(moves, stocks) > (0.2 if stocks.sum() > 3 else -1)
    with_stocks = _with_the_others(moves, stocks) if market is None else _with(moves, market)
    # A few rows show anything by chance, so each figure must pass by more than its error.
    error = 1 / np.sqrt(len(returns))
    calm = volatility * (1 + 2 * error) < (CALM_FOR_YEARS if years >= 3 else CALM)
    calm &= with_stocks < CREDIT_LIKE
    bonds = (said == "bond") | (np.isin(said, ("", SOME_FUND)) & calm & (jitter >= BILLS))
    with_bonds = _with_the_others(moves / np.maximum(volatility, 1e-12), bonds)
    follows_bonds = with_bonds > np.maximum(BOND_LIKE + error / 2, with_stocks + error / 2)
    stock_like = np.median(volatility[stocks]) if stocks.any() else 0.0
    lagging = volatility < 0.75 * (stock_like if market is None else market.std() * per_year**0.5)

    def of(i: int) -> str:
        fund = said[i] == SOME_FUND or with_stocks[i] >= FUND_LIKE + error / 4
        if said[i] != SOME_STOCKS:
            if jitter[i] < BILLS:
                return "cash"
            hedge = not bonds.any() and years >= 3 and with_stocks[i] < -0.2
            if calm[i] or (volatility[i] < LONG_BONDS and (follows_bonds[i] or hedge)):
                return "bond"
            if fund and lagging[i] and volatility[i] < CALM_FOR_YEARS:
                return "mixed_fund"
            unrelated = abs(with_stocks[i]) < UNRELATED and stocks.sum() > 5 and years >= 8
            if unrelated and volatility[i] < LONG_BONDS:
                return "commodity"
        return "stock_fund" if fund else "stock"

    return [of(i) if each in ("", SOME_FUND, SOME_STOCKS) else each for i, each in enumerate(said)]


def _with(moves: Floats, series: Floats) -> Floats:
    """Each column's correlation with a series, or with its own column of a table."""
    other = series.reshape(len(series), -1) - series.mean(axis=0)
    sizes = np.linalg.norm(moves, axis=0) * np.linalg.norm(other, axis=0)
    return np.asarray((moves * other).sum(axis=0) / np.where(sizes > 1e-12, sizes, np.inf))


def _with_the_others(moves: Floats, members: Mask) -> Floats:
    """A member is left out of its own average, or in a short list it would resemble it."""
    return _with(moves, (moves @ members)[:, None] - moves * members)
