"""The account, today's portfolio and the orders in plain words."""

from fuzzyport_core._text import listed, lowered
from fuzzyport_core.account.ledger import Ledger
from fuzzyport_core.account.money import show_money
from fuzzyport_core.account.tax import NOT_COUNTED, Tax
from fuzzyport_core.analysis.orders.result import AccountOrders, Orders
from fuzzyport_core.analysis.portfolio.change_words import rates_in_words
from fuzzyport_core.analysis.portfolio.verdict import show_level
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.notes import accounts


def account_line(ledger: Ledger) -> str:
    """Where all of the money is."""
    money = ledger.money
    cash = ledger.cash - ledger.reserve - ledger.stranded
    line = f"To allocate: {money(ledger.to_allocate)}, of which {money(cash)} is cash."
    if ledger.reserve:
        line += f" The reserve of {money(ledger.reserve)} stays out."
    if not ledger.outside:
        return line
    outside = listed(
        f"{e.label} ({money(e.value)})" for e in ledger.entries if e.treatment == "leave"
    )
    unknown = ", without the unknown values" if None in ledger.outside.values() else ""
    return (
        f"{line} Outside the goals and limits: {outside}. In all: {money(ledger.total)}{unknown}."
    )


def cash_line(placed: Orders, account: AccountOrders) -> str:
    """The sum that leads to the cash that is left."""
    amounts = account.table["amount"]
    parts = {
        "Cash": account.cash,
        "+ sales": abs(amounts[amounts < 0].sum()),
        "− purchases": amounts[amounts > 0].sum(),
        "− fees": account.table["fee"].sum(),
    }
    written = " ".join(f"{name} {show_money(amount, None)}" for name, amount in parts.items())
    reserve = f", with a reserve of {show_money(account.reserve, None)}" if account.reserve else ""
    return f"{written} = {show_money(account.cash_left, placed.currency)} left{reserve}."


def tax_line(placed: Orders, tax: Tax | None) -> str:
    if not any(each.sold_lots for each in placed.accounts if each.kind == "taxable"):
        return "No taxable account sells anything." if len(placed.accounts) > 1 else ""
    if tax is None:
        return "Tax on the sales is not counted. Give your rates, or check it before you trade."
    short, long = (show_money(each, None) for each in placed.gains)
    return (
        f"The tax bill is {show_money(placed.tax, placed.currency)}, on net gains of {long} "
        f"long-term and {short} short-term. Your rates: {rates_in_words(tax)}. {NOT_COUNTED}"
    )


def todays_standing(solution: Solution) -> list[str]:
    """What today's portfolio falls foul of: the goals' limits, and the constraints."""
    # A small part of the money is not today's portfolio.
    if solution.today is None or any(n.is_a(accounts.mostly_outside) for n in solution.facts):
        return []
    missed = []
    for result, now in zip(solution.goals, solution.today.goals, strict=True):
        if result.levels.uncapped(now.value) < -1e-6:
            unit = result.unit
            figures = f"{unit.show(now.value)} against {show_level(result.limit, unit)}"
            missed.append(f"{lowered(result.goal.title)} ({figures})")
    found = [f"past the worst acceptable {listed(missed)}"] if missed else []
    return [f"Today's portfolio is {each}." for each in (*found, *solution.today.broken)]
