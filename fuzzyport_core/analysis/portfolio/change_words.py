"""What it takes to get from today's portfolio to the proposal, in plain words."""

from fuzzyport_core._text import listed, lowered, percent
from fuzzyport_core.account.ledger import Ledger
from fuzzyport_core.account.money import show_roughly
from fuzzyport_core.account.tax import LOT_LABELS, Tax
from fuzzyport_core.analysis.portfolio.verdict import troubles, verdict
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Change, Solution

#: Sales or spare cash of less than this share of the money are next to nothing.
SLIGHT = 0.005


def answer_line(universe: Universe, problem: Problem, solution: Solution) -> str:
    """The headline. That nothing needs selling comes before all but a grave note."""
    lead = good_as_it_is(universe, problem, solution)
    return f"{lead} {verdict(solution, universe.period)}".strip()


def good_as_it_is(universe: Universe, problem: Problem, solution: Solution) -> str:
    if is_idle(universe, problem, solution):
        return "Nothing needs selling: today's portfolio is good enough."
    if (sold := _least_sales(universe, problem, solution)) is None or sold >= SLIGHT:
        return ""
    if sold:
        return "Next to nothing needs selling."
    return "Nothing needs selling: investing the cash is enough."


def is_idle(universe: Universe, problem: Problem, solution: Solution) -> bool:
    """Whether the smallest change sells nothing, and buys next to nothing."""
    if _least_sales(universe, problem, solution) != 0 or solution.today is None:
        return False
    bought = solution.weights.sub(solution.today.weights, fill_value=0).clip(lower=0).sum()
    return bool(bought < SLIGHT)


def _least_sales(universe: Universe, problem: Problem, solution: Solution) -> float | None:
    """The share that the smallest change sells, if it was free to sell and nothing is amiss."""
    ledger, change = universe.ledger, solution.change
    if not (ledger and change) or solution.best_score is None:
        return None
    if problem.constraints.no_selling or _short_of_cash(ledger) or troubles(solution):
        return None
    return change.sold / ledger.to_allocate if _sells(change) else 0.0


def no_need_to_trade(universe: Universe, problem: Problem, solution: Solution) -> str:
    """For a proposal that is not the smallest change, and gains nothing."""
    today, ledger = solution.today, universe.ledger
    if not (today and ledger) or today.broken or solution.best_score is not None:
        return ""
    if troubles(solution):
        return ""
    gain = (solution.score - today.score) * (-1 if problem.method.lower_is_better else 1)
    if gain < 0.005 and solution.score > 0 and not (_short_of_cash(ledger) or ledger.to_sell):
        return "Today's portfolio meets your goals as well, so you need not trade."
    return ""


def change_line(solution: Solution, ledger: Ledger | None, subject: str = "The proposal") -> str:
    if ledger is None or solution.change is None:
        return ""
    return f"{subject} sells {sales(solution.change, ledger)}. {short_of_cash_line(ledger)}".strip()


def short_of_cash_line(ledger: Ledger | None) -> str:
    if ledger and (short := _short_of_cash(ledger)) and len(ledger.accounts) > 1:
        return f"{listed(short)} must raise cash too, which can add sales and tax."
    return ""


def sales(change: Change, ledger: Ledger) -> str:
    """'98,200 USD (10% of the money), for about 8,140 USD of tax before losses'."""
    if not _sells(change):
        return "nothing"
    share = change.sold / ledger.to_allocate
    part = "under 1%" if share < 0.01 else f"{share:.0%}"
    sold = f"{show_roughly(change.sold, ledger.currency)} ({part} of the money)"
    if change.tax is None:
        taxable = any(each.kind == "taxable" for each in ledger.accounts)
        return f"{sold}, with tax not counted" if taxable else sold
    if change.tax < 0.5:
        return f"{sold}, with no tax"
    return f"{sold}, for about {show_roughly(change.tax, ledger.currency)} of tax before losses"


def rates_in_words(tax: Tax | None) -> str:
    if tax is None:
        return "none"
    short, lots = tax.rate_on(short_term=True), LOT_LABELS[tax.lots]
    rates = f"{percent(tax.rate)} on long-term gains and {percent(short)} on short-term ones"
    same = f"{percent(tax.rate)} on gains"
    return f"{same if short == tax.rate else rates}, selling {lowered(lots)}"


def _sells(change: Change) -> bool:
    """Nobody places an order for less than a unit of money."""
    return change.sold >= 1


def _short_of_cash(ledger: Ledger) -> list[str]:
    """Accounts that need cash of their own, which the weights do not show."""
    return [each.name for each in ledger.accounts if each.shortfall]
