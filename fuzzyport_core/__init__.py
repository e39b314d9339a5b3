"""Fuzzy multi-objective portfolio selection.

The names in `__all__` are the public interface. Everything in the subpackages may change.

Returns, rates and weights are fractions, goals are counted from 0, and money is in the account's
currency. Long work takes `progress`, a function of the share done and a label, which may raise to
stop it. The examples of all functions continue this one:

>>> from fuzzyport_core import *
>>> universe = load_universe(sample=True, resample="monthly")
>>> problem = preset("starter", universe)  # a high return and a low volatility
>>> solution = solve(universe, problem)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fuzzyport_core.errors import (
    DataSourceError,
    FuzzyPortError,
    InfeasibleError,
    InputError,
    SolverError,
)

if TYPE_CHECKING:
    from fuzzyport_core.analysis.evidence.backtest import backtest
    from fuzzyport_core.analysis.evidence.holdout import holdout
    from fuzzyport_core.analysis.evidence.stability import stability
    from fuzzyport_core.analysis.mathematics.latex import formulation
    from fuzzyport_core.analysis.orders.orders import orders
    from fuzzyport_core.analysis.plan.projection import project, sustainable_spending
    from fuzzyport_core.analysis.plan.replay import replay
    from fuzzyport_core.analysis.portfolio.expectation import expected_returns
    from fuzzyport_core.analysis.tradeoffs.explanation import explain
    from fuzzyport_core.analysis.tradeoffs.frontier import frontier
    from fuzzyport_core.analysis.tradeoffs.grid import grid, sweep
    from fuzzyport_core.analysis.tradeoffs.scenarios import scenarios
    from fuzzyport_core.analysis.tradeoffs.steering import adopt, improve
    from fuzzyport_core.market.universe import Universe
    from fuzzyport_core.model.presets import preset
    from fuzzyport_core.model.problem import Problem
    from fuzzyport_core.model.solution import Solution
    from fuzzyport_core.session.reporting.report import report
    from fuzzyport_core.session.session import Session
    from fuzzyport_core.solving.solve import solve
    from fuzzyport_core.sources.load import load_universe

__version__ = "0.3.0"

# Imported on first use, so that `fuzzyport --help` waits for no solver.
_HOMES = {
    "backtest": "analysis.evidence.backtest",
    "holdout": "analysis.evidence.holdout",
    "orders": "analysis.orders.orders",
    "stability": "analysis.evidence.stability",
    "explain": "analysis.tradeoffs.explanation",
    "expected_returns": "analysis.portfolio.expectation",
    "project": "analysis.plan.projection",
    "sustainable_spending": "analysis.plan.projection",
    "replay": "analysis.plan.replay",
    "formulation": "analysis.mathematics.latex",
    "frontier": "analysis.tradeoffs.frontier",
    "scenarios": "analysis.tradeoffs.scenarios",
    "adopt": "analysis.tradeoffs.steering",
    "improve": "analysis.tradeoffs.steering",
    "grid": "analysis.tradeoffs.grid",
    "sweep": "analysis.tradeoffs.grid",
    "report": "session.reporting.report",
    "Session": "session.session",
    "load_universe": "sources.load",
    "Universe": "market.universe",
    "preset": "model.presets",
    "Problem": "model.problem",
    "Solution": "model.solution",
    "solve": "solving.solve",
}

__all__ = [
    "DataSourceError",
    "FuzzyPortError",
    "InfeasibleError",
    "InputError",
    "Problem",
    "Session",
    "Solution",
    "SolverError",
    "Universe",
    "__version__",
    "adopt",
    "backtest",
    "expected_returns",
    "explain",
    "formulation",
    "frontier",
    "grid",
    "holdout",
    "improve",
    "load_universe",
    "orders",
    "preset",
    "project",
    "replay",
    "report",
    "scenarios",
    "solve",
    "stability",
    "sustainable_spending",
    "sweep",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
