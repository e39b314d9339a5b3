"""How the assets move together: as they did, and as a forecast takes them to."""

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast import past
from fuzzyport_core.market.classes.names import EQUITIES
from fuzzyport_core.market.universe import Universe


def root(universe: Universe, purpose: str) -> Floats:
    """R such that R'R is the yearly covariance: the given one, else the history's."""
    if universe.covariance is not None:
        covariance = universe.covariance.to_numpy()
        variances, mixes = np.linalg.eigh(covariance)
        found = np.sqrt(np.maximum(variances, 0))[:, None] * mixes.T
        return np.asfortranarray(found * (np.diag(covariance) > 0))
    if universe.returns is None:
        raise InputError(f"{purpose} needs prices, returns or a covariance table. Add one.")
    moves = past.deviations(universe, purpose)
    return np.asarray(moves * np.sqrt(universe.periods_per_year / (len(moves) - 1)))


def market_mix(universe: Universe) -> Floats:
    """The funds of the whole stock market in equal parts, else all the stocks. It may be empty."""
    whole = universe.classes.table["market"].to_numpy(dtype=bool)
    members = whole if whole.any() else universe.classes.among(*EQUITIES)
    return np.asarray(members / max(members.sum(), 1))


def market_moves(universe: Universe, moves: Floats, of_history: bool) -> Floats:
    """The stock market, in the rows of `moves`. A given series is scaled as `root` is."""
    if universe.market is None or not of_history:
        return moves @ market_mix(universe)
    series = universe.market.to_numpy() - universe.market.mean()
    return np.asarray(series * np.sqrt(universe.periods_per_year / (len(series) - 1)))


def knows_bonds(universe: Universe) -> bool:
    rates = universe.forecast is not None and universe.forecast.name == "rates"
    return rates and bool(universe.classes.among("bond").any())


def root_ahead(universe: Universe, purpose: str) -> Floats:
    """As `root`, for the risk that is to come."""
    if not knows_bonds(universe):
        return root(universe, purpose)
    of_history = universe.covariance is None
    return universe.memo.get(
        "root ahead", lambda: _unhedged(universe, root(universe, purpose), of_history)
    )


def returns_ahead(universe: Universe, purpose: str) -> Floats:
    """The history, moving as `root_ahead` has it."""
    returns = past.history(universe, purpose)
    if not knows_bonds(universe):
        return returns
    moves = past.deviations(universe, purpose)
    return universe.memo.get(
        "returns ahead", lambda: returns - moves + _unhedged(universe, moves, of_history=True)
    )


def variance_ahead(universe: Universe, x: Floats, purpose: str) -> float:
    if knows_bonds(universe):
        return float(np.sum((root_ahead(universe, purpose) @ x) ** 2))
    return max(float(x @ past.covariance_times(universe, x, purpose)), 0.0)


def bond_share(universe: Universe, x: Floats) -> float:
    """The bonds' part of a portfolio's variance, under a forecast that knows them for bonds."""
    if not knows_bonds(universe):
        return 0.0
    moves = root_ahead(universe, "A plan")
    whole, bonds = moves @ x, moves @ (x * universe.classes.among("bond"))
    return float(np.clip(bonds @ whole / (whole @ whole + 1e-20), 0, 1))


def _unhedged(universe: Universe, moves: Floats, of_history: bool) -> Floats:
    """A bond that rose as stocks fell is made to ignore them. It swings as much as before."""
    market = market_moves(universe, moves, of_history)
    if (size := market @ market) < 1e-20:
        return moves
    hedges = np.minimum(market @ moves / size, 0) * universe.classes.among("bond")
    rest = moves - np.outer(market, hedges)
    before, after = (np.linalg.norm(each, axis=0) for each in (moves, rest))
    # A bond that was the market's exact mirror has nothing left, and follows the market instead.
    mirrors = (hedges < 0) & (after <= 1e-6 * before)
    stretch = np.divide(before, after, out=np.ones_like(before), where=(hedges < 0) & ~mirrors)
    return np.asfortranarray(np.where(mirrors, -moves, rest * stretch))
