"""Solve any program: convex or not, with holding rules or without."""

from collections.abc import Sequence
from dataclasses import replace

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.formula import Quasiconvex
from fuzzyport_core.solving.engines.chooser import solve_convex
from fuzzyport_core.solving.formulation.cardinality import Cardinality
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import Outcome, Program
from fuzzyport_core.solving.formulation.threads import single_threaded
from fuzzyport_core.solving.searches.mixed_integer.search import with_holdings
from fuzzyport_core.solving.searches.multi_start.search import search
from fuzzyport_core.solving.searches.quasiconvex.envelopes import by_envelopes, suits_envelopes
from fuzzyport_core.solving.searches.quasiconvex.level_sets import by_level_sets, straightened


@single_threaded()
def optimise(
    program: Program,
    holdings: Cardinality | None,
    known: Sequence[Floats],
    context: Context,
    explore: bool = True,
) -> Outcome | None:
    """The best portfolio found, or None. `known` are good starts, the first of them allowed."""
    if not program.has_room:
        return None
    if (x := program.only_portfolio) is not None:
        objective = program.objective(x)
        kept = program.allows(x) and (holdings is None or holdings.kept_by(x))
        engine = "scipy" if context.engine == "scipy" else "cvxpy"
        return Outcome(x, objective, engine, objective) if kept else None
    if not any(isinstance(formula, Quasiconvex) for formula in program.formulas):
        return _as_it_is(program, holdings, known, context, explore)

    def solver(part: Program, starts: Sequence[Floats], widely: bool) -> Outcome | None:
        return _as_it_is(part, holdings, starts, context, explore and widely)

    program = replace(program, floors=tuple(straightened(row, known[0]) for row in program.floors))
    if not any(isinstance(formula, Quasiconvex) for formula in program.formulas):
        return solver(program, known, True)
    if len(program.terms) == 1:
        # A ratio's floor is not convex below zero, but the optimum mostly lies far above it.
        relaxed = replace(program, floors=tuple(row for row in program.floors if row.convex))
        found = by_level_sets(relaxed, solver, known, context)
        if found is None or relaxed.floors == program.floors or program.allows(found.x):
            return found
        return by_level_sets(program, solver, known, context)
    if suits_envelopes(program):
        return by_envelopes(program, solver, known, context)
    found = solver(program, known, True)
    return found and replace(found, multipliers=None)


def _as_it_is(
    program: Program,
    holdings: Cardinality | None,
    known: Sequence[Floats],
    context: Context,
    explore: bool,
) -> Outcome | None:
    if program.convex:
        relaxed = solve_convex(program, known[0], context)
    else:
        relaxed = search(program, known, context.share(0.5) if holdings else context, explore)
    # The optimum without the holding rules often keeps them anyway.
    if relaxed is None or holdings is None or holdings.kept_by(relaxed.x):
        return relaxed
    outcome = with_holdings(program, holdings, relaxed, known[0], context)
    return outcome and replace(outcome, timed_out=outcome.timed_out or relaxed.timed_out)
