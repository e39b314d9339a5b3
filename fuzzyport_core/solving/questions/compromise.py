"""The best compromise at given levels: never a dead end, and never dominated."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.model.goal import ends
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.solving.formulation.program import GAP_TOL, Outcome, Program, Row, Term
from fuzzyport_core.solving.questions.levels import Scales
from fuzzyport_core.solving.questions.scoring import satisfaction, score_terms
from fuzzyport_core.solving.questions.ties import HOLD_SLACK, undominated
from fuzzyport_core.solving.questions.workspace import Workspace

#: Each start must be judged by every goal, which among hundreds of goals takes seconds.
MOST_STARTS = 16


def compromise(space: Workspace, problem: Problem, scale: Scales) -> tuple[Program, Outcome]:
    """The portfolio, and the program whose objective and bound describe it."""
    pairs = list(zip(problem.goals, scale.levels, strict=True))
    terms = [satisfaction(space.formula(goal), levels) for goal, levels in pairs]
    graded = [term for term in terms if term.rows]
    weakest = Term(tuple(row for term in graded for row in term.rows))
    held = [
        Row.beyond(space.formula(goal), goal.sign, ends(levels.limit)[0]).plus(HOLD_SLACK)
        for goal, levels in pairs
        if not levels.ramps
    ]
    region = space.region.program.aiming([], held)
    known = sorted(scale.ideals[:MOST_STARTS], key=weakest.at, reverse=True)
    # Their average is a better start still, but the first start must keep these rules.
    if known and not (space.region.holdings or held):
        known.insert(0, np.mean(known, axis=0))
    score = score_terms(problem.method, terms, [goal.weight for goal in problem.goals])
    program, outcome = _best_score(space.share(0.75), region, score, weakest, known)
    if problem.method.good_enough is not None and weakest.at(outcome.x) >= -5 * GAP_TOL:
        # The cost of the change will decide among the ties.
        return program, outcome
    deciding, decided = program, outcome
    if outcome.objective > program.weights @ program.caps - GAP_TOL:
        # Many portfolios reach the top score, so take the one whose weakest goal does best.
        top = [row.plus(HOLD_SLACK - term.at(outcome.x)) for term in score for row in term.rows]
        balanced = region.aiming(
            [weakest], top if problem.method.name == "weighted_max_min" else ()
        )
        found = space.share(0.5).best(balanced, outcome.x, *known)
        if found and program.objective(found.x) > outcome.objective - GAP_TOL:
            deciding, decided = balanced, found
    goals = straight_goals(space, problem, scale)
    final = undominated(deciding, decided, space.region.holdings, goals, space.context)
    return program, replace(outcome, x=final.x, timed_out=outcome.timed_out or final.timed_out)


def straight_goals(space: Workspace, problem: Problem, scale: Scales) -> list[Term]:
    """A curve only rises, so what is undominated without it is undominated with it."""
    pairs = zip(problem.goals, scale.levels, strict=True)
    terms = (satisfaction(space.formula(goal), replace(each, curve=None)) for goal, each in pairs)
    return [term for term in terms if term.rows]


def _best_score(
    space: Workspace, region: Program, score: list[Term], weakest: Term, known: list[Floats]
) -> tuple[Program, Outcome]:
    """The best score within the limits or, where they cannot all be met, the closest portfolio."""
    closest = region.aiming([replace(weakest, cap=1.0)])
    within_limits = region.aiming(score, weakest.rows)
    # Max-min is the search for the closest portfolio, so it needs no floors.
    plain = tuple(score) == closest.terms
    if not plain and (outcome := space.best(within_limits, *known)):
        return within_limits, outcome
    outcome = space.best(closest, *known) or _best_known(closest, [*known, space.allowed], space)
    if plain or outcome.objective < -GAP_TOL:
        return closest, outcome
    # The limits can be met after all, if only just: start again from where they are.
    barely = within_limits.loosened(max(-outcome.objective, 0))
    return barely, space.best(barely, outcome.x) or _best_known(barely, [outcome.x], space)


def _best_known(program: Program, known: Sequence[Floats], space: Workspace) -> Outcome:
    """The best portfolio already at hand, with nothing claimed for it."""
    x = max(known, key=program.merit)
    return Outcome(x, program.objective(x), "cvxpy", timed_out=space.context.out_of_time)
