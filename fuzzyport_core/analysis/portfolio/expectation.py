"""What a problem's forecast expects of each asset."""

import pandas as pd

from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast import estimates, past
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem


def expected_returns(universe: Universe, problem: Problem) -> pd.Series:
    """A Series of yearly fractions for the assets of `universe`, under the forecast of `problem`.

    >>> expected_returns(universe, problem).idxmax()
    'AMD'
    """
    if not isinstance(universe, Universe) or not isinstance(problem, Problem):
        raise InputError("Give a Universe and then a Problem, as from Problem.from_dict.")
    figures = estimates.expected_returns(problem.applied_to(universe))
    return pd.Series(figures, universe.names, name="expected_return", copy=True)


def forecast_steps(universe: Universe, problem: Problem) -> pd.DataFrame:
    """Per asset: its `past` average if it has a history, the `forecast`, and that `with_views`."""
    seen = problem.applied_to(universe)
    steps = {"past": past.averages(seen)} if seen.returns is not None else {}
    steps |= {
        "forecast": estimates.prior_returns(seen),
        "with_views": estimates.expected_returns(seen),
    }
    return pd.DataFrame(steps, universe.names)
