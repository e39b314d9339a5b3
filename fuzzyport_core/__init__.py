"""Fuzzy multi-objective portfolio selection.

The names below are the public interface. Everything in the subpackages may change.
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
    from fuzzyport_core.analysis.backtest import backtest
    from fuzzyport_core.analysis.expectation import expected_returns
    from fuzzyport_core.analysis.explanation import explain
    from fuzzyport_core.analysis.frontier import frontier
    from fuzzyport_core.analysis.holdout import holdout
    from fuzzyport_core.analysis.planning.projection import project
    from fuzzyport_core.analysis.scenarios import scenarios
    from fuzzyport_core.analysis.stability import stability
    from fuzzyport_core.analysis.steering import adopt, improve
    from fuzzyport_core.analysis.sweep import sweep
    from fuzzyport_core.analysis.trading.orders import orders
    from fuzzyport_core.market.universe import Universe
    from fuzzyport_core.model.presets import preset
    from fuzzyport_core.model.problem import Problem
    from fuzzyport_core.model.solution import Solution
    from fuzzyport_core.session.reporting.report import report
    from fuzzyport_core.session.session import Session
    from fuzzyport_core.solving.solve import solve
    from fuzzyport_core.sources.load import load_universe

# Imported on first use, so that `fuzzyport --help` waits for no solver.
_HOMES = {
    "backtest": "analysis.backtest",
    "holdout": "analysis.holdout",
    "orders": "analysis.trading.orders",
    "stability": "analysis.stability",
    "explain": "analysis.explanation",
    "expected_returns": "analysis.expectation",
    "project": "analysis.planning.projection",
    "frontier": "analysis.frontier",
    "scenarios": "analysis.scenarios",
    "adopt": "analysis.steering",
    "improve": "analysis.steering",
    "sweep": "analysis.sweep",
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
    "adopt",
    "backtest",
    "expected_returns",
    "explain",
    "frontier",
    "holdout",
    "improve",
    "load_universe",
    "orders",
    "preset",
    "project",
    "report",
    "scenarios",
    "solve",
    "stability",
    "sweep",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
