"""The portfolio as it is held today."""

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import CASH, numeric_column
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import refusals


def risky(universe: Universe) -> Mask:
    """Every asset but the cash that a risk-free rate adds."""
    return np.asarray(universe.names != CASH) | (universe.risk_free_rate is None)


def has_today(universe: Universe) -> bool:
    return universe.ledger is not None and universe.ledger.weights is not None


def position_weights(universe: Universe, purpose: str) -> Floats:
    """The positions' shares of the money to allocate. Cash makes up the rest."""
    ledger = universe.ledger
    if ledger is None:
        raise InputError(f"{purpose} needs your holdings. Add a list of positions to the data.")
    if (weights := ledger.weights) is None:
        raise InputError(ledger.why_no_weights)
    return universe.memo.get(
        "positions", lambda: np.array([weights.get(name, 0.0) for name in universe.names])
    )


def todays_weights(universe: Universe, purpose: str) -> Floats:
    """With the cash in the risk-free asset. Without one it earns nothing, and has no weight."""
    held = position_weights(universe, purpose)
    return np.where(risky(universe), held, _rest(held))


def todays_allocation(universe: Universe) -> pd.Series:
    """Every asset's weight, and the cash's, adding up to 1."""
    held = position_weights(universe, "Today's portfolio")
    weights = pd.Series(held, universe.names, name="weight")
    if cash := _rest(held):
        weights[CASH] = weights.get(CASH, 0.0) + cash
    return weights


def _rest(weights: Floats) -> float:
    rest = float(1 - weights.sum())
    return rest if abs(rest) > 1e-12 else 0.0


def current_weights(universe: Universe) -> Floats:
    """Where turnover starts from: the current_weight column, else the account."""
    weights = numeric_column(universe.assets, "current_weight")
    if weights.isna().all():
        # A shares column that made no account may hold a slip, and this names it.
        numeric_column(universe.assets, "shares")
        if universe.ledger is None:
            raise InputError(refusals.no_current_weights())
        return todays_weights(universe, "Turnover")
    if weights.min() < 0 or weights.sum() > 1.01:
        raise InputError(refusals.impossible_current_weights(weights.min(), weights.sum()))
    return np.asarray(weights.fillna(0.0))
