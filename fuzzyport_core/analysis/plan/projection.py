"""What the money may come to, and how much of it can be spent."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats
from fuzzyport_core.analysis.plan import given
from fuzzyport_core.analysis.plan.paths import Paths, followed
from fuzzyport_core.analysis.plan.plan import Plan
from fuzzyport_core.analysis.plan.years import runs_of_years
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
    paths: Paths

    @property
    def lasting(self) -> float:
        """The share of paths on which every withdrawal could be paid."""
        return self.paths.lasting

    def chance_of(self, target: float) -> float:
        return self.paths.reaching(target)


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
    flows: given.Flows = (),
    fee: float = 0,
) -> Projection:
    """Simulate the money in `solution`, rebalanced yearly, under the forecast of `problem`.

    universe: the one that was solved on.
    amount, years: the starting sum, and the length of the plan. All sums are in today's money.
    yearly_saving: added each year, after its return and its fee. A withdrawal is negative.
    flows: further streams, such as {"amount": -60000, "first": 5, "last": 34, "indexed": True}.
    target: the sum to end with.
    inflation, fee: yearly fractions.
    seed: of the random paths.

    Gives `percentiles` (a row per year from 0; columns 5, 25, 50, 75 and 95), and the `chance` of
    ending at or above the target or, without one, of the money lasting.

    >>> project(universe, problem, solution, amount=100_000, years=10).percentiles.shape
    (11, 5)
    """
    plan = given.plan_of(years, flows, yearly_saving=yearly_saving, inflation=inflation, fee=fee)
    target = None if target is None else given.number(target, "target")
    ordered = problem.applied_to(universe).by_name
    x = given.weights_of(ordered, solution)
    return projection_of(ordered, x, amount, plan, target, given.whole(seed, "seed", 0))


def sustainable_spending(
    universe: Universe,
    problem: Problem,
    solution: Solution,
    *,
    amount: float,
    years: int,
    first: int = 1,
    chance: float = 0.85,
    flows: given.Flows = (),
    fee: float = 0,
    inflation: float = 0,
    seed: int = 0,
) -> float:
    """The largest yearly withdrawal that lasts, in today's money. It is 0 if none does.

    first, chance: the year of the first withdrawal, from 1, and how sure it must be, as a fraction.
    universe, problem, solution, amount, years, flows, fee, inflation, seed: as in `project`.

    >>> sustainable_spending(universe, problem, solution, amount=500_000, years=30) > 15_000
    True
    """
    plan = given.plan_of(years, flows, first, chance=chance, inflation=inflation, fee=fee)
    ordered = problem.applied_to(universe).by_name
    x, seed = given.weights_of(ordered, solution), given.whole(seed, "seed", 0)
    return _simulated(ordered, x, amount, plan, seed)[0].most_spending(plan.chance)


def after_tax(amount: float, solution: Solution) -> float:
    """What a proposal's plan starts from, once the tax on getting there is paid."""
    return max(amount - ((solution.change and solution.change.tax) or 0.0), 0.0)


def projection_of(
    universe: Universe,
    x: Floats,
    amount: float,
    plan: Plan,
    target: float | None = None,
    seed: int = 0,
) -> Projection:
    """With one seed, every portfolio meets the same years, so that their difference is no luck."""
    paths, rows = _simulated(universe, x, amount, plan, seed)
    # Sorting is several times quicker than NumPy's percentiles.
    places, ranks = np.array(PERCENTILES) / 100 * (PATHS - 1), np.arange(float(PATHS))
    table = pd.DataFrame(
        [
            np.full(len(places), float(amount)),
            *(np.interp(places, ranks, np.sort(money)) for money in rows),
        ],
        columns=list(PERCENTILES),
    )
    chance = paths.lasting if target is None else paths.reaching(target)
    return Projection(table.rename_axis("year"), chance, paths)


def _simulated(
    universe: Universe, x: Floats, amount: float, plan: Plan, seed: int
) -> tuple[Paths, list[Floats]]:
    amount, years = given.starting_sum(amount), runs_of_years(universe, x, PATHS, plan.years, seed)
    real = (growth / (1 + plan.inflation) for growth in years)
    return followed(amount, plan, real, plan.net_flows(0.0))
