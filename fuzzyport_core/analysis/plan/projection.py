"""What the money may come to."""

from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats
from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.analysis.plan.plan import Plan
from fuzzyport_core.analysis.plan.years import possible_years
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution

PATHS = 20_000
PERCENTILES = (5, 25, 50, 75, 95)


@dataclass(frozen=True, eq=False)
class Projection:
    #: In today's money, with a row per year from 0 and a column per percentile.
    percentiles: pd.DataFrame
    #: Of ending at or above the target or, without one, of the money lasting.
    chance: float
    #: The share of paths on which every withdrawal could be paid.
    lasting: float
    #: Each path's last sum, or -1 if it ran out.
    _ends: Floats

    def chance_of(self, target: float) -> float:
        return _reaching(self._ends, target)


def project(
    universe: Universe,
    problem: Problem,
    solution: Solution,
    *,
    amount: float,
    years: int,
    yearly_saving: float = 0,
    target: float | None = None,
    inflation: float = 0,
    seed: int = 0,
) -> Projection:
    """The money in the solution's portfolio, rebalanced yearly, under the problem's forecast.

    Savings go in at each year's end and rise with inflation. A withdrawal is a negative saving.
    """
    amount, saving = _number(amount, "amount"), _number(yearly_saving, "yearly saving")
    target = None if target is None else _number(target, "target")
    if not _number(years, "number of years").is_integer():
        raise InputError(f"A plan runs for whole years, not {years}.")
    if not _number(seed, "seed").is_integer() or seed < 0:
        raise InputError(f"The seed is {seed}. Give a whole number from 0.")
    plan = Plan.from_dict(
        {"years": int(years), "yearly_saving": saving, "inflation": _number(inflation, "inflation")}
    )
    ordered = problem.applied_to(universe).by_name
    if set(solution.weights.index) != set(ordered.names):
        raise InputError(
            "The solution is for other assets. Give the universe that it was solved on."
        )
    x = solution.weights[ordered.names].to_numpy()
    return projection_of(ordered, x, amount, plan, target, int(seed))


def projection_of(
    universe: Universe,
    x: Floats,
    amount: float,
    plan: Plan,
    target: float | None = None,
    seed: int = 0,
) -> Projection:
    """With one seed, every portfolio meets the same years, so that their difference is no luck."""
    if amount < 0:
        raise InputError(f"The amount is {amount:,.2f}. A plan starts from zero or more.")
    stitching, dealing = np.random.default_rng(seed).spawn(2)
    years, volatility = possible_years(universe, x, PATHS, stitching)
    # If the forecast is wrong, it is wrong in every year of a path.
    error = np.exp(estimates.doubts(universe)[1] * volatility * dealing.standard_normal(PATHS))
    real = error / (1 + plan.inflation)
    money, lasted = np.full(PATHS, amount), np.ones(PATHS, dtype=bool)
    rows = [np.full(len(PERCENTILES), amount)]
    for _ in range(plan.years):
        money = money * dealing.permutation(years) * real + plan.yearly_saving
        lasted &= money >= -1e-9 * abs(plan.yearly_saving)
        money = np.maximum(money, 0.0)
        rows.append(np.percentile(money, PERCENTILES))
    table = pd.DataFrame(rows, columns=list(PERCENTILES)).rename_axis("year")
    ends, lasting = np.where(lasted, money, -1.0), float(lasted.mean())
    return Projection(table, lasting if target is None else _reaching(ends, target), lasting, ends)


def _reaching(ends: Floats, target: float) -> float:
    # A sum that a certain rate reaches exactly must not be missed by rounding.
    return float(np.mean(ends >= max(target, 0) * (1 - 1e-9)))


def _number(given: object, name: str) -> float:
    if isinstance(given, bool) or not isinstance(given, Real) or not abs(float(given)) < MOST_MONEY:
        raise InputError(f"The {name} is {given!r:.60}. Give an ordinary number.")
    return float(given)
