"""Kazemi's table: the same levels, asked for with different probabilities."""

from collections.abc import Sequence

from fuzzyport_core._text import percent
from fuzzyport_core._types import Progress, unreported
from fuzzyport_core.criteria.chance import BetaAtProbability, ReturnAtProbability
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.presets import has_dividends
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.solving.solve import solve

#: The paper's five pairs of probabilities: for beta, then for return.
PAPERS_SCENARIOS = ((0.5, 0.5), (0.4, 0.5), (0.6, 0.7), (0.5, 0.4), (0.4, 0.8))
PLAIN_MODEL = "Return, variance and dividend"
_KINDS = (BetaAtProbability, ReturnAtProbability)


def has_probabilities(problem: Problem) -> bool:
    return any(isinstance(goal.criterion, _KINDS) for goal in problem.goals)


def scenarios(
    universe: Universe,
    problem: Problem,
    pairs: Sequence[tuple[float, float]] = PAPERS_SCENARIOS,
    *,
    progress: Progress = unreported,
) -> dict[str, Solution]:
    """A solution per (beta, return) pair of probabilities, all at the problem's present levels.

    The last is the plain model that the paper compares them with, at levels of its own.
    """
    if not has_probabilities(problem):
        raise InputError(
            "Scenarios need a goal at a probability. Choose Kazemi's model, or add one."
        )
    pinned = problem.with_levels(solve(universe, problem).levels)
    solved = {}
    for done, pair in enumerate(pairs):
        label = f"Beta {percent(pair[0])}, return {percent(pair[1])}"
        progress(done / (len(pairs) + 1), label.lower())
        changed = pinned
        for index, goal in enumerate(problem.goals):
            for kind, probability in zip(_KINDS, pair, strict=True):
                if isinstance(goal.criterion, kind):
                    changed = changed.with_goal(index, probability=float(probability))
        solved[label] = solve(universe, changed)
    plain = [{"criterion": "return"}, {"criterion": "variance"}]
    plain += [{"criterion": "dividend_yield"}] * has_dividends(universe)
    same = {"constraints": problem.constraints, "forecast": problem.forecast}
    return solved | {PLAIN_MODEL: solve(universe, Problem.from_dict({"goals": plain, **same}))}
