"""The pay-off table: what each goal's best portfolio does for all of them."""

from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Payoff
from fuzzyport_core.solving.questions.levels import payoff_table, payoff_values
from fuzzyport_core.solving.questions.workspace import Workspace
from fuzzyport_core.solving.solve import PROVEN


def payoff(universe: Universe, problem: Problem) -> tuple[Payoff, bool]:
    """The table, whatever the levels, and whether every row is proven."""
    space = Workspace.of(universe, problem)
    ideals = payoff_table(space, problem.goals)
    return payoff_values(space, problem.goals, ideals), all(each.gap <= PROVEN for each in ideals)
