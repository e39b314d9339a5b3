"""A solved portfolio."""

from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from fuzzyport_core.model.goal import Goal, Level, Levels

Status = Literal["optimal", "local", "time_limit", "limits_unreachable"]


@dataclass(frozen=True)
class GoalResult:
    goal: Goal
    value: float
    levels: Levels
    #: Companion figures by label, such as the effective number of holdings.
    details: dict[str, float] = field(default_factory=dict)

    @property
    def criterion(self) -> str:
        return self.goal.criterion.name

    @property
    def aspiration(self) -> Level:
        return self.levels.aspiration

    @property
    def limit(self) -> Level:
        return self.levels.limit

    @property
    def satisfaction(self) -> float:
        return self.levels.satisfaction(self.value)

    def to_dict(self) -> dict[str, Any]:
        def plain(level: Level) -> float | list[float]:
            return list(level) if isinstance(level, tuple) else level

        return {
            "criterion": self.criterion,
            "label": self.goal.title,
            "sense": self.goal.direction,
            "value": self.value,
            "aspiration": plain(self.aspiration),
            "limit": plain(self.limit),
            "satisfaction": self.satisfaction,
            "details": dict(self.details),
        }


@dataclass(frozen=True, eq=False)
class Solution:
    """Values, satisfactions and the score are all computed from the final weights."""

    status: Status
    score: float
    #: How much better the score could be at most, or None where that is not known.
    gap: float | None
    engine: str
    weights: pd.Series
    goals: tuple[GoalResult, ...]
    notes: tuple[str, ...] = ()

    @property
    def levels(self) -> tuple[Levels, ...]:
        return tuple(result.levels for result in self.goals)

    def to_dict(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "score": self.score,
            "gap": self.gap,
            "engine": self.engine,
            "weights": dict(zip(self.weights.index, self.weights.tolist(), strict=True)),
            "goals": [goal.to_dict() for goal in self.goals],
            "notes": list(self.notes),
        }
