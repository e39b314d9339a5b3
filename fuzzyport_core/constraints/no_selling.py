"""Only the cash is invested."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Self

import numpy as np
from pydantic import Field

from fuzzyport_core._record import Flag
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.constraints.base import TIGHT, Rule
from fuzzyport_core.constraints.keep import Keep
from fuzzyport_core.constraints.keys import ConstraintKeys
from fuzzyport_core.constraints.notation import (
    positions,
)
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.criteria.notation import Statement
from fuzzyport_core.errors import InfeasibleError
from fuzzyport_core.market.today import has_today, position_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import Note, solver


class NoSelling(Rule):
    rank = 80
    fields = {"no_selling": (Flag, Field(False, exclude_if=lambda on: not on))}
    bounds_weights = True
    hindsight = Keep.hindsight

    @classmethod
    def given(cls, universe: Universe, constraints: ConstraintKeys) -> Iterator[Self]:
        if not constraints.no_selling:
            return
        if position_weights(universe, "Not selling").sum() > 1 + 1e-10:
            raise InfeasibleError(
                "The cash, less any reserve, is below zero, which only a sale can mend. Allow "
                "selling, or lower the reserve."
            )
        yield cls(universe)

    @property
    def name(self) -> str:
        return "the rule not to sell"

    def restrict(self, allowed: Restrictions) -> None:
        allowed.unsold[:] = True
        allowed.staying = np.maximum(allowed.staying, allowed.today)

    def statement(self, allowed: Restrictions) -> Statement:
        return Statement(r"x_i \ge p_i", [positions(allowed)])

    def binding(self, x: Floats, allowed: Restrictions) -> Mask:
        return np.asarray((allowed.today > 0) & (x < allowed.today + TIGHT))

    def remark(self, x: Floats, allowed: Restrictions) -> Note | None:
        above = list(self.universe.names[x > allowed.caps + 1e-9])
        return solver.unsold_above_cap(above) if above else None

    @classmethod
    def changes(cls, before: Sequence[Self], after: Sequence[Self]) -> list[str]:
        return [] if len(before) == len(after) else ["No selling" if after else "Selling allowed"]

    @classmethod
    def carried_to(
        cls, universe: Universe, constraints: ConstraintKeys, renamed: Mapping[str, str]
    ) -> dict[str, Any]:
        holds = has_today(universe) and universe.ledger and universe.ledger.entries
        return {"no_selling": constraints.no_selling and bool(holds)}
