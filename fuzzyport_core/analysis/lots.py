"""Whole lots that come closest to target amounts, by integer programming."""

from dataclasses import dataclass
from fractions import Fraction

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.errors import SolverError

TIME_LIMIT_SECONDS = 5.0
#: A result counts as the closest if no other is nearer by this much money.
CLOSE_ENOUGH = 0.005


@dataclass(frozen=True, eq=False)
class Account:
    cash: float
    prices: Floats
    shares: Floats
    lots: Floats
    fee_rate: float
    fixed_fee: float

    def fees(self, traded: Floats) -> Floats:
        return np.asarray(
            self.fee_rate * np.abs(traded) * self.prices + self.fixed_fee * (traded != 0)
        )

    def cash_after(self, traded: Floats) -> Fraction:
        """In exact decimals, so that 3 shares at 0.1 cost 0.3 and not a trace more."""
        cash, rate, fixed = (
            Fraction(str(float(v))) for v in (self.cash, self.fee_rate, self.fixed_fee)
        )
        for count, price in zip(traded.tolist(), self.prices.tolist(), strict=True):
            amount = Fraction(f"{count:.15g}") * Fraction(str(price))
            cash -= amount + rate * abs(amount) + fixed * (count != 0)
        return cash


def closest_trades(account: Account, targets: Floats) -> tuple[Floats, float]:
    """Shares to buy (or, negative, to sell), and how much nearer any others could come.

    It minimises the sum of absolute distances from the targets, plus the fees.
    """
    reserve = 0.0
    for _ in range(5):
        traded, gap = _solved(account, targets, reserve)
        left = float(account.cash_after(traded))
        if left >= 0:
            return traded, gap
        # The solver's tolerance let it overspend by a trace, so hold that much back.
        reserve = 2 * reserve - left + 1e-6
    raise SolverError("No orders were found within the cash. Change the amount slightly.")


def _solved(account: Account, targets: Floats, reserve: float) -> tuple[Floats, float]:
    lot_prices, wanted = account.lots * account.prices, targets - account.shares * account.prices
    most_bought = np.ceil(np.maximum(wanted, 0) / lot_prices)
    most_sold = np.floor(account.shares / account.lots + 1e-9)
    count = len(targets)
    bought = cp.Variable(count, integer=True, bounds=[np.zeros(count), most_bought])
    sold = cp.Variable(count, integer=True, bounds=[np.zeros(count), most_sold])
    ordered = cp.Variable(count, boolean=True)
    spent = cp.multiply(lot_prices, bought - sold)
    fees = account.fee_rate * lot_prices @ (bought + sold) + account.fixed_fee * cp.sum(ordered)
    problem = cp.Problem(
        cp.Minimize(cp.norm1(spent - wanted) + fees),
        [
            cp.sum(spent) + fees <= account.cash - reserve,
            bought <= cp.multiply(most_bought, ordered),
            sold <= cp.multiply(most_sold, ordered),
        ],
    )
    data, chain, inverse = problem.get_problem_data(cp.HIGHS, solver_opts={})
    options = {
        "time_limit": TIME_LIMIT_SECONDS,
        "mip_rel_gap": 0.0,
        "mip_abs_gap": CLOSE_ENOUGH / 5,
    }
    raw = chain.solver.solve_via_data(data, False, False, options)
    if raw["info"].primal_solution_status != 2:
        raise SolverError("No orders were found in time. Try fewer assets, or larger lots.")
    problem.unpack(chain.invert(raw, inverse))
    traded = np.round(bought.value - sold.value) * account.lots + 0.0
    distance = np.abs(traded * account.prices - wanted).sum() + account.fees(traded).sum()
    return traded, max(float(distance - raw["info"].mip_dual_bound), 0.0)
