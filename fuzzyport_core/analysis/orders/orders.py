"""Orders for a solution, and how the accounts stand after them."""

from collections.abc import Sequence
from dataclasses import replace
from numbers import Real

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.account.ledger import AccountLedger
from fuzzyport_core.account.money import MOST_MONEY, cents, exact
from fuzzyport_core.account.tax import BY_GAIN
from fuzzyport_core.analysis.orders import cautions, tables
from fuzzyport_core.analysis.orders.bill import LotQueue, gains_of, harvest
from fuzzyport_core.analysis.orders.lines import Line, accounts_of, lines_of
from fuzzyport_core.analysis.orders.placement import placed
from fuzzyport_core.analysis.orders.result import Orders
from fuzzyport_core.analysis.orders.rounding import Book, closest_trades
from fuzzyport_core.analysis.orders.sheet import Figures, check_sheet, price_sheet
from fuzzyport_core.analysis.orders.trades import as_planned, ceilings_of, target_amounts
from fuzzyport_core.analysis.portfolio.tax_limits import most_tax, on_tax
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.today import risky
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.notes import accounts as account_notes
from fuzzyport_core.solving.standing import breaches, judged, limit_of, limits_at, on_funds

#: Nobody places an order for less than this.
MIN_ORDER = 1.0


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
    min_order: float = 0.0,
) -> Orders:
    """The trades closest to `solution` that keep the caps and the groups' ceilings of `problem`.

    universe: the one that was solved on. Its account supplies whatever is left out here.
    cash: the money to start from.
    prices, holdings, lots: by asset name, the price, the shares held and the lot size.
    fee_rate, fixed_fee: a fraction of each order, and a sum for each.
    fractional: allow parts of a share.
    min_order: the least money in an order, unless it closes a position.

    Gives a `table` with the `shares` to buy (negative to sell), `cash_left`, `tax`, `notes`, and
    the orders of each of the `accounts`. Each account pays its own way. No order goes short, or
    touches a kept position or the reserve.

    >>> placed = orders(universe, problem, solution, cash=50_000, fixed_fee=1)
    >>> 0 <= placed.cash_left < 1_000
    True
    """
    ordered, ledger = problem.applied_to(universe).by_name, universe.ledger
    _check_figures(cash, fee_rate, fixed_fee, min_order)
    accounts = accounts_of(ledger, None if cash is None else float(cash))
    sheet = price_sheet(universe, prices, holdings, lots)
    wanted = solution.weights.reindex(sheet.index) > 0
    sheet = sheet[(wanted & (sheet["asset"] == sheet.index)) | (sheet["shares"] != 0)]
    check_sheet(sheet, universe)
    lines, target = lines_of(sheet, ledger, accounts), solution.weights[ordered.names].to_numpy()
    rows, allowed = (
        sheet.loc[[each.name for each in lines]],
        problem.constraints.restrictions(ordered),
    )
    book = replace(
        _book(rows, lines, accounts, target, allowed),
        fee_rate=fee_rate,
        fixed_fee=fixed_fee,
        fractional=fractional,
        min_order=max(min_order, MIN_ORDER),
    )
    if book.wealth <= 0:
        raise InputError(
            "There is nothing to invest. Give an amount of cash, or the shares you hold."
        )
    # A position that would bring in next to nothing is better left.
    proceeds = book.shares * book.prices * (1 - fee_rate) - fixed_fee
    too_small = (book.shares > 0) & book.may_sell & (proceeds < (0 if fixed_fee else MIN_ORDER))
    unsold = too_small & book.closing
    book = replace(book, closing=book.closing & ~too_small, may_sell=book.may_sell & ~too_small)
    queues = [
        LotQueue(
            line,
            accounts[line.account],
            None if pd.isna(asset) else asset,
            price,
            problem.tax or BY_GAIN,
        )
        for line, asset, price in zip(lines, rows["asset"], book.prices.tolist(), strict=True)
    ]
    held = book.counts_as @ (book.shares * book.prices)
    stuck = np.where(allowed.unsold, held / book.wealth, allowed.staying)
    exempt = allowed.kept | (stuck > allowed.caps)
    as_listed = cash is None and holdings is None
    traded, gap = _trades(problem, allowed, book, queues, accounts, target, exempt, as_listed)
    free_cash, worth = book.cash_after(traded), (book.shares + traded) * book.prices
    total = worth.sum() + free_cash
    x = np.where(risky(ordered), book.counts_as @ worth, free_cash) / total
    if not x.any():
        raise InputError(
            "The cash buys no whole lot worth having. Give more cash, or smaller lots."
        )
    goals, score = judged(ordered, problem, solution.goals, x)
    currency = ledger.currency if ledger and ledger.currency else universe.currency
    table = tables.in_all(rows, book, traded, total, solution.weights)
    gains = gains_of(queues, -traded)
    bill = float(cents(problem.tax.bill(*gains))) if problem.tax else None
    saving = harvest(queues, traded, book.may_sell, problem.tax) if problem.tax else None
    # The bill itself is known now, so a bound on the tax is judged by it.
    constraints, groups = problem.constraints, len(problem.constraints.groups)
    limits = list(limits_at(ordered, constraints, x))
    for place, bound in enumerate(constraints.bounds):
        if on_tax(bound):
            limits[groups + place] = limit_of(bound, bill or 0.0)
    others = constraints.changed(bounds=[b for b in constraints.bounds if not on_tax(b)])
    notes = cautions.cautions(universe, sheet, table["shares"][sheet.index])
    notes += [account_notes.breach_after_orders(b) for b in breaches(ordered, others, x, exempt)]
    notes += on_funds(ordered, constraints, limits, x)
    notes += cautions.on_tax(bill, most_tax(problem.constraints), saving, currency)
    if unsold.any():
        notes.append(account_notes.too_small_to_sell(rows.index[unsold].unique(), bool(fixed_fee)))
    idle = free_cash - float(target @ ~risky(ordered)) * total
    notes += cautions.inefficiencies(book, traded, idle, gap, currency)
    apart = tables.by_account(accounts, queues, book, traded)
    return Orders(
        table,
        float(sum(cents(each.cash_left) for each in apart)),
        score,
        tuple(
            replace(result, value=after.value, details={})
            for result, after in zip(solution.goals, goals, strict=True)
        ),
        (*notes, *(ledger.facts if ledger else ())),
        tuple(limits),
        float(sum(cents(each.cash) for each in apart)),
        currency,
        dict(ledger.outside) if ledger else {},
        apart,
        gains,
        bill,
        saving,
        dict(ledger.names) if ledger else {},
    )


def _check_figures(cash: float | None, fee_rate: float, fixed_fee: float, min_order: float) -> None:
    for name, value, most in (
        ("cash", 0 if cash is None else cash, MOST_MONEY),
        ("fee rate", fee_rate, 0.5),
        ("fee per order", fixed_fee, MOST_MONEY),
        ("least order", min_order, MOST_MONEY),
    ):
        if not isinstance(value, Real) or not 0 <= value < most:
            raise InputError(f"The {name} is {value}. Give a number from 0 and below {most:,g}.")


def _book(
    rows: pd.DataFrame,
    lines: Sequence[Line],
    accounts: Sequence[AccountLedger],
    target: Floats,
    allowed: Restrictions,
) -> Book:
    universe = allowed.universe
    counts_as = (universe.names.to_numpy()[:, None] == rows["asset"].to_numpy()).astype(float)
    price, size = (rows[name].to_numpy(dtype=float) for name in ("last_price", "lot_size"))
    shares = np.array([line.shares for line in lines], dtype=float)
    owners = np.array([line.account for line in lines], dtype=np.intp)
    free = np.array([account.kind != "locked" for account in accounts])
    cash = np.array([float(exact(each.cash) - exact(each.reserve)) for each in accounts])
    # A position that the investor chose to sell counts toward no asset.
    may_sell = free[owners] & (allowed.unsold @ counts_as == 0)
    may_buy = (
        free[owners] & (allowed.kept @ counts_as == 0) & np.asarray(rows["asset"] == rows.index)
    )
    closing = may_sell & (target @ counts_as == 0) & (shares > 0)
    book = Book(cash * free, owners, price, shares, size, counts_as, may_buy, may_sell, closing)
    return replace(book, locked_cash=0.0 if risky(universe).all() else float(cash @ ~free))


def _trades(
    problem: Problem,
    allowed: Restrictions,
    book: Book,
    queues: Sequence[LotQueue],
    accounts: Sequence[AccountLedger],
    target: Floats,
    exempt: Mask,
    as_listed: bool,
) -> tuple[Floats, float]:
    """Each line's shares, and how much nearer other orders could be."""
    if not queues:
        return np.zeros(0), 0.0
    held, still = book.counts_as @ (book.shares * book.prices), allowed.kept
    sparing = problem.tax is not None or problem.method.good_enough is not None
    if sparing and as_listed:
        # A newer price is no reason to trade what the solution leaves alone.
        still = still | ((allowed.today > 0) & (np.abs(target - allowed.today) < 1e-10))
    targets = target_amounts(target, held, still, book.wealth) * risky(allowed.universe)
    full = exempt | (held > allowed.purchase_caps * book.wealth - 0.005)
    book = replace(book, may_buy=book.may_buy & (full @ book.counts_as == 0))
    caps = np.minimum(allowed.caps, np.where(full, 1.0, allowed.purchase_caps))
    ceilings = ceilings_of(allowed, book, np.where(exempt, 1.0, caps))
    if not sparing and len(accounts) == 1:
        return closest_trades(book, targets, ceilings)
    names = [each.name for each in accounts]
    plan = placed(book, queues, targets, allowed.lower * book.wealth, names)
    found = as_planned(book, plan, ceilings)
    if problem.tax and problem.tax.bill(*gains_of(queues, -found[0])) > most_tax(
        problem.constraints
    ):
        return as_planned(book, plan, ceilings, [queue.taxable for queue in queues])
    return found
