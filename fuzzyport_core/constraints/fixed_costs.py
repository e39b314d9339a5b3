"""A budget for what each held asset costs, whatever its weight."""

import math
from collections.abc import Iterator
from typing import Self

from pydantic import Field

from fuzzyport_core._record import Number
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.constraints.base import Rule, a_tenth_looser, plain
from fuzzyport_core.constraints.keys import ConstraintKeys
from fuzzyport_core.constraints.notation import (
    HELD,
)
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.criteria.notation import Statement, Symbol, figure
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.universe import Universe


class FixedCosts(Rule):
    rank = 50
    fields = {"fixed_cost_budget": (Number | None, Field(None, ge=0))}
    on_holdings = True

    @classmethod
    def given(cls, universe: Universe, constraints: ConstraintKeys) -> Iterator[Self]:
        if constraints.fixed_cost_budget is not None:
            yield cls(universe, constraints.fixed_cost_budget, ("fixed_cost_budget",), -1)

    @property
    def name(self) -> str:
        return "the fixed-cost budget"

    def show(self, value: float) -> str:
        return plain(value)

    def restrict(self, allowed: Restrictions) -> None:
        assert self.value is not None
        allowed.costs, allowed.budget = self._costs, self.value

    def statement(self, allowed: Restrictions) -> Statement:
        assert self.value is not None
        costs = Symbol("K_i", "the fixed cost of holding the asset", ("Fixed cost", self._costs))
        return Statement(rf"\sum_i K_i y_i \le {figure(self.value)}", [costs, HELD])

    def breach(self, x: Floats, exempt: Mask) -> str | None:
        assert self.value is not None
        spent = self._costs[x > 0].sum()
        return f"over {self}, with {plain(spent)}" if spent > self.value * (1 + 1e-12) else None

    def binding(self, x: Floats, allowed: Restrictions) -> bool:
        spare = allowed.budget - allowed.costs[x > 0].sum()
        return bool(spare < allowed.costs[x <= 0].min(initial=math.inf) < math.inf)

    @property
    def loosest(self) -> float:
        return float(self._costs.sum())

    @property
    def loosened(self) -> float:
        return a_tenth_looser(self)

    @property
    def _costs(self) -> Floats:
        costs = estimates.column(self.universe, "fixed_cost")
        if (costs < 0).any():
            asset = self.universe.names[int(costs.argmin())]
            raise InputError(f"The fixed cost of {asset} is negative. Correct it.")
        return costs
