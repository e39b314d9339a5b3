"""How far each goal can go, for the ends of its controls."""

from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.solving.questions.levels import extremes
from fuzzyport_core.solving.questions.workspace import Workspace


def attainable(universe: Universe, problem: Problem) -> list[tuple[float, float]]:
    """Each goal's lowest and highest value within the weight bounds.

    The other constraints are left out: they could only narrow the range, and at a far higher cost.
    """
    bounds = problem.constraints.only(lambda kind: kind.bounds_weights)
    space = Workspace.of(universe, problem.model_copy(update={"constraints": bounds}), prove=False)
    ranges = []
    for goal in problem.goals:
        low, high = (space.formula(goal).value(end.x) for end in extremes(space, goal))
        ranges.append((low, high))
    return ranges
