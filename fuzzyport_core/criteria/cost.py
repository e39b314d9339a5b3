"""What it costs to get from today's portfolio to another."""

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria import notation
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.hinges import Hinges
from fuzzyport_core.criteria.notation import Statement, Symbol, constant, figure
from fuzzyport_core.criteria.shapes import Linear, Sum
from fuzzyport_core.criteria.tax import TaxOnGains
from fuzzyport_core.market.asset_table import CASH
from fuzzyport_core.market.today import position_weights, risky, todays_weights
from fuzzyport_core.market.universe import Universe

#: This share of the money is a large cost.
LARGE_COST = 0.01


def cost_of_change(universe: Universe, trading_cost: float) -> Formula:
    """The tax, if there are rates, plus a share of the money bought and sold. Cash is no trade."""
    today, ledger = position_weights(universe, "The smallest change"), universe.ledger
    assert ledger is not None
    rate = trading_cost * ledger.to_allocate
    parts = [(rate, each) for each in universe.memo.get("traded", lambda: _traded(universe, today))]
    if universe.tax:
        parts.append((1.0, TaxOnGains().formula(universe)))
    free = (1.0, universe.memo.get("nothing", lambda: Linear(np.zeros(len(today)))))
    return Sum([*parts, free], LARGE_COST * ledger.to_allocate)


def cost_statement(universe: Universe, trading_cost: float) -> Statement:
    today, ledger = todays_weights(universe, "The smallest change"), universe.ledger
    assert ledger is not None
    symbols = [
        constant("W", ledger.to_allocate, "the money to allocate"),
        notation.held_today(today),
    ]
    assets = "i"
    if not risky(universe).all():
        assets = r"{i \in A}"
        symbols.append(Symbol("A", f"all assets but {CASH}"))
    latex = rf"{figure(trading_cost)}\,W \sum_{assets} |x_i - o_i|"
    if not universe.tax:
        return Statement(latex, symbols)
    tax = TaxOnGains().statement(universe)
    return Statement(f"{latex} + {tax.latex}", [*symbols, *tax.symbols])


def _traded(universe: Universe, today: Floats) -> list[Formula]:
    """Purchases and sales together are twice the sales, plus the net purchases."""
    net = Linear(risky(universe) - today.sum())
    if not len(held := np.flatnonzero(today > 0)):
        return [net]
    return [net, Hinges(len(today), held, today[held], np.full(len(held), 2.0))]
