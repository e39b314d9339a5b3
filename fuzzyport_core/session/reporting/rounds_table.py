"""All the rounds in figures, for a spreadsheet or a script."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from fuzzyport_core._text import percent
from fuzzyport_core.analysis.portfolio.verdict import extent
from fuzzyport_core.analysis.tradeoffs.comparison import goal_labels, with_weights
from fuzzyport_core.forecast.choice import RATE_FIELDS
from fuzzyport_core.session.answers.answers import MODEL_LABELS
from fuzzyport_core.session.reporting.csv_text import to_csv
from fuzzyport_core.session.reporting.tables import rounded
from fuzzyport_core.session.state.rounds import Round


def rounds_csv(rounds: Sequence[Round]) -> str:
    """A row per round: its settings, each goal's figures, and the weights, which add up to 1."""
    settings, goals = (pd.DataFrame(map(part, rounds)) for part in (_settings, _goals))
    weights = pd.DataFrame([rounded(each.solution.weights) for each in rounds]).fillna(0.0)
    held = weights.loc[:, weights.max() > 0].reset_index(drop=True)
    figures = pd.concat([settings, goals], axis=1).dropna(axis=1, how="all")
    return to_csv(with_weights(figures, held))


def _settings(kept: Round) -> dict[str, Any]:
    setup, method, forecast = kept.setup, kept.problem.method, kept.problem.forecast
    rules = kept.problem.constraints.rules(setup.universe.by_name)
    return {
        "round": kept.name,
        "note": kept.note,
        "model": MODEL_LABELS[setup.model],
        "data": f"{setup.dataset.title}. {extent(setup.universe)}",
        "forecast": forecast.name,
        **{name: getattr(forecast, name) for name in RATE_FIELDS},
        "views": "; ".join(f"{v}, {percent(v.confidence)} sure" for v in forecast.views) or None,
        "constraints": "; ".join(map(str, rules)),
        "method": f"{method.name}{', as published' if method.as_published else ''}",
        "tau": method.tau if method.name == "compensatory" else None,
        "levels": method.levels,
        "good_enough": method.good_enough,
        "status": kept.solution.status,
        "score": kept.solution.score,
    }


def _goals(kept: Round) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for label, result in zip(goal_labels(kept.solution), kept.solution.goals, strict=True):
        goal = result.goal
        figures = {
            "sense": goal.direction,
            "weight": goal.weight,
            **dict(goal.criterion),
            "curve": goal.curve and str(goal.curve),
            "aspiration": result.aspiration,
            "limit": result.limit,
            "value": result.value,
            "satisfaction": result.satisfaction,
        }
        row |= {f"{label}: {name}": _in_one_cell(each) for name, each in figures.items()}
    return row


def _in_one_cell(value: object) -> object:
    return f"[{' '.join(map(str, value))}]" if isinstance(value, tuple) else value
