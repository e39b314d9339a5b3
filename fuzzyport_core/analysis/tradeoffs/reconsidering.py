"""Not satisfied? Each goal is to get better, stay as it is, or give way, as in NIMBUS."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Literal

from fuzzyport_core.analysis.tradeoffs.explanation import traded
from fuzzyport_core.analysis.tradeoffs.steering import (
    Suggestion,
    adopt,
    at_its_best,
    gain,
    looser_rules,
)
from fuzzyport_core.errors import FuzzyPortError, InputError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.goal import Level, Levels, ends
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.solving.questions.workspace import Workspace
from fuzzyport_core.solving.solve import solve

Verdict = Literal["better", "as it is", "may give"]
MOST = 3
#: Shares of the distance between a goal's levels: a small step, and the largest that can be had.
SMALL, LARGE = (0.1, 0.03, 0.01), (0.5, 0.25)
#: How far δ, ρ or a probability is lowered, and τ moved.
LESS_SURE, TAU_STEP = 0.05, 0.2
#: The options that move every portfolio's figure, and the automatic levels with it.
CAUTIONS = ("rho", "delta", "probability")
Changes = Iterator[tuple[str, Problem]]


def reconsider(
    universe: Universe, problem: Problem, solution: Solution, verdicts: Sequence[Verdict]
) -> list[Suggestion]:
    """Up to three portfolios that do as asked, each solved from the settings that it names."""
    if "better" not in verdicts:
        raise InputError("Say which goal should get better.")
    space = Workspace.of(universe, problem)
    gainers, payers = (
        [k for k, v in enumerate(verdicts) if v == w] for w in ("better", "may give")
    )
    noticed = [1e-4 * space.formula(goal).scale for goal in problem.goals]

    def as_asked(changes: Changes) -> Iterator[Suggestion]:
        for text, changed in changes:
            try:
                after = solve(universe, changed, prove=not solution.awaits_proof)
            except FuzzyPortError:
                continue
            moves = [gain(a, b.value) for a, b in zip(solution.goals, after.goals, strict=True)]
            if after.status != "limits_unreachable" and all(
                move > least if k in gainers else k in payers or move > -least
                for k, (move, least) in enumerate(zip(moves, noticed, strict=True))
            ):
                yield Suggestion(text, changed, after)

    def steps(text: str, sizes: Sequence[float]) -> Changes:
        for size in sizes:
            if changed := _by_levels(space, problem, solution, gainers, payers, size):
                yield text, changed

    settings = chain(_by_tau(problem, solution), _less_sure(problem, solution, gainers))
    found = chain(
        islice(as_asked(steps("A small step", SMALL)), 1),
        islice(as_asked(steps("A large step", LARGE)), 1),
        as_asked(settings),
        as_asked(iter(looser_rules(space, problem, solution, gainers))),
    )
    return list(islice(found, MOST))


def _by_levels(
    space: Workspace,
    problem: Problem,
    solution: Solution,
    gainers: Sequence[int],
    payers: Sequence[int],
    step: float,
) -> Problem | None:
    # With none to give way, the goals that stay must still be there to hold.
    others = payers or [k for k in range(len(problem.goals)) if k not in gainers]
    if (y := traded(space, solution, gainers, others or gainers, step)) is None:
        return None
    values = [space.formula(goal).value(y) for goal in problem.goals]
    for k, result in enumerate(solution.goals):
        # The smallest change stops short of the front, so others may gain unasked.
        if k not in gainers and solution.best_score is not None and gain(result, values[k]) > 0:
            values[k] = result.value
    adopted = adopt(problem, solution, values)
    goals = [
        old
        if k in payers and old.has_typed_levels and result.levels.uncapped(values[k]) >= 1
        else new
        for k, (old, new, result) in enumerate(
            zip(problem.goals, adopted.goals, solution.goals, strict=True)
        )
    ]
    return adopted.changed(goals=goals)


def _by_tau(problem: Problem, solution: Solution) -> Changes:
    method, pinned = problem.method, at_its_best(problem.with_levels(solution.levels))
    for words, step in (("more", TAU_STEP), ("less", -TAU_STEP)):
        tau = round(min(max(method.tau + step, 0.0), 1.0), 6)
        if method.name == "compensatory" and tau != method.tau:
            changed = pinned.changed(method=pinned.method.changed(tau=tau))
            yield f"Count the weakest goal {words}", changed


def _less_sure(problem: Problem, solution: Solution, gainers: Sequence[int]) -> Changes:
    for option in CAUTIONS:
        changed = pinned = at_its_best(problem.with_levels(solution.levels))
        for k in gainers:
            sure = dict(problem.goals[k].criterion).get(option)
            if sure is not None and sure - LESS_SURE >= 0.5 - 1e-9:
                changed = changed.with_goal(k, **{option: round(sure - LESS_SURE, 6)})
        if changed is not pinned:
            yield "Ask to be less sure", changed


def can_blend(first: Problem, second: Problem) -> bool:
    mine, theirs = ([(g.criterion.name, g.direction) for g in p.goals] for p in (first, second))
    return mine == theirs


def blend(
    first: tuple[Problem, Solution], second: tuple[Problem, Solution], share: float
) -> Problem:
    """Levels, weights, δ, ρ and τ this share of the way. All else is the nearer problem's."""
    nearer = (first, second)[share > 0.5][0]
    if share in (0, 1):
        return nearer

    def between(one: float, other: float) -> float:
        return float(f"{one + share * (other - one):.12g}")

    def level(one: Level, other: Level) -> Level:
        low, high = map(between, ends(one), ends(other))
        return (low, high) if isinstance(one, tuple) or isinstance(other, tuple) else low

    goals = []
    for own, a, b in zip(nearer.goals, first[1].goals, second[1].goals, strict=True):
        options = {
            name: between(value, other)
            for name, value in a.goal.criterion
            if isinstance(value, float)
            and isinstance(other := getattr(b.goal.criterion, name), float)
        }
        goal = own.changed(weight=between(a.goal.weight, b.goal.weight), **options)
        if a.levels.ramps and b.levels.ramps:
            goal = goal.with_levels(
                Levels(level(a.aspiration, b.aspiration), level(a.limit, b.limit))
            )
        goals.append(goal)
    tau = between(first[0].method.tau, second[0].method.tau)
    return nearer.changed(goals=goals, method=nearer.method.changed(tau=tau))
