"""A problem's goals and bounds on the tax."""

import math

from fuzzyport_core.criteria.base import Measured
from fuzzyport_core.criteria.tax import TaxOnGains
from fuzzyport_core.model.presets import PRESETS
from fuzzyport_core.model.problem import Problem


def on_tax(measured: Measured) -> bool:
    return isinstance(measured.criterion, TaxOnGains)


def counts_tax(problem: Problem) -> bool:
    return any(map(on_tax, (*problem.goals, *problem.constraints.bounds)))


def most_tax(problem: Problem) -> float:
    """Infinite without a bound."""
    ends = (bound.max for bound in problem.constraints.bounds if on_tax(bound))
    return min((end for end in ends if end is not None), default=math.inf)


def with_most_tax(problem: Problem, most: float | None) -> Problem:
    """In place of any bounds on the tax."""
    others = [bound for bound in problem.constraints.bounds if not on_tax(bound)]
    own = [] if most is None else [{"criterion": TaxOnGains.name, "max": most}]
    return problem.changed(constraints=problem.constraints.changed(bounds=[*others, *own]))


def without_tax_goals(problem: Problem) -> Problem:
    """With no goal or bound on the tax. The first model's goals stand in if none is left."""
    goals = [goal for goal in problem.goals if not on_tax(goal)]
    return with_most_tax(problem, None).changed(goals=goals or PRESETS["starter"].goals)
