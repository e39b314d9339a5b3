"""The pay-off table: what each goal's best portfolio does for all of them."""

import pandas as pd

from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Payoff
from fuzzyport_core.solving.questions.levels import payoff_table, payoff_values
from fuzzyport_core.solving.questions.workspace import Workspace
from fuzzyport_core.solving.solve import PROVEN


def payoff(universe: Universe, problem: Problem) -> tuple[Payoff, list[pd.Series], bool]:
    """The table, whatever the levels, each row's portfolio, and whether every row is proven."""
    space = Workspace.of(universe, problem)
    ideals = payoff_table(space, problem.goals)
    weights = [space.labelled(space.cleaned(each.x), universe) for each in ideals]
    proven = all(each.gap <= PROVEN for each in ideals)
    return payoff_values(space, problem.goals, ideals), weights, proven
