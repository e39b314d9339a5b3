"""How the assets move together: as they did, and as a forecast takes them to."""

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast import exposures, past, tempered
from fuzzyport_core.forecast.exposures import Fit
from fuzzyport_core.market.classes.moves import root_of
from fuzzyport_core.market.universe import Universe

#: Of the yearly returns of the S&P 500 and of ten-year Treasuries, from 1928 to 2025.
STOCK_VOLATILITY, BOND_VOLATILITY = 0.194, 0.079
#: Stocks and Treasuries have not moved together more closely than this for long.
MOST_CORRELATION = 0.6


def root(universe: Universe, purpose: str) -> Floats:
    """R such that R'R is the yearly covariance: the given one, else the history's."""
    if universe.covariance is not None:
        return root_of(universe.covariance.to_numpy())
    if universe.returns is None:
        raise InputError(f"{purpose} needs prices, returns or a covariance table. Add one.")
    moves = past.deviations(universe, purpose)
    return np.asarray(moves * np.sqrt(universe.periods_per_year / (len(moves) - 1)))


def under_rates(universe: Universe) -> bool:
    """Whether the risk that is to come differs from the history's."""
    return universe.forecast is not None and universe.forecast.name == "rates"


def root_ahead(universe: Universe, purpose: str) -> Floats:
    """As `root`, for the risk that is to come."""
    if not under_rates(universe):
        return root(universe, purpose)
    if (fit := exposures.fit_of(universe)) is None:
        return root(universe, purpose) * _widening(universe)
    return universe.memo.get("root ahead", lambda: _ahead(universe, fit, fit.factors, fit.own))


def returns_ahead(universe: Universe, purpose: str) -> Floats:
    """The history, moving as `root_ahead` has it."""
    returns = past.history(universe, purpose)
    if not under_rates(universe) or universe.covariance is not None:
        return returns
    if (fit := exposures.fit_of(universe)) is None:
        return returns

    def compute() -> Floats:
        moves = past.deviations(universe, purpose)
        factors = exposures.factor_moves(universe, moves, exposures.given_market(universe))
        ahead = returns - moves + _ahead(universe, fit, factors, moves - factors @ fit.slopes)
        # A larger swing must not make a total loss of a row that was none.
        return np.asarray(np.maximum(ahead, np.minimum(returns, -0.9)))

    return universe.memo.get("returns ahead", compute)


def variance_ahead(universe: Universe, x: Floats, purpose: str) -> float:
    if under_rates(universe):
        return float(np.sum((root_ahead(universe, purpose) @ x) ** 2))
    return max(float(x @ past.covariance_times(universe, x, purpose)), 0.0)


def bond_share(universe: Universe, x: Floats) -> float:
    """The bonds' part of a portfolio's variance, under a forecast that knows them for bonds."""
    if not under_rates(universe):
        return 0.0
    moves = root_ahead(universe, "A plan")
    whole, bonds = moves @ x, moves @ (x * universe.classes.among("bond"))
    return float(np.clip(bonds @ whole / (whole @ whole + 1e-20), 0, 1))


def factor_volatilities(universe: Universe) -> Floats:
    """Of stocks and of ten-year bonds, in the years to come."""
    century = np.array([STOCK_VOLATILITY, BOND_VOLATILITY])
    if (fit := exposures.fit_of(universe)) is None:
        return century
    seen = np.linalg.norm(fit.factors, axis=0)
    if universe.covariance is not None:
        return np.where(seen > 0, seen, century)
    found = np.maximum(seen, century)
    # The century is this very market's, so a rough sample of it misleads as a calm one does.
    if universe.classes.known_market and exposures.given_market(universe) is None:
        found[0] = STOCK_VOLATILITY
    return np.asarray(found)


def _ahead(universe: Universe, fit: Fit, factors: Floats, own: Floats) -> Floats:
    shared = factors @ _to_century(universe, fit) @ fit.ahead
    return np.asfortranarray(shared + _widening(universe) * own)


def _to_century(universe: Universe, fit: Fit) -> Floats:
    """The matrix that gives the two factors their volatilities, and takes away any hedge."""
    seen = np.linalg.norm(fit.factors, axis=0)
    standard = np.diag(np.divide(1, seen, out=np.zeros(2), where=seen > 0))
    was = float(np.prod(fit.factors @ standard, axis=1).sum())
    most = 1 if universe.covariance is not None else MOST_CORRELATION
    will_be = min(max(was, 0.0), most)
    apart = np.sqrt((1 - will_be**2) / max(1 - was**2, 1e-12))
    turned = np.array([[1, will_be - was * apart], [0, apart]])
    return np.asarray(standard @ turned * factor_volatilities(universe))


def _widening(universe: Universe) -> float:
    """What no century tells may be wrong, as the history is short."""
    return 1.0 if universe.covariance is not None else tempered.doubts(universe)[0]
