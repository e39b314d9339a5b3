"""The whole of what an investor asks for."""

import json
from typing import Any, Self

from pydantic import field_validator

from fuzzyport_core._record import Count, Record, parse_json
from fuzzyport_core.model.constraints import Constraints
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.method import Method

FORMAT = 1


class Problem(Record):
    """Goals, constraints and a method. `from_dict` and `to_dict` speak the problem file."""

    format: Count = FORMAT
    goals: tuple[Goal, ...]
    constraints: Constraints = Constraints()
    method: Method = Method()

    @field_validator("format")
    @classmethod
    def _known_format(cls, number: int) -> int:
        if number > FORMAT:
            raise ValueError(
                f"This problem has format {number}, and this FuzzyPort reads up to {FORMAT}. "
                "Upgrade FuzzyPort."
            )
        return number

    @field_validator("goals")
    @classmethod
    def _some_goal(cls, goals: tuple[Goal, ...]) -> tuple[Goal, ...]:
        if not goals:
            raise ValueError("Give at least one goal.")
        return goals

    def with_goal(self, index: int, **changes: Any) -> Self:
        """A copy with one goal's levels, weight or options changed."""
        goals = list(self.goals)
        goals[index] = goals[index].changed(**changes)
        return self.changed(goals=goals)

    @classmethod
    def from_json(cls, content: bytes | str) -> Self:
        """Read a problem file."""
        return cls.from_dict(parse_json(content, "The problem file"))

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, ensure_ascii=False) + "\n"
