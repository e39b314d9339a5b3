"""What to check before placing the orders."""

import re

import pandas as pd

from fuzzyport_core._types import Floats
from fuzzyport_core.account.money import show_money
from fuzzyport_core.analysis.orders.bill import Harvest
from fuzzyport_core.analysis.orders.rounding import Book
from fuzzyport_core.analysis.orders.sheet import history_over_account
from fuzzyport_core.market.class_history import BONDS, STOCKS
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import Note, accounts, estimates

#: Prices this near to the account's show that the history is in its currency.
SAME_CURRENCY = 0.03
#: These shares of the money, left idle or spent on fees, are worth a word.
MUCH_IDLE, HIGH_FEES = 0.05, 0.01


def cautions(universe: Universe, sheet: pd.DataFrame, traded: pd.Series) -> list[Note]:
    notes = [
        accounts.doubtful_price(group.index, str(warning))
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
        notes.append(accounts.currency_assumed(borrowed, ledger.currency))
    moved = set(traded.index[traded != 0])
    at_one = moved.intersection([STOCKS, BONDS], sheet.index[sheet["last_price"] == 1])
    if universe.real and at_one:
        notes.append(estimates.fund_of_your_choice(sorted(at_one)))
    own = [e for e in ledger.entries if e.treatment == "same" and e.asset in moved]
    if sheet["stale"].any() and any(e.price_is_own for e in own):
        notes.append(accounts.list_prices_as_old())
    aliases = [f"{e.asset} as {e.symbol}" for e in own if e.symbol.upper() != str(e.asset).upper()]
    if aliases:
        notes.append(accounts.brokers_symbols(aliases))
    written = [e.symbol for e in ledger.entries if e.position.derivative and e.position.short]
    for each in own:
        if traded[str(each.asset)] < 0 and any(
            re.search(rf"(?<![A-Z]){re.escape(each.symbol)}(?![A-Z])", name) for name in written
        ):
            notes.append(accounts.option_uncovered(str(each.asset)))
    return notes


def on_tax(
    bill: float | None, most: float, harvest: Harvest | None, currency: str | None
) -> list[Note]:
    notes = []
    if bill is not None and bill > most + 0.005:
        notes.append(
            accounts.tax_above_bound(show_money(bill, currency), show_money(most, currency))
        )
    if harvest:
        notes.append(harvest.offer(currency))
    return notes


def inefficiencies(
    book: Book, traded: Floats, idle: float, gap: float, currency: str | None
) -> list[Note]:
    """`idle` is the cash that is left beyond what the portfolio means to hold."""

    def shown(amount: float) -> str:
        return f"{show_money(amount, currency)}, or {amount / book.wealth:.0%} of the money"

    notes, fees = [], float(sum(book.costs(traded)[1]))
    if idle > MUCH_IDLE * book.wealth:
        notes.append(
            accounts.idle_cash(
                shown(idle), book.min_order > book.prices.max(initial=0), book.fractional
            )
        )
    if fees > HIGH_FEES * book.wealth:
        notes.append(accounts.high_fees(shown(fees)))
    if gap > book.tolerance:
        notes.append(accounts.orders_unproven(show_money(gap, currency)))
    return notes
