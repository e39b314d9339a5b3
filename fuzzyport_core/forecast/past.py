"""The history as arrays, which every estimate starts from."""

import numpy as np

from fuzzyport_core._text import counted
from fuzzyport_core._types import Floats
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.market.windows import returns_of


def history(universe: Universe, purpose: str, fewest: int = 2) -> Floats:
    """Returns as periods by assets."""
    returns = returns_of(universe, purpose)
    if len(returns) < fewest:
        raise InputError(
            f"{purpose} needs {counted(fewest, 'period')} of history, and the data has "
            f"{len(returns):,}. Add history, or ask for less."
        )
    return universe.memo.get("history", lambda: np.asfortranarray(returns.to_numpy()))


def deviations(universe: Universe, purpose: str) -> Floats:
    """Returns less each asset's mean. A constant asset's are exactly zero."""
    returns = history(universe, purpose)

    def centre() -> Floats:
        return np.asfortranarray((returns - returns.mean(axis=0)) * (np.ptp(returns, axis=0) > 0))

    return universe.memo.get("deviations", centre)


def averages(universe: Universe) -> Floats:
    """Each asset's mean return, a year."""
    returns = history(universe, "Return")
    means: Floats = universe.memo.get("means", lambda: returns.mean(axis=0))
    return universe.periods_per_year * means


def years_of(universe: Universe) -> float:
    return len(history(universe, "A forecast")) / universe.periods_per_year


def covariance_times(universe: Universe, mixes: Floats, purpose: str) -> Floats:
    """The yearly covariance, as given or else the history's, times one or several portfolios."""
    if universe.covariance is not None:
        return np.asarray(universe.covariance.to_numpy() @ mixes)
    if universe.returns is None:
        raise InputError(f"{purpose} needs prices, returns or a covariance table. Add one.")
    moves = deviations(universe, purpose)
    return np.asarray(moves.T @ (moves @ mixes) * universe.periods_per_year / (len(moves) - 1))
