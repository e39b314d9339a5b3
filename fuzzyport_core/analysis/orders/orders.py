"""Orders for a solution, and how the account stands after them."""

from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from fuzzyport_core._text import listed
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.account.money import MOST_MONEY, cents, show_money
from fuzzyport_core.analysis.orders.cautions import cautions, wastage
from fuzzyport_core.analysis.orders.rounding import Book, Ceilings, closest_trades
from fuzzyport_core.analysis.orders.sheet import Figures, check_sheet, price_sheet
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.today import risky
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import GoalResult, LimitResult, Solution
from fuzzyport_core.solving.standing import breaches, judged, limits_at

#: Nobody places an order for less than this.
LEAST_ORDER = 1.0


@dataclass(frozen=True, eq=False)
class Orders:
    #: Per security held or wanted: `shares` to buy (negative to sell), `price`, `amount`, `fee`,
    #: `shares_after`, and its `weight` afterwards beside its `target`.
    table: pd.DataFrame
    cash_left: float
    #: The score and the goals of the portfolio after rounding, at the solution's levels.
    score: float
    goals: tuple[GoalResult, ...]
    notes: tuple[str, ...]
    limits: tuple[LimitResult, ...] = ()
    #: The cash that the orders start from.
    cash: float = 0.0
    currency: str | None = None
    outside: dict[str, float | None] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        traded = self.table["shares"][self.table["shares"] != 0]
        return {
            "orders": {name: int(n) if n.is_integer() else n for name, n in traded.items()},
            "prices": self.table["price"].to_dict(),
            "fees": round(float(self.table["fee"].sum()), 2),
            "cash_left": self.cash_left,
            "currency": self.currency,
            "outside": dict(self.outside),
            "limits": [limit.to_dict() for limit in self.limits],
            "notes": list(self.notes),
        }


def orders(
    universe: Universe,
    problem: Problem,
    solution: Solution,
    cash: float | None = None,
    *,
    prices: Figures = None,
    holdings: Figures = None,
    lots: Figures = None,
    fee_rate: float = 0.0,
    fixed_fee: float = 0.0,
    fractional: bool = False,
) -> Orders:
    """The trades closest to the solution's weights that keep its caps and its groups' ceilings.

    They never overspend, go short or touch a kept position. `cash`, and by name `prices`,
    `holdings` (in shares) and `lots`, override the account and the asset table. Fees are a share
    of each order, plus a sum for each.
    """
    ordered = problem.applied_to(universe).by_name
    ledger, constraints = universe.ledger, problem.constraints
    cash = _checked_cash(universe, cash, fee_rate, fixed_fee)
    target = solution.weights[ordered.names].to_numpy()
    sheet = price_sheet(universe, prices, holdings, lots)
    wanted = solution.weights.reindex(sheet.index) > 0
    sheet = sheet[(wanted & (sheet["asset"] == sheet.index)) | (sheet["shares"] != 0)]
    check_sheet(sheet)
    allowed = constraints.restrictions(ordered)
    kept, book = allowed.kept, _book(sheet, target, allowed, cash)
    book = replace(book, fee_rate=fee_rate, fixed_fee=fixed_fee, fractional=fractional)
    book = replace(book, least_order=LEAST_ORDER)
    if book.wealth <= 0:
        raise InputError(
            "There is nothing to invest. Give an amount of cash, or the shares you hold."
        )
    # A position that would bring in next to nothing is better left.
    proceeds = book.shares * book.prices * (1 - fee_rate) - fixed_fee
    too_small = (book.shares > 0) & book.may_sell & (proceeds < LEAST_ORDER * (not fixed_fee))
    unsold = too_small & book.closing
    book = replace(book, closing=book.closing & ~too_small, may_sell=book.may_sell & ~too_small)
    held = book.counts_as @ (book.shares * book.prices)
    exempt = kept | (allowed.unsold & (held > allowed.caps * book.wealth))
    book = replace(book, may_buy=book.may_buy & (exempt @ book.counts_as == 0))
    traded, gap = np.zeros(0), 0.0
    if len(sheet):
        ceilings = _ceilings(allowed, book, np.where(exempt, 1.0, allowed.caps))
        traded, gap = closest_trades(
            book, _targets(target, held, kept, book.wealth) * risky(ordered), ceilings
        )
    cash_left, worth = float(book.cash_after(traded)), (book.shares + traded) * book.prices
    total = worth.sum() + cash_left
    x = np.where(risky(ordered), book.counts_as @ worth, cash_left) / total
    if not x.any():
        raise InputError(
            "The cash buys no whole lot worth having. Give more cash, or smaller lots."
        )
    goals, score = judged(ordered, problem, solution.goals, x)
    currency = ledger.currency if ledger and ledger.currency else universe.currency
    notes = cautions(universe, sheet, pd.Series(traded, sheet.index))
    notes += [
        f"After these orders the portfolio is {each}."
        for each in breaches(ordered, constraints, x, exempt)
    ]
    if unsold.any():
        why = "the fee would be more" if fixed_fee else "it would bring in only cents"
        notes.append(f"{listed(sheet.index[unsold])}: not sold, since {why}.")
    wanted_cash = float(target @ ~risky(ordered)) * total
    notes += wastage(book, traded, cash_left - wanted_cash, currency)
    if gap > book.close_enough:
        notes.append(
            "These are the closest orders found. Others may be up to "
            f"{show_money(gap, currency)} nearer."
        )
    return Orders(
        _table(sheet, book, traded, total, solution.weights),
        cash_left,
        score,
        tuple(
            replace(result, value=after.value, details={})
            for result, after in zip(solution.goals, goals, strict=True)
        ),
        (*notes, *(ledger.notes if ledger else ())),
        limits_at(ordered, constraints, x),
        float(cents(cash)),
        currency,
        dict(ledger.outside) if ledger else {},
    )


def _checked_cash(
    universe: Universe, cash: float | None, fee_rate: float, fixed_fee: float
) -> float:
    for name, value, most in (
        ("cash", 0 if cash is None else cash, MOST_MONEY),
        ("fee rate", fee_rate, 0.5),
        ("fee per order", fixed_fee, MOST_MONEY),
    ):
        if not isinstance(value, Real) or not 0 <= value < most:
            raise InputError(f"The {name} is {value}. Give a number from 0 and below {most:,g}.")
    return float(cash) if cash is not None else universe.ledger.cash if universe.ledger else 0.0


def _book(sheet: pd.DataFrame, target: Floats, allowed: Restrictions, cash: float) -> Book:
    assets = allowed.universe.names
    counts_as = (assets.to_numpy()[:, None] == sheet["asset"].to_numpy()).astype(float)
    price, shares, lot = (
        sheet[name].to_numpy(dtype=float) for name in ("last_price", "shares", "lot_size")
    )
    locked = allowed.kept @ counts_as > 0
    # A position that the investor chose to sell counts toward no asset.
    may_sell = allowed.unsold @ counts_as == 0
    may_buy = ~locked & np.asarray(sheet["asset"] == sheet.index)
    closing = may_sell & (target @ counts_as == 0) & (shares > 0)
    return Book(cash, price, shares, lot, counts_as, may_buy, may_sell, closing)


def _targets(weights: Floats, held: Floats, kept: Mask, wealth: float) -> Floats:
    """Kept positions are worth what they are, at these prices. The others share the rest."""
    free = weights * ~kept
    return np.where(kept, held, (wealth - held[kept].sum()) * free / (free.sum() or 1))


def _ceilings(allowed: Restrictions, book: Book, caps: Floats) -> Ceilings:
    by_asset = np.column_stack([book.counts_as, ~risky(allowed.universe)])
    capped = (caps < 1) & by_asset.any(axis=1)
    members = np.vstack([by_asset[capped], *(group @ by_asset for group, _ in allowed.ceilings)])
    shares = np.array([*caps[capped], *(most for _, most in allowed.ceilings)], dtype=float)
    return Ceilings(members, shares, np.zeros(len(shares)))


def _table(
    sheet: pd.DataFrame, book: Book, traded: Floats, total: float, weights: pd.Series
) -> pd.DataFrame:
    amounts, fees = ([float(cents(each)) for each in part] for part in book.costs(traded))
    after = np.round(book.shares + traded, 9) + 0.0
    table = pd.DataFrame(
        {
            "shares": traded,
            "price": book.prices,
            "amount": amounts,
            "fee": fees,
            "shares_after": after,
            "weight": after * book.prices / total,
            # A position that only stands in shares its asset's target.
            "target": weights.reindex(sheet.index).where(
                sheet["asset"] == sheet.index, np.where(book.closing, 0.0, np.nan)
            ),
        },
        index=sheet.index,
    )
    # Sales come first, since they pay for the purchases.
    return table.iloc[np.lexsort((-np.abs(amounts), traded == 0, traded >= 0))]
