"""The trades that come closest to target amounts, by integer programming."""

from dataclasses import dataclass, replace
from decimal import Decimal

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats, Indices, Mask
from fuzzyport_core.account.money import cents, exact
from fuzzyport_core.errors import InputError, SolverError
from fuzzyport_core.solving.engines.conic.cvxpy_adapter import Compiled

TIME_LIMIT_SECONDS = 5.0
#: Fractional orders are cut to this many decimals, which brokers commonly take, or the position's.
FRACTION_DECIMALS = 4
_TOO_HARD = "No orders were found in time. Try fewer assets, or larger lots."


@dataclass(frozen=True, eq=False)
class Book:
    """One line per security that an account holds, or may buy."""

    #: What each account may spend, and the account of each line.
    cash: Floats
    owners: Indices
    prices: Floats
    shares: Floats
    lot_sizes: Floats
    #: Assets by lines: 1 where the line counts toward the asset. A proxy asset has two lines.
    counts_as: Floats
    may_buy: Mask
    may_sell: Mask
    #: The lines that are to be sold whole.
    closing: Mask
    fee_rate: float = 0.0
    fixed_fee: float = 0.0
    fractional: bool = False
    #: No order is for less, unless it closes a position.
    min_order: float = 0.0
    #: It counts in the whole, and cannot be spent.
    locked_cash: float = 0.0
    #: Where given, no line sells more shares than this, unless it is closing.
    most_sold: Floats | None = None
    #: Under ceilings, how much a unit of idle cash counts as distance.
    idle_counts: float = 1.0

    @property
    def wealth(self) -> float:
        return self.locked_cash + float(self.cash.sum() + self.prices @ self.shares)

    @property
    def by_account(self) -> Floats:
        """Accounts by lines: 1 where the line is the account's."""
        return np.eye(len(self.cash))[:, self.owners]

    @property
    def tolerance(self) -> float:
        """Orders count as the closest if no others are nearer by this much money."""
        return max(0.005, 5e-6 * self.wealth)

    @property
    def sold_in_fractions(self) -> Mask:
        """A broker that holds a fraction of a share also sells one."""
        return np.asarray(
            self.fractional | ((self.lot_sizes == 1) & (self.shares.round(9) % 1 != 0))
        )

    @property
    def fraction_steps(self) -> Floats:
        """The smallest step of a fractional order."""
        decimals = [-int(exact(round(each, 8)).as_tuple().exponent) for each in self.shares]
        return np.asarray(10.0 ** -np.maximum(decimals, FRACTION_DECIMALS))

    def costs(self, traded: Floats) -> tuple[list[Decimal], list[Decimal]]:
        """Each line's amount and fee, exactly."""
        amounts = [exact(n) * exact(price) for n, price in zip(traded, self.prices, strict=True)]
        rate, fixed = exact(self.fee_rate), exact(self.fixed_fee)
        return amounts, [rate * abs(amount) + fixed * (amount != 0) for amount in amounts]

    def balances(self, traded: Floats, rounded: bool = True) -> list[Decimal]:
        """Each account's cash afterwards. A contract note rounds every amount and fee to cents."""
        written = cents if rounded else Decimal
        left = [written(exact(each)) for each in self.cash]
        for owner, amount, fee in zip(self.owners, *self.costs(traded), strict=True):
            left[owner] -= written(amount) + written(fee)
        return left

    def cash_after(self, traded: Floats) -> float:
        return float(sum(self.balances(traded)) + cents(self.locked_cash))

    def overspent(self, traded: Floats) -> Floats:
        """By account, whether or not the broker rounds."""
        both = zip(self.balances(traded), self.balances(traded, rounded=False), strict=True)
        return np.array([float(-min(pair)) for pair in both])


@dataclass(frozen=True, eq=False)
class Ceilings:
    """The most that sets of lines may be worth, as shares of the whole sum after fees."""

    #: Ceilings by lines, with a last column for the cash that is left.
    members: Floats
    shares: Floats
    #: Money by which each may be crossed, or below zero, by which it must be cleared.
    slack: Floats

    @classmethod
    def none(cls, lines: int) -> "Ceilings":
        return cls(np.zeros((0, lines + 1)), np.zeros(0), np.zeros(0))

    def only(self, kept: Mask) -> "Ceilings":
        return Ceilings(self.members[kept], self.shares[kept], self.slack[kept])

    def excess(self, book: Book, traded: Floats) -> Floats:
        worth = np.append((book.shares + traded) * book.prices, book.cash_after(traded))
        return np.asarray(self.members @ worth - self.shares * worth.sum() - self.slack)

    def crossed(self, book: Book, traded: Floats) -> Mask:
        return self.excess(book, traded) > 1e-12 * abs(book.wealth)


def closest_trades(book: Book, targets: Floats, ceilings: Ceilings) -> tuple[Floats, float]:
    """Shares to buy (or, negative, to sell), and how much nearer any others could come.

    It minimises the sum of absolute distances from the assets' targets, plus the fees. If that
    crosses a ceiling, it is done again under them, with idle cash counted as distance too, so that
    what they free is put to work. If they cannot all hold, any on cash gives way, and the rest as
    little as can be.
    """
    free = _checked(book, targets, Ceilings.none(len(book.shares)))
    if free is None:
        cause = (
            "The cash is below zero, and what may be sold does not cover it. Allow more selling."
        )
        raise InputError(cause) if book.cash.min() < 0 else SolverError(_TOO_HARD)
    if not ceilings.crossed(book, free[0]).any():
        return free
    on_assets = ceilings.only(ceilings.members[:, -1] == 0)
    for tried in [ceilings, on_assets] if ceilings.members[:, -1].any() else [ceilings]:
        if found := _checked(book, targets, tried):
            return found
    if (least := _Program(book, targets, on_assets, 0 * book.cash).least_excess()) is None:
        return free
    # A cent a line allows for the rounding of amounts and fees.
    slack = np.where(least > 0, least + 0.01 * len(book.shares), 0)
    return _checked(book, targets, replace(on_assets, slack=slack)) or free


def _checked(book: Book, targets: Floats, ceilings: Ceilings) -> tuple[Floats, float] | None:
    """Where tolerances or rounding let the solver cross a line by a trace, hold that much back."""
    cash_buffer, tightened = 0 * book.cash, ceilings
    for _ in range(8):
        found = _Program(book, targets, tightened, cash_buffer).closest()
        if found is None:
            return None
        overspent = book.overspent(found[0])
        excess, crossed = ceilings.excess(book, found[0]), ceilings.crossed(book, found[0])
        if overspent.max() <= 0 and not crossed.any():
            return found
        cash_buffer = np.where(overspent > 0, 2 * cash_buffer + overspent + 1e-5, cash_buffer)
        held_back = 2 * (ceilings.slack - tightened.slack) + excess + 1e-5
        tightened = replace(
            ceilings, slack=np.where(crossed, ceilings.slack - held_back, tightened.slack)
        )
    return None


class _Program:
    def __init__(
        self, book: Book, targets: Floats, ceilings: Ceilings, cash_buffer: Floats
    ) -> None:
        self.book, count = book, len(book.shares)
        self.lot_sizes = np.ones(count) if book.fractional else book.lot_sizes
        lot_prices, worth = self.lot_sizes * book.prices, book.shares * book.prices
        wanted = targets - book.counts_as @ worth
        per_line = wanted @ book.counts_as
        # Where two lines make one asset, neither is sold to buy the other.
        paired = book.counts_as.sum(axis=1) @ book.counts_as > 1
        sellable = book.closing | (book.may_sell & ~(paired & (per_line >= 0)))
        most_bought = np.maximum(per_line, 0) / lot_prices * (book.may_buy & ~book.closing)
        most_sold = book.shares / self.lot_sizes * sellable
        parted, zeros = book.sold_in_fractions, np.zeros(count)
        most_in_parts = most_sold * parted
        most_sold = np.floor(most_sold + 1e-9) * ~parted
        most_bought = most_bought if book.fractional else np.ceil(most_bought)
        # What is left of a position after its whole lots can only go with all of them.
        self.odd_lots = np.round(book.shares * (sellable & ~parted) - most_sold * self.lot_sizes, 9)
        self.bought = cp.Variable(count, integer=not book.fractional, bounds=[zeros, most_bought])
        self.sold = cp.Variable(count, integer=True, bounds=[zeros, most_sold])
        self.parts = cp.Variable(count, bounds=[zeros, most_in_parts])
        least = np.maximum(book.min_order, 2 * book.tolerance * parted)
        closable = book.closing | (self.odd_lots > 0) | (sellable & (worth > 0) & (worth < least))
        self.closed = cp.Variable(count, integer=True, bounds=[1.0 * book.closing, 1.0 * closable])
        buying, selling = (cp.Variable(count, integer=True, bounds=[0, 1]) for _ in range(2))
        ordered = buying + selling
        purchases = cp.multiply(lot_prices, self.bought)
        sales = cp.multiply(lot_prices, self.sold + self.parts)
        sales += cp.multiply(self.odd_lots * book.prices, self.closed)
        charges = book.fee_rate * (purchases + sales) + book.fixed_fee * ordered
        balances = book.cash - book.by_account @ (purchases - sales + charges)
        fees, left = cp.sum(charges), cp.sum(balances) + book.locked_cash
        self.distance = cp.norm1(book.counts_as @ (purchases - sales) - wanted) + fees
        self.rules = [
            balances >= cash_buffer,
            self.sold + self.parts >= cp.multiply(most_sold + most_in_parts, self.closed),
            self.sold + self.parts <= cp.multiply(most_sold + most_in_parts, selling),
            self.bought <= cp.multiply(most_bought, buying),
            # Cutting a fraction to its decimals must not take it below the minimum order.
            purchases
            >= cp.multiply(least + book.fractional * book.fraction_steps * book.prices, buying),
            sales >= cp.multiply(least, selling - self.closed),
            self.closed <= selling,
            ordered <= 1,
        ]
        if book.most_sold is not None:
            most = np.where(book.closing, book.shares, book.most_sold)
            self.rules.append(sales <= most * book.prices + 1e-6)
        self.excess = None
        if len(ceilings.shares):
            self.distance += book.idle_counts * cp.abs(left - (book.wealth - targets.sum()))
            after = cp.hstack([worth + purchases - sales, left])
            self.excess = (
                ceilings.members @ after - ceilings.shares * (book.wealth - fees) - ceilings.slack
            )

    def closest(self) -> tuple[Floats, float] | None:
        gap = _minimised(
            self.distance,
            [*self.rules, *([] if self.excess is None else [self.excess <= 0])],
            self.book.tolerance / 5,
        )
        if gap is None:
            return None
        bought, sold, parts, closed = (
            np.asarray(each.value) for each in (self.bought, self.sold, self.parts, self.closed)
        )
        whole = np.round(bought) * (not self.book.fractional) - np.round(sold)
        # Fractions are cut toward holding less, which can cross no ceiling.
        fractions, step = bought * self.book.fractional - parts, self.book.fraction_steps
        fractions = np.floor(fractions / step + 1e-3) * step * (np.abs(fractions) > 1e-7)
        traded = whole * self.lot_sizes + fractions - self.odd_lots * np.round(closed)
        traded = np.maximum(traded, -self.book.shares)
        emptied = self.book.closing | (np.abs(traded + self.book.shares) < 2e-9)
        return np.where(emptied, -self.book.shares, np.round(traded, 9)) + 0.0, gap

    def least_excess(self) -> Floats | None:
        if self.excess is None:
            return None
        over = cp.Variable(self.excess.size, nonneg=True)
        solved = _minimised(cp.sum(over), [*self.rules, self.excess <= over], 0.001)
        return None if solved is None else np.maximum(np.asarray(over.value), 0)


def _minimised(
    objective: cp.Expression, rules: list[cp.Constraint], tolerance: float
) -> float | None:
    """The gap to the best possible, or None if nothing was found."""
    found = Compiled(cp.Problem(cp.Minimize(objective), rules), cp.HIGHS).by_highs(
        time_limit=TIME_LIMIT_SECONDS, mip_rel_gap=0.0, mip_abs_gap=tolerance
    )
    return found.gap if found.has_point else None
