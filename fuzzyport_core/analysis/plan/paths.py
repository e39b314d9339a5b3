"""A plan, followed through many runs of years."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.analysis.plan.plan import Plan

#: A sum that a certain rate pays exactly must not be missed by rounding.
ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Paths:
    """One figure for each run, in today's money."""

    #: The last sum, or -1 if the money ran out.
    ends: Floats
    #: The first year that could not be paid for. Infinite if there was none.
    short_in: Floats
    #: The most that could have been spent each year. Below zero if even none was too much.
    capacities: Floats
    fees: Floats

    @property
    def lasting(self) -> float:
        return float(np.isinf(self.short_in).mean())

    def lasting_with(self, spending: float) -> float:
        return float(np.mean(self.capacities >= spending * (1 - ROUNDING)))

    def reaching(self, target: float) -> float:
        return float(np.mean(self.ends >= max(target, 0) * (1 - ROUNDING)))

    def most_spending(self, chance: float) -> float:
        return max(_met_by(self.capacities, chance), 0.0)

    def lasts_until(self, chance: float) -> int | None:
        """With this chance, the money does not run out before that year. None if it lasts."""
        year = _met_by(self.short_in, chance)
        return None if math.isinf(year) else int(year)


def followed(
    amount: float, plan: Plan, growths: Iterable[Floats], flows: Floats
) -> tuple[Paths, list[Floats]]:
    """The runs, and their money at each year's end.

    `growths` has each year's growth after inflation, and `flows` all but the spending, by year.
    """
    money = unspent = np.asarray(amount, dtype=float)
    unit_spent = fees = np.zeros(1)
    short_in = capacities = np.full(1, np.inf)
    slack, rows = ROUNDING * (np.abs(flows).max() + plan.yearly_spending), []
    for year, (growth, flow, spends) in enumerate(
        zip(growths, flows, plan.spending_years, strict=True), 1
    ):
        kept, fees = growth * (1 - plan.fee), fees + plan.fee * growth * money
        money = money * kept + (flow - spends * plan.yearly_spending)
        short_in = np.minimum(short_in, np.where(money < -slack, year, np.inf))
        rows.append(money := np.maximum(money, 0.0))
        # The money is linear in the spending, so each run's most needs no search.
        unspent, unit_spent = unspent * kept + flow, unit_spent * kept + spends
        most = unspent / unit_spent if spends else np.where(unspent < -slack, -1, np.inf)
        capacities = np.minimum(capacities, most)
    return Paths(np.where(np.isinf(short_in), money, -1.0), short_in, capacities, fees), rows


def _met_by(figures: Floats, chance: float) -> float:
    """The largest figure that this share of the runs reaches."""
    place = len(figures) - math.ceil(chance * len(figures) - 1e-9)
    return float(np.partition(figures, place)[place])
