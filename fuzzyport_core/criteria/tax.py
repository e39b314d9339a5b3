"""The tax on the sales that lead from today's portfolio to another."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.account.ledger import AccountLedger, Holding, Ledger
from fuzzyport_core.account.tax import Tax
from fuzzyport_core.criteria.base import MONEY, Criterion
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.hinges import Hinges
from fuzzyport_core.criteria.notation import Statement, Symbol, constant, figure
from fuzzyport_core.criteria.shapes import Linear
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.today import position_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import Note, measures, refusals

#: Money that can be sold, and its tax per unit.
Slice = tuple[float, float]


class TaxOnGains(Criterion):
    name = "tax"
    label = "Tax on sales"
    everyday = True
    description = "The tax on the gains that the sales realise, with no credit for losses."
    unit = MONEY
    sense = "min"
    hindsight = (
        "The tax is what it would cost today to reach each window's weights from today's lots. "
        "It is not taken out of the returns."
    )

    def build(self, universe: Universe) -> Formula:
        today = position_weights(universe, "Tax")
        ledger, tax = universe.ledger, universe.tax
        assert ledger is not None
        if tax is None:
            raise InputError(refusals.no_tax_rate())
        slices, decided = _slices(ledger, tax)
        places = {name: place for place, name in enumerate(universe.names)}
        hinges = [
            (places[asset], knot, rate)
            for asset, own in slices.items()
            for knot, rate in _hinges(own, today[places[asset]], ledger.to_allocate)
        ]
        formula: Formula = Linear(np.full(len(today), decided))
        if hinges:
            assets, knots, rates = map(np.array, zip(*hinges, strict=True))
            formula = Hinges(len(today), assets, knots, rates, decided)
        formula.facts = tuple(unknowns(ledger, tax))
        return formula

    def statement(self, universe: Universe) -> Statement:
        formula = self.formula(universe)
        if not isinstance(formula, Hinges):
            return Statement(figure(formula.value(np.eye(1, len(universe.names))[0])))
        meaning = (
            "the rise in the tax per unit of weight sold, as the sale reaches the asset's next "
            "dearer lots. A loss counts as no tax"
        )
        return Statement(
            r"B + \sum_i \sum_q \theta_{iq} \max(\chi_{iq} - x_i, 0)",
            [
                constant("B", formula.constant, "the tax on what is sold in any case"),
                Symbol(r"\theta_{iq}", meaning),
                Symbol(r"\chi_{iq}", "the weight at which the sale reaches those lots"),
            ],
        )

    def delivered(self, fitted: Universe, later: Universe, x: Floats) -> float:
        raise InputError("The past cannot tell the tax on today's lots.")


def _slices(ledger: Ledger, tax: Tax) -> tuple[dict[str, list[Slice]], float]:
    """What can be sold of each asset, and the tax on the positions that are sold in any case."""
    slices, decided = defaultdict[str, list[Slice]](list), 0.0
    for account in ledger.accounts:
        for holding in account.holdings if account.kind != "locked" else ():
            own = list(_in_selling_order(account, holding, tax))
            if holding.entry.asset is None:
                decided += sum(money * rate for money, rate in own)
                continue
            # A later lot cannot be sold before an earlier one, so it counts as no cheaper.
            dearest = 0.0
            for money, rate in own:
                slices[holding.entry.asset].append((money, dearest := max(dearest, rate)))
    return slices, decided


def _in_selling_order(account: AccountLedger, holding: Holding, tax: Tax) -> Iterator[Slice]:
    price, shares = holding.entry.price, holding.position.shares
    if account.kind != "taxable":
        yield holding.value, 0.0
    elif not (price and shares):
        yield holding.value, tax.rate
    else:
        for parcel in tax.in_selling_order(holding.position.all_lots, price, account.date):
            yield holding.value * parcel.shares / shares, max(tax.per_unit(parcel, price), 0.0)


def _hinges(slices: list[Slice], weight: float, wealth: float) -> Iterator[tuple[float, float]]:
    """The cheapest are sold first. Each knot is a weight below which the tax grows faster."""
    paid = 0.0
    for money, rate in sorted(slices, key=lambda each: each[1]):
        if rate > paid and money > 0:
            yield weight, (rate - paid) * wealth
            paid = rate
        weight -= money / wealth


def unknowns(ledger: Ledger, tax: Tax) -> Iterator[Note]:
    """What the tax has to assume of the lots."""
    taxed = [h.position for a in ledger.accounts if a.kind == "taxable" for h in a.holdings]
    if no_cost := dict.fromkeys(each.symbol for each in taxed if each.cost is None):
        yield measures.cost_unknown(no_cost)
    undated = dict.fromkeys(
        each.symbol for each in taxed if any(lot.acquired is None for lot in each.all_lots)
    )
    if undated and tax.rate_on(short_term=True) != tax.rate:
        yield measures.lots_undated(undated)
