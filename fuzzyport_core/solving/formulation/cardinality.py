"""The rules on which assets are held at all."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fuzzyport_core._types import DUST, Floats, Mask
from fuzzyport_core.constraints.restrictions import Quota, Restrictions
from fuzzyport_core.solving.formulation.program import Program


@dataclass(frozen=True, eq=False)
class Cardinality:
    fewest: int
    most: int
    #: Each asset's least weight, if it is held.
    least: Floats
    costs: Floats
    budget: float
    quotas: tuple[Quota, ...] = ()

    @classmethod
    def of(cls, allowed: Restrictions) -> Self:
        counts, costs = (allowed.fewest, allowed.most), (allowed.costs, allowed.budget)
        return cls(*counts, allowed.least_if_held, *costs, tuple(allowed.quotas))

    def has_room_for(self, held: Mask) -> bool:
        """Whether these are not too many. They may still be too few."""
        affordable = self.costs[held].sum() <= self.budget * (1 + 1e-12)
        within = all(quota.count(held) <= quota.most for quota in self.quotas)
        return bool(held.sum() <= self.most and affordable and within)

    def may_join(self, held: Mask) -> Mask:
        """The assets that there is still room for beside these."""
        room = self.costs + self.costs[held].sum() <= self.budget * (1 + 1e-12)
        room &= (held.sum() < self.most) & (self.least + self.least[held].sum() <= 1 + 1e-10)
        for quota in self.quotas:
            room &= ~quota.members | (quota.count(held) < quota.most)
        return np.asarray(room)

    def are_enough(self, held: Mask) -> bool:
        enough = all(quota.count(held) >= quota.fewest for quota in self.quotas)
        return bool(held.sum() >= self.fewest and enough)

    def allows(self, held: Mask) -> bool:
        return self.are_enough(held) and self.has_room_for(held)

    def kept_by(self, x: Floats) -> bool:
        held = x >= DUST
        return self.allows(held) and bool((x[held] >= self.least[held] - DUST / 100).all())

    def holding(self, program: Program, held: Mask) -> Program:
        """The program in which exactly these assets are held."""
        lower = np.maximum(program.lower, self.least * held)
        return replace(program, lower=lower, upper=program.upper * held)
