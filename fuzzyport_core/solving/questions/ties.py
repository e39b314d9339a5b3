"""The second phase: among equally good portfolios, take the gains that cost nothing."""

from collections.abc import Sequence
from dataclasses import replace

from fuzzyport_core.errors import SolverError
from fuzzyport_core.solving.formulation.cardinality import Cardinality
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import (
    FEAS_TOL,
    GAP_TOL,
    Outcome,
    Program,
    Term,
)
from fuzzyport_core.solving.questions.optimal_face import optimal_face
from fuzzyport_core.solving.searches.optimise import optimise

# A floor with no slack at all leaves an interior-point solver nowhere to stand.
HOLD_SLACK = 1e-9


def undominated(
    program: Program,
    outcome: Outcome,
    holdings: Cardinality | None,
    goals: Sequence[Term],
    context: Context,
) -> Outcome:
    """Hold every goal at its value, and maximise their sum."""
    if _is_isolated(program, outcome):
        return outcome
    second = break_ties(program, outcome, holdings, goals, goals, context)
    if second is None:
        return outcome
    return replace(outcome, x=second[1].x, timed_out=outcome.timed_out or second[1].timed_out)


def _is_isolated(program: Program, outcome: Outcome) -> bool:
    """An optimum at which a strictly concave row binds is isolated, and unique if convex."""
    if outcome.multipliers is None:
        return False
    return any(
        multiplier > 1e-3 and row.convex and row.formula.essential.all() and row.formula.smooth
        for row, multiplier in zip(program.rows, outcome.multipliers, strict=True)
    )


def break_ties(
    program: Program,
    outcome: Outcome,
    holdings: Cardinality | None,
    keep: Sequence[Term],
    then: Sequence[Term],
    context: Context,
) -> tuple[Program, Outcome] | None:
    """Among the portfolios as good as `outcome` in each term of `keep`, the best by `then`.

    None means that `outcome` is provably the only such portfolio.
    """
    if (second := equally_good(program, outcome, keep, then)) is None:
        return None
    same = Outcome(outcome.x, second.objective(outcome.x), outcome.engine)
    if outcome.timed_out and holdings and not outcome.within:
        context = context.share(0)
    try:
        # Where a capped term is met in full, the ties are many and may lie far apart.
        capped = bool(
            (program.term_values(program.levels(outcome.x)) >= program.caps - GAP_TOL).any()
        )
        better = optimise(second, holdings, [outcome.x], context, explore=capped)
    except SolverError:
        better = None
    if better is None or second.violation(better.x) > 3 * FEAS_TOL:
        return second, replace(same, timed_out=context.out_of_time)
    if better.objective < same.objective + GAP_TOL:
        return second, replace(better, x=same.x, objective=same.objective)
    return second, better


def equally_good(
    program: Program, outcome: Outcome, keep: Sequence[Term], then: Sequence[Term]
) -> Program | None:
    """The program that `break_ties` solves, or None if there are no ties."""
    if outcome.within:
        program = replace(program, lower=outcome.within[0], upper=outcome.within[1])
    if (face := optimal_face(program, outcome)) is None:
        return None
    holds = [row.plus(HOLD_SLACK - term.at(outcome.x)) for term in keep for row in term.rows]
    return face.loosened(face.violation(outcome.x)).aiming(then, holds)
