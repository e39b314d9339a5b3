"""What more change would buy, and what it would cost."""

from fuzzyport_core._text import satisfied
from fuzzyport_core.analysis.portfolio.change_words import sales
from fuzzyport_core.analysis.portfolio.verdict import forgone
from fuzzyport_core.analysis.tradeoffs.steering import at_its_best
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.state.setup import Setup


def more_change(setup: Setup, with_cost: bool = True) -> str:
    """The cost of the best score takes a second solve."""
    solution, ledger = setup.solution, setup.universe.ledger
    if solution.best_score is None or ledger is None:
        searching = setup.problem.method.good_enough is not None
        return "" if searching else "A smaller change may do nearly as well."
    if not forgone(solution):
        return "More change would not score better."
    best = f"The best score, {satisfied(solution.best_score)},"
    if with_cost:
        found = setup.memo.get(
            "best",
            lambda: setup.holding(problem=at_its_best(setup.problem)).answered_at_once().outcome,
        )
        if isinstance(found, Solution) and found.change:
            return f"{best} would sell {sales(found.change, ledger)}."
    return f"{best} would take more change."
