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
    """By label, a solution on `universe` for each of `pairs`, at the present levels of `problem`.

    A pair is the probability for the goal on beta, and that for the goal on return. The last
    solution is of the plain return, variance and dividend model, at levels of its own.

    >>> len(scenarios(universe, preset("kazemi", universe), [(0.5, 0.5), (0.4, 0.8)]))
    3
    """
    asked, solved = scenario_problems(universe, problem, pairs), dict[str, Solution]()
    for label, each in asked.items():
        progress(len(solved) / len(asked), label.lower())
        solved[label] = solve(universe, each)
    return solved


def scenario_problems(
    universe: Universe, problem: Problem, pairs: Sequence[tuple[float, float]]
) -> dict[str, Problem]:
    if not has_probabilities(problem):
        raise InputError(
            "Scenarios need a goal at a probability. Choose Kazemi's model, or add one."
        )
    pinned, asked = problem.with_levels(solve(universe, problem).levels), {}
    for pair in pairs:
        changed = pinned
        for index, goal in enumerate(problem.goals):
            for kind, probability in zip(_KINDS, pair, strict=True):
                if isinstance(goal.criterion, kind):
                    changed = changed.with_goal(index, probability=float(probability))
        asked[f"Beta {percent(pair[0])}, return {percent(pair[1])}"] = changed
    plain = [{"criterion": "return"}, {"criterion": "variance"}]
    if has_dividends(universe):
        plain.append({"criterion": "dividend_yield"})
    same = {"constraints": problem.constraints, "forecast": problem.forecast, "tax": problem.tax}
    return asked | {PLAIN_MODEL: Problem.from_dict({"goals": plain, **same})}
