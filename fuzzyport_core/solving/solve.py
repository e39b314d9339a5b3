"""Levels, then the best compromise, then the second phase, then an honest report."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats
from fuzzyport_core._workers import preload
from fuzzyport_core.criteria.tax import TaxOnGains
from fuzzyport_core.errors import SolverError
from fuzzyport_core.forecast.estimates import forecast_notes
from fuzzyport_core.market.today import has_today
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.constraints import restrictions_of
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import GoalResult, Solution, Status
from fuzzyport_core.notes import Note, solver
from fuzzyport_core.solving.formulation.context import Engine
from fuzzyport_core.solving.formulation.program import FEAS_TOL, GAP_TOL, Outcome, Program
from fuzzyport_core.solving.formulation.threads import single_threaded
from fuzzyport_core.solving.questions.attempts import best_attempt
from fuzzyport_core.solving.questions.diagnosis import shown_within_reach
from fuzzyport_core.solving.questions.levels import Scales
from fuzzyport_core.solving.questions.remedy import remedy
from fuzzyport_core.solving.questions.smallest_change import smallest_change
from fuzzyport_core.solving.questions.workspace import Workspace
from fuzzyport_core.solving.searches.optimise import optimise
from fuzzyport_core.solving.standing import completed

preload(__name__)

#: The widest gap that is still called optimal.
PROVEN = 1e-4
#: Weights that differ by less look alike on every page.
SAME_WEIGHTS = 1e-4


def solve(
    universe: Universe, problem: Problem, engine: Engine = "auto", *, prove: bool = True
) -> Solution:
    """The `Solution` that best satisfies the goals of `problem` on the assets of `universe`.

    engine: "auto", "cvxpy" or "scipy".
    prove: under rules on holdings, the proof takes most of the time. False returns with a good
        answer, which is called optimal only if it happens to be proven already.

    Raises `InputError` if the data lacks what a goal needs, and `InfeasibleError` if the
    constraints contradict each other.

    >>> solve(universe, problem.with_goal(0, aspiration=0.25, limit=0.12)).status
    'optimal'
    """
    return completed(universe, problem, optimum(universe, problem, engine, prove))


@single_threaded()
def optimum(
    universe: Universe,
    problem: Problem,
    engine: Engine = "auto",
    prove: bool = True,
    taken: pd.Series | None = None,
) -> Solution:
    """The solution, without its outlook, its limits and today's portfolio.

    Weights that were `taken` are the answer, and the search only tells their standing. One that is
    not proven, or that ends among ties, need not find the same weights twice.
    """
    space = Workspace.of(universe, problem, engine, prove)
    searching = problem.method.good_enough is not None
    attempt = best_attempt(space.stage(0.6) if searching else space, problem)
    if found := smallest_change(space, problem, attempt):
        best, cheapest = attempt.outcome, _settled(space, *found)
    else:
        best, cheapest = _settled(space, attempt.program, attempt.outcome), None
    if taken is not None:
        x = space.unlabelled(taken)
        if np.abs(x - (cheapest or best).x).max() > SAME_WEIGHTS:
            best, cheapest = _in_its_place(attempt.program, best, cheapest, x)
    return _report(universe, space, problem, attempt.scale, best, cheapest)


def _in_its_place(
    program: Program, best: Outcome, cheapest: Outcome | None, x: Floats
) -> tuple[Outcome, Outcome | None]:
    """Nothing proves that the way to `x` is the cheapest."""
    objective = program.objective(x)
    if cheapest and objective < best.objective - PROVEN:
        return best, Outcome(x, 0.0, best.engine)
    # A search that took the limits for unreachable has bounded something else than the score.
    bound = math.inf if best.objective < -GAP_TOL <= objective else best.bound
    held = replace(
        best, x=x, objective=objective, bound=min(bound, float(program.weights @ program.caps))
    )
    return held, cheapest and Outcome(x, 0.0, best.engine)


def _settled(space: Workspace, program: Program, outcome: Outcome) -> Outcome:
    x = _clean_weights(space, program, outcome)
    return replace(outcome, x=x, objective=program.objective(x))


def _clean_weights(space: Workspace, program: Program, outcome: Outcome) -> Floats:
    """The weights without dust, checked against the constraints once more."""
    region, holdings = space.region.program, space.region.holdings
    x = space.cleaned(outcome.x)
    if region.violation(x) > 10 * FEAS_TOL:
        # The dust was doing real work, as it can for entropy: solve again without those assets.
        smaller = replace(program, upper=program.upper * (x > 0)).loosened(-10 * FEAS_TOL)
        with suppress(SolverError):
            again = optimise(smaller, holdings, [x], space.context, explore=False)
            x = x if again is None else space.cleaned(again.x)
    # Failing that, retreat toward a portfolio that is known to keep them. The gap shows the cost.
    for share in (0, 1e-5, 1e-4, 1e-3, 1e-2, 0.1):
        mixed = space.cleaned(x + share * (space.allowed - x)) if share else x
        if region.violation(mixed) <= 100 * FEAS_TOL and (not holdings or holdings.kept_by(mixed)):
            return mixed
    return space.allowed


def _report(
    universe: Universe,
    space: Workspace,
    problem: Problem,
    scale: Scales,
    outcome: Outcome,
    cheapest: Outcome | None,
) -> Solution:
    """`outcome` has the best score. The answer is `cheapest`, if that was looked for."""
    x = (cheapest or outcome).x
    results = tuple(
        GoalResult(
            goal, space.formula(goal).value(x), levels, goal.criterion.details(space.universe, x)
        )
        for goal, levels in zip(problem.goals, scale.levels, strict=True)
    )
    missed = any(map(_is_missed, results))
    status, status_notes = _status(outcome, cheapest or outcome, scale, problem, missed)
    settled = all(each.gap <= PROVEN for each in (outcome, cheapest or outcome, *scale.outcomes))
    cut_short = space.region.holdings and not space.context.prove and not settled
    status = (
        "local" if cut_short and status == "limits_unreachable" and outcome.bound >= 0 else status
    )
    notes = [
        *([solver.first_answer()] if cut_short else status_notes),
        *(_what_to_relax(space, results, x) if missed else ()),
        *scale.facts,
        *_typed_as_percent(space, problem),
        *(note for goal in problem.goals for note in space.formula(goal).facts),
        *space.region.facts,
        *_tax_notes(space.universe),
        *forecast_notes(space.universe),
        *(_remarks(space, problem, x) if space.region.has_remarks else ()),
        *universe.facts,
    ]
    if problem.method.as_published:
        notes.append(solver.as_published())
    weights = [goal.weight for goal in problem.goals]
    score = problem.method.score([result.satisfaction for result in results], weights)
    best_score = None
    if cheapest:
        at_best = [r.levels.satisfaction(space.formula(r.goal).value(outcome.x)) for r in results]
        better = min if problem.method.lower_is_better else max
        best_score = better(problem.method.score(at_best, weights), score)
    return Solution(
        status=status,
        score=score,
        gap=outcome.gap if math.isfinite(outcome.bound) else None,
        engine=outcome.engine,
        weights=space.labelled(x, universe),
        goals=results,
        facts=tuple(dict.fromkeys(notes)),
        payoff=scale.payoff,
        awaits_proof=bool(cut_short),
        best_score=best_score,
    )


def _status(
    outcome: Outcome, cheapest: Outcome, scale: Scales, problem: Problem, unreachable: bool
) -> tuple[Status, list[Note]]:
    status: Status = "optimal"
    notes = []
    if any(each.timed_out for each in (outcome, cheapest, *scale.outcomes)):
        status = "time_limit"
        late = outcome.timed_out or cheapest.timed_out
        notes.append(solver.time_limit_met(problem.method.time_limit, not late))
    elif outcome.gap > PROVEN:
        status = "local"
    elif cheapest.gap > PROVEN:
        status = "local"
        notes.append(solver.unproven_change())
    elif any(each.gap > PROVEN for each in scale.outcomes):
        status = "local"
        notes.append(solver.unproven_level())
    if not unreachable:
        return status, notes
    if outcome.gap > PROVEN:
        notes.append(solver.limits_may_be_reachable())
    # Unreachable is a claim too, and a search that the clock cut short cannot make it.
    cut_short = outcome.timed_out and outcome.bound >= 0
    return "time_limit" if cut_short else "limits_unreachable", notes


def _tax_notes(universe: Universe) -> tuple[Note, ...]:
    return TaxOnGains().formula(universe).facts if universe.tax and has_today(universe) else ()


def _remarks(space: Workspace, problem: Problem, x: Floats) -> list[Note]:
    allowed = restrictions_of(space.universe, rules := problem.constraints.rules(space.universe))
    return [note for rule in rules if (note := rule.remark(x, allowed))]


def _typed_as_percent(space: Workspace, problem: Problem) -> list[Note]:
    """Levels such as 18 where 0.18 was meant."""
    typed = [(goal.criterion, (goal.aspiration, goal.limit)) for goal in problem.goals]
    typed += [(bound.criterion, (bound.min, bound.max)) for bound in problem.constraints.bounds]
    return [
        solver.level_beyond_assets(criterion.title, level, criterion.unit.show(level))
        for criterion, levels in typed
        for level in levels
        if isinstance(level, float)
        and criterion.unit.symbol == "%"
        and abs(level) > max(1, 3 * np.abs(criterion.formula(space.universe).alone).max())
    ]


def _is_missed(result: GoalResult) -> bool:
    return result.levels.uncapped(result.value) < -5 * GAP_TOL


def _what_to_relax(space: Workspace, results: Sequence[GoalResult], x: Floats) -> Iterator[Note]:
    for result in filter(_is_missed, results):
        show = result.goal.criterion.unit.show
        ramp = min(result.levels.ramps, key=lambda ramp: ramp.at(result.value))
        reached = show(result.value)
        if reached == show(ramp.limit):
            reached = shown_within_reach(
                result.value, 1 if ramp.aspiration > ramp.limit else -1, show
            )
        yield solver.limit_missed(result.goal.title, show(ramp.limit), reached)
    goals = [result.goal for result in results]
    yield solver.limits_to_relax(
        each.in_words(goals[each.goal])
        for each in remedy(space, goals, [result.levels for result in results], x)
    )
