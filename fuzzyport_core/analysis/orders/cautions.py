"""What to check before placing the orders."""

import re

import pandas as pd

from fuzzyport_core._text import listed
from fuzzyport_core._types import Floats
from fuzzyport_core.account.money import show_money
from fuzzyport_core.analysis.orders.bill import Harvest
from fuzzyport_core.analysis.orders.rounding import Book
from fuzzyport_core.analysis.orders.sheet import history_over_account
from fuzzyport_core.market.universe import Universe

#: Prices this near to the account's show that the history is in its currency.
SAME_CURRENCY = 0.03
#: These shares of the money, left idle or spent on fees, are worth a word.
MUCH_IDLE, HIGH_FEES = 0.05, 0.01


def cautions(universe: Universe, sheet: pd.DataFrame, traded: pd.Series) -> list[str]:
    notes = [
        f"The price of {listed(group.index)} is {warning}. Type today's before you trade."
        for warning, group in sheet[sheet["warning"] != ""].groupby("warning")
    ]
    if (ledger := universe.ledger) is None:
        return notes
    borrowed, ratio = (
        sheet.index[(sheet["warning"] != "") & (traded != 0)],
        history_over_account(universe),
    )
    if (
        len(borrowed)
        and ledger.currency
        and not universe.currency
        and abs((ratio or 0) - 1) > SAME_CURRENCY
    ):
        notes.append(
            f"The files do not say their currency, and the price of {listed(borrowed)} is taken to "
            f"be in {ledger.currency}. If it is not, these orders are wrong: type the prices."
        )
    moved = set(traded.index[traded != 0])
    own = [e for e in ledger.entries if e.treatment == "same" and e.asset in moved]
    if sheet["warning"].str.contains("stale").any() and any(e.price_is_own for e in own):
        notes.append("What you hold is priced as in your list of positions, which may be as old.")
    aliases = [f"{e.asset} as {e.symbol}" for e in own if e.symbol.upper() != str(e.asset).upper()]
    if aliases:
        notes.append(f"The account lists {listed(aliases)}, and so do its orders.")
    written = [e.symbol for e in ledger.entries if e.position.derivative and e.position.short]
    for each in own:
        if traded[str(each.asset)] < 0 and any(
            re.search(rf"(?<![A-Z]){re.escape(each.symbol)}(?![A-Z])", name) for name in written
        ):
            notes.append(
                f"An option is written on {each.asset}, and this sale may leave it uncovered. "
                "Keep the position, or close the option first."
            )
    return notes


def on_tax(
    bill: float | None, most: float, harvest: Harvest | None, currency: str | None
) -> list[str]:
    notes = []
    if bill is not None and bill > most + 0.005:
        notes.append(
            f"The tax on these orders is {show_money(bill, currency)}, above your bound of "
            f"{show_money(most, currency)}. Whole shares, the prices, or an account's own need for "
            "cash take it there."
        )
    if harvest:
        notes.append(harvest.offer(currency))
    return notes


def inefficiencies(
    book: Book, traded: Floats, idle: float, gap: float, currency: str | None
) -> list[str]:
    """`idle` is the cash that is left beyond what the portfolio means to hold."""

    def shown(amount: float) -> str:
        return f"{show_money(amount, currency)}, or {amount / book.wealth:.0%} of the money"

    notes, fees = [], float(sum(book.costs(traded)[1]))
    if idle > MUCH_IDLE * book.wealth:
        cause, remedy = "Whole shares", "Use fractional shares, or assets with lower prices."
        if book.min_order > book.prices.max(initial=0):
            cause, remedy = "These orders", "Lower the least order."
        elif book.fractional:
            cause, remedy = "These orders", "Hold fewer assets, or loosen the caps."
        notes.append(f"{cause} leave {shown(idle)}, idle in cash. {remedy}")
    if fees > HIGH_FEES * book.wealth:
        notes.append(f"Fees take {shown(fees)}. Hold fewer assets, or find a cheaper broker.")
    if gap > book.tolerance:
        notes.append(
            "These are the closest orders found. Others may be up to "
            f"{show_money(gap, currency)} nearer."
        )
    return notes
