"""An offer, a point of the front or a cell of a map holds its portfolio once it is taken."""

import hashlib

import numpy as np
import pandas as pd

from fuzzyport_core.analysis.tradeoffs.comparison import measured
from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.market.today import has_today, todays_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.session.answers.answers import Taken
from fuzzyport_core.session.answers.derive import Derived
from fuzzyport_core.solving.standing import breaches


def portfolio_taken(derived: Derived, universe: Universe, weights: pd.Series) -> Taken:
    held = {str(name): float(weight) for name, weight in weights.items() if weight > 0}
    values = _values(derived, universe, weights)
    return Taken(question=_question(derived, universe), weights=held, values=values)


def weights_of(taken: Taken, universe: Universe) -> pd.Series:
    return pd.Series(taken.weights).reindex(universe.names, fill_value=0.0)


def still_holds(taken: Taken, derived: Derived, universe: Universe) -> bool:
    if derived.conflict or taken.question != _question(derived, universe):
        return False
    weights, ordered = weights_of(taken, universe), universe.by_name
    try:
        same = np.allclose(_values(derived, universe, weights), taken.values, 1e-7, 1e-13)
        x = weights[ordered.names].to_numpy()
        allowed = derived.problem.constraints.restrictions(ordered)
        return same and not breaches(ordered, derived.problem.constraints, x, allowed.staying > 0)
    except FuzzyPortError:
        return False


def _question(derived: Derived, universe: Universe) -> str:
    ordered = universe.by_name
    today = todays_weights(ordered, "An offer").round(9).tolist() if has_today(ordered) else None
    asked = (derived.problem.to_dict(), derived.selection.to_dict(), list(ordered.names), today)
    return hashlib.sha256(repr(asked).encode()).hexdigest()[:16]


def _values(derived: Derived, universe: Universe, weights: pd.Series) -> tuple[float, ...]:
    return tuple(measured(universe, goal.criterion, weights) for goal in derived.problem.goals)
