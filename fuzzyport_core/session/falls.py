"""How far the money fell, for wherever a summed drawdown is shown."""

from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.criteria.drawdowns import OfDrawdowns, falls_of_the_money
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.today import todays_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution


def money_fell(
    universe: Universe, problem: Problem, solution: Solution, rows: slice | None = None
) -> str:
    """A sentence, if a goal or a bound is a summed drawdown. `rows` picks part of the history."""
    measured = (*problem.goals, *problem.constraints.bounds)
    if not any(isinstance(each.criterion, OfDrawdowns) for each in measured):
        return ""
    portfolios = [solution.weights[universe.names].to_numpy()]
    if solution.today:
        portfolios.append(todays_weights(universe, "Today's portfolio"))
    returns = estimates.history(universe, "A drawdown")[rows or slice(None)]
    fell, *today = (PERCENT.show(falls_of_the_money(returns @ x).max()) for x in portfolios)
    against = f", against {today[0]} as held today" if today else ""
    when = "In that time" if rows else "In the past"
    return f"{when}, money at these weights fell {fell} at worst{against}."
