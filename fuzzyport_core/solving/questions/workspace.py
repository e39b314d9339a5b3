"""What a universe and a set of constraints have in common across solves, and its cache."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Self, TypeVar, get_args

import numpy as np
import pandas as pd

from fuzzyport_core._memo import Memo
from fuzzyport_core._text import listed, unknown
from fuzzyport_core._types import DUST, Floats, Mask
from fuzzyport_core.criteria.base import Criterion
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.errors import InputError, SolverError
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.today import has_today, todays_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.goal import Goal, ends
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.notes import refusals
from fuzzyport_core.solving.formulation.context import Context, Engine
from fuzzyport_core.solving.formulation.program import Outcome, Program, Term
from fuzzyport_core.solving.formulation.region import Region
from fuzzyport_core.solving.formulation.simplex import without_dust
from fuzzyport_core.solving.questions.diagnosis import allowed_portfolio
from fuzzyport_core.solving.searches.optimise import optimise

T = TypeVar("T")
#: Beside a larger level, the data's figures are lost in rounding.
LARGEST_LEVEL = 1e15


@dataclass(frozen=True)
class Workspace:
    #: With its assets in name order, as are all weights in this package.
    universe: Universe
    region: Region
    #: A portfolio that keeps the constraints.
    allowed: Floats
    context: Context
    _results: Memo
    #: Today's weights, where it costs something to leave them.
    today: Floats | None
    #: The ideals that this solve has searched for, with the seconds that each took.
    searched: dict[Term, float] = field(default_factory=dict)
    #: Those of them that the clock cut short.
    unfinished: list[Term] = field(default_factory=list)

    @classmethod
    def of(
        cls, universe: Universe, problem: Problem, engine: Engine = "auto", prove: bool = True
    ) -> Self:
        if not isinstance(universe, Universe) or not isinstance(problem, Problem):
            raise InputError("Give a Universe and then a Problem, as from Problem.from_dict.")
        if engine not in get_args(Engine):
            raise InputError(unknown("engine", engine, get_args(Engine)))
        universe = problem.applied_to(universe).by_name
        if problem.forecast.views:
            # A mistaken view is reported even where no goal would have met it.
            estimates.expected_returns(universe)
        memo = universe.memo
        context = Context.lasting(
            problem.method.time_limit, engine, memo.get("compiled", lambda: Memo(32)), prove
        )
        criteria = [each.criterion for each in (*problem.goals, *problem.constraints.bounds)]
        typical = {each.formula(universe): _typical(each).formula(universe) for each in criteria}
        context = replace(context, typical=typical)
        for goal in problem.goals:
            _check_size(goal, goal.criterion.formula(universe))

        def prepare() -> tuple[Region, Floats, Memo]:
            rules = problem.constraints.rules(universe)
            region = Region.of(universe, rules)
            # Nothing else can begin without a portfolio, so this may take all the time there is.
            first = replace(context, engine="auto", prove=False, deadline=context.cutoff)
            allowed = allowed_portfolio(universe, region, rules, first)
            return region, allowed, Memo(64)

        regions = memo.get("regions", lambda: Memo(8))
        region, allowed, results = regions.get(
            (problem.constraints, engine, problem.method.time_limit), prepare
        )
        today = None
        if problem.method.good_enough is not None or (problem.tax and has_today(universe)):
            today = todays_weights(universe, "The smallest change (good_enough)")
        space = cls(universe, region, allowed, context, results, today)
        if engine == "scipy":
            space._check_fit_for_scipy(problem)
        return space

    def formula(self, goal: Goal) -> Formula:
        return goal.criterion.formula(self.universe)

    def remembered(self, key: Hashable, compute: Callable[[], T]) -> T:
        """A first answer builds on proven results where there are any, but never the reverse."""
        quick = self.region.holdings and not self.context.prove and key not in self._results
        return self._results.get(("unproven", key) if quick else key, compute)

    def revise(self, key: Hashable, result: object) -> None:
        self._results.put(key, result)

    def forget(self, key: Hashable) -> None:
        self._results.drop(key)

    def stage(self, fraction: float) -> Self:
        return replace(self, context=self.context.stage(fraction))

    def share(self, fraction: float) -> Self:
        return replace(self, context=self.context.share(fraction))

    def given(self, seconds: float, hint: Mask | None = None) -> Self:
        """The same, with a fresh clock."""
        old = self.context
        fresh = Context.lasting(seconds, old.engine, old.compiled, old.prove)
        return replace(self, context=replace(fresh, typical=old.typical, hint=hint))

    def labelled(self, x: Floats, universe: Universe) -> pd.Series:
        """Weights in the order of the caller's universe."""
        order = universe.memo.get("order", lambda: np.argsort(universe.names.argsort()))
        return pd.Series(x[order], index=universe.names, name="weight")

    def unlabelled(self, weights: pd.Series) -> Floats:
        return np.asarray(weights[self.universe.names], dtype=float)

    def best(self, program: Program, *known: Floats, explore: bool = True) -> Outcome | None:
        """None if nothing was found, in which case the caller has a portfolio to fall back on."""
        try:
            starts = [*known, self.allowed]
            return optimise(program, self.region.holdings, starts, self.context, explore)
        except SolverError:
            return None

    def best_by(self, term: Term) -> tuple[Program, Outcome]:
        """The optimum of one term under the constraints alone."""
        program = self.region.program.aiming([term])
        return program, self.best(program) or Outcome(
            self.allowed, term.at(self.allowed), "cvxpy", timed_out=self.context.out_of_time
        )

    def cleaned(self, x: Floats) -> Floats:
        program, holdings = self.region.program, self.region.holdings
        if holdings:
            program = holdings.holding(program, without_dust(x, program.lower, program.upper) > 0)
        if self.today is not None:
            # A trade can be dust as well.
            still = (np.abs(x - self.today) < DUST) & (program.lower <= self.today)
            untraded = program.fixing(still & (self.today <= program.upper), self.today)
            program = untraded if untraded.has_room else program
        return without_dust(x, program.lower, program.upper)

    def _check_fit_for_scipy(self, problem: Problem) -> None:
        kinked = [
            each.criterion.title
            for each in (*problem.goals, *problem.constraints.bounds)
            if not each.criterion.formula(self.universe).smooth
        ]
        if self.region.holdings:
            kinked.append("the rules on holdings")
        if problem.method.good_enough is not None:
            kinked.append("the search for the smallest change")
        if kinked:
            raise InputError(
                f"The SciPy engine needs a smooth problem, and this has {listed(kinked)}. "
                "Use the engine 'auto' or 'cvxpy'."
            )


def _typical(criterion: Criterion) -> Criterion:
    """With each slider at its default."""
    defaults = {
        name: type(criterion).model_fields[name].default
        for name, value in criterion
        if isinstance(value, float) and criterion.marked(name, "percent")
    }
    return criterion.model_copy(update=defaults) if defaults else criterion


def _check_size(goal: Goal, formula: Formula) -> None:
    for level in filter(None, (goal.aspiration, goal.limit, goal.tolerance)):
        if (size := max(map(abs, ends(level)))) > max(LARGEST_LEVEL, formula.reach):
            raise InputError(refusals.level_beyond_data(goal.title, size))
