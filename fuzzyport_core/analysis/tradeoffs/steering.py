"""Changing the problem so that it gives a portfolio that the investor has picked."""

from collections.abc import Sequence
from dataclasses import dataclass

from fuzzyport_core._text import lowered, sentence
from fuzzyport_core.analysis.tradeoffs.explanation import binding_rules, traded
from fuzzyport_core.errors import FuzzyPortError, InputError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.goal import Levels, ends
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import GoalResult, Solution
from fuzzyport_core.solving.questions.workspace import Workspace
from fuzzyport_core.solving.solve import solve

#: A proposal aims for this share of the distance between the goal's levels, or a smaller one.
STEPS = (0.1, 0.03)


def adopt(problem: Problem, solution: Solution, values: Sequence[float]) -> Problem:
    """A copy of `problem` that hopes for `values`, one per goal and in its criterion's unit.

    A non-dominated portfolio with these values is then the only one to satisfy every goal in full,
    so every method chooses it. The limits of `solution` stay, unless they are in the way.

    >>> point = frontier(universe, problem, points=5).values[1]
    >>> chosen = solve(universe, adopt(problem, solution, point))
    >>> bool(abs(chosen.goals[0].value - point[0]) < 1e-3)
    True
    """
    if len(values) != len(problem.goals):
        raise InputError(f"Give one value for each of the {len(problem.goals)} goals.")
    pairs = zip(solution.goals, map(float, values), strict=True)
    adopted = problem.with_levels([_centred(result, value) for result, value in pairs])
    return at_its_best(adopted)


def at_its_best(problem: Problem) -> Problem:
    """Nearly the best score will no longer do, though the cheapest way to it is still taken."""
    if not problem.method.good_enough:
        return problem
    return problem.changed(method=problem.method.changed(good_enough=0.0))


def _centred(result: GoalResult, value: float) -> Levels:
    if not result.levels.ramps:
        return Levels(value, value - result.goal.sign * (abs(value) or 1.0))
    # A limit that was given stays for as long as the value keeps it with any room at all.
    room = 0.1 if (result.goal.limit, result.goal.tolerance) == (None, None) else 1e-3
    limits = [
        ramp.limit if ramp.at(value) > room else value - (ramp.aspiration - ramp.limit) / 2
        for ramp in result.levels.ramps
    ]
    if result.goal.direction == "about":
        return Levels((value, value), (limits[0], limits[-1]))
    return Levels(value, limits[0])


@dataclass(frozen=True, eq=False)
class Suggestion:
    """What to relax, the problem with that done, and its solution."""

    text: str
    problem: Problem
    solution: Solution


def improve(
    universe: Universe, problem: Problem, solution: Solution, goal: int
) -> list[Suggestion]:
    """Ways for `solution` to do better on one goal: give way on another, or loosen a rule.

    universe, problem: those that were solved.
    goal: its position, from 0.

    Each way has a `text`, the changed `problem` and its `solution`.

    >>> way = improve(universe, problem, solution, goal=0)[0]
    >>> way.solution.goals[0].value > solution.goals[0].value
    True
    """
    if goal not in range(len(problem.goals)):
        raise InputError(f"The problem has goals 0 to {len(problem.goals) - 1}, not {goal}.")
    space = Workspace.of(universe, problem)
    result = solution.goals[goal]
    others = [k for k in range(len(problem.goals)) if k != goal]
    changes: list[tuple[str, Problem]] = []
    groups = [[k] for k in others]
    if len(others) > 1:
        groups.append(others)
    # The smallest change stops short of the front, so a payer may gain. It is not asked to.
    smallest = solution.best_score is not None
    for payers in groups:
        moved = (traded(space, solution, [goal], payers, step) for step in STEPS)
        if (y := next((each for each in moved if each is not None), None)) is not None:
            values = [space.formula(each).value(y) for each in problem.goals]
            who = lowered(problem.goals[payers[0]].title) if len(payers) == 1 else "all the others"
            way = f"Give way on {who}"
            if smallest:
                pairs = [(solution.goals[k], values[k]) for k in others]
                for k, (each, new) in zip(others, pairs, strict=True):
                    values[k] = new if gain(each, new) < 0 else each.value
                way = way if any(gain(*pair) < -1e-7 for pair in pairs) else "Trade more"
            if way not in dict(changes):
                changes.append((way, adopt(problem, solution, values)))
    changes += looser_rules(space, problem, solution, [goal])
    proposals = []
    for text, changed in changes:
        try:
            after = solve(universe, changed, prove=not solution.awaits_proof)
        except FuzzyPortError:
            continue
        if gain(result, after.goals[goal].value) > 1e-4 * space.formula(result.goal).scale:
            proposals.append(Suggestion(sentence(text), changed, after))
    return proposals


def looser_rules(
    space: Workspace, problem: Problem, solution: Solution, gainers: Sequence[int]
) -> list[tuple[str, Problem]]:
    """Each rule that the portfolio is up against, loosened by a step, at the levels of now."""
    pinned, found = at_its_best(problem.with_levels(solution.levels)), []
    for k in gainers if solution.best_score is not None else ():
        # The smallest change would stop at the hope, however much a looser rule allowed.
        result = solution.goals[k]
        for ramp in result.levels.ramps if result.goal.direction != "about" else ():
            further = result.value + STEPS[0] * (ramp.aspiration - ramp.limit)
            if ramp.at(further) > 1:
                pinned = pinned.with_goal(k, aspiration=further)
    for rule, _ in binding_rules(space, problem, space.unlabelled(solution.weights)):
        if (value := rule.loosened) is not None:
            looser = pinned.changed(constraints=problem.constraints.with_value(rule, value))
            verb = "Lower" if rule.sign > 0 else "Raise"
            found.append((f"{verb} {rule} to {rule.show(value)}", looser))
    return found


def gain(result: GoalResult, value: float) -> float:
    """How much better this value is than the result's, in the goal's own unit."""
    if result.goal.direction != "about":
        return result.goal.sign * (value - result.value)
    low, high = ends(result.aspiration)
    return max(low - result.value, result.value - high, 0) - max(low - value, value - high, 0)
