"""The account, today's portfolio and the orders in plain words."""

from fuzzyport_core._text import listed, lowered
from fuzzyport_core.account.ledger import Ledger
from fuzzyport_core.account.money import show_money
from fuzzyport_core.analysis.orders.orders import Orders
from fuzzyport_core.analysis.portfolio.verdict import show_level
from fuzzyport_core.model.solution import Solution


def account_line(ledger: Ledger) -> str:
    """Where all of the money is."""
    money = ledger.money
    line = f"To allocate: {money(ledger.to_allocate)}, of which {money(ledger.cash)} is cash."
    if not ledger.outside:
        return line
    outside = listed(
        f"{e.label} ({money(e.value)})" for e in ledger.entries if e.treatment == "leave"
    )
    unknown = ", without the unknown values" if None in ledger.outside.values() else ""
    return (
        f"{line} Outside the goals and limits: {outside}. In all: {money(ledger.total)}{unknown}."
    )


def cash_line(placed: Orders) -> str:
    """The sum that leads to the cash that is left."""
    amounts = placed.table["amount"]
    parts = {
        "Cash": placed.cash,
        "+ sales": -amounts[amounts < 0].sum(),
        "− purchases": amounts[amounts > 0].sum(),
        "− fees": placed.table["fee"].sum(),
    }
    written = " ".join(f"{name} {show_money(amount, None)}" for name, amount in parts.items())
    return f"{written} = {show_money(placed.cash_left, placed.currency)} left."


def tax_line(placed: Orders) -> str:
    selling = (placed.table["shares"] < 0).any()
    return "Tax on the sales is not counted: check it before you trade." if selling else ""


def todays_standing(solution: Solution) -> list[str]:
    """What today's portfolio falls foul of: the goals' limits, and the constraints."""
    if solution.today is None:
        return []
    missed = []
    for result, now in zip(solution.goals, solution.today.goals, strict=True):
        if result.levels.uncapped(now.value) < -1e-6:
            unit = result.goal.criterion.unit
            figures = f"{unit.show(now.value)} against {show_level(result.limit, unit)}"
            missed.append(f"{lowered(result.goal.title)} ({figures})")
    found = [f"past the worst acceptable {listed(missed)}"] if missed else []
    return [f"Today's portfolio is {each}." for each in (*found, *solution.today.broken)]
