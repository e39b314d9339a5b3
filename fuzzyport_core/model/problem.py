"""The whole of what an investor asks for."""

import json
from collections.abc import Sequence
from typing import Any, Self

from pydantic import Field, field_validator

from fuzzyport_core._record import Count, Record, parse_json
from fuzzyport_core.account.tax import Tax
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast.choice import HISTORY, Forecast
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.constraints import Constraints
from fuzzyport_core.model.goal import Goal, Levels
from fuzzyport_core.model.method import Method

FORMAT = 1


class Problem(Record):
    """Goals, constraints, a method, a forecast and tax rates, as the problem file has them.

    It is frozen and holds no data. Build one with `preset`, `from_dict` or `from_json`.

    >>> [goal.criterion.name for goal in problem.goals]
    ['return', 'volatility']
    """

    format: Count = FORMAT
    goals: tuple[Goal, ...]
    constraints: Constraints = Constraints()
    method: Method = Method()
    forecast: Forecast = Field(HISTORY, exclude_if=lambda forecast: forecast == HISTORY)
    tax: Tax | None = None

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

    def applied_to(self, universe: Universe) -> Universe:
        """The universe as the criteria should see it: under this forecast and these rates."""
        return universe.under(None if self.forecast == HISTORY else self.forecast, self.tax)

    def with_goal(self, index: int, **changes: Any) -> Self:
        """A copy in which the goal at `index` has these `changes` to its levels, weight or options.

        Levels are in the criterion's unit, such as a yearly fraction for the return.

        >>> problem.with_goal(0, aspiration=0.2, limit=0.12).goals[0].limit
        0.12
        """
        goals = list(self.goals)
        if not -len(goals) <= index < len(goals):
            raise InputError(f"The problem has goals 0 to {len(goals) - 1}, and no goal {index}.")
        goals[index] = goals[index].changed(**changes)
        return self.changed(goals=goals)

    def with_levels(self, levels: Sequence[Levels]) -> Self:
        """A copy with `levels` typed in, one per goal, so that they no longer follow the data.

        >>> problem.with_levels(solution.levels).goals[0].limit is not None
        True
        """
        pairs = zip(self.goals, levels, strict=True)
        return self.changed(goals=[goal.with_levels(each) for goal, each in pairs])

    def heeding_weights(self) -> Self:
        """Plain max-min ignores weights, so it gives way to its weighted form."""
        if self.method.name != "max_min":
            return self
        return self.changed(method=self.method.changed(name="weighted_max_min"))

    @classmethod
    def from_json(cls, content: bytes | str) -> Self:
        """The problem in `content`, which is the text or the bytes of a problem file.

        >>> len(Problem.from_json('{"goals": [{"criterion": "cvar", "level": 0.9}]}').goals)
        1
        """
        return cls.from_dict(parse_json(content, "The problem file"))

    def to_json(self) -> str:
        """The text of a problem file.

        >>> Problem.from_json(problem.to_json()) == problem
        True
        """
        return json.dumps(self.to_dict(), indent=2, ensure_ascii=False) + "\n"
