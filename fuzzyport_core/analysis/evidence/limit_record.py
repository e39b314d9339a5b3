"""How often the groups and the bounds held in a backtest."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fuzzyport_core._text import lowered
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import LimitResult
from fuzzyport_core.solving.standing import limit_of


@dataclass(frozen=True)
class LimitRecord:
    """How a group or a bound fared in the periods after each rebalance."""

    #: With the figure that came nearest to breaking it, or broke it most.
    worst: LimitResult
    #: The share of the periods in which it held.
    held: float

    def to_dict(self) -> dict[str, Any]:
        written = self.worst.to_dict()
        return {"worst": written.pop("value"), "held": self.held, **written}


def record_of(figures: list[LimitResult]) -> LimitRecord | None:
    def excess(limit: LimitResult) -> float:
        ends = ((limit.max, 1), (limit.min, -1))
        past = (sign * (limit.value - end) for end, sign in ends if end is not None)
        return max(past, default=float(not limit.held))

    if not figures:
        return None
    return LimitRecord(max(figures, key=excess), float(np.mean([each.held for each in figures])))


def broken_bounds(
    limits: tuple[LimitRecord | None, ...],
    problem: Problem,
    universe: Universe,
    earned: pd.DataFrame,
) -> list[str]:
    """Each bound that failed in a period, or that the whole track fails though no period does."""
    notes = []
    bounds = problem.constraints.bounds
    for each in filter(None, limits[len(limits) - len(bounds) :]):
        if each.held < 1:
            notes.append(
                f"The bound on {lowered(each.worst.label)} ({each.worst.ends}) held in "
                f"{each.held:.0%} of the periods. At worst it was {each.worst.shown}."
            )
    whole = Universe(
        pd.DataFrame(index=["portfolio"]), earned[["portfolio"]], universe.periods_per_year
    )
    for bound in (each for each in bounds if each.criterion.of_returns_alone and len(earned) > 1):
        try:
            figure = bound.criterion.delivered(whole, whole, np.ones(1))
        except InputError:
            continue
        overall = limit_of(bound, figure, bound.criterion.formula(universe).scale)
        if not overall.held:
            notes.append(
                f"Over the whole backtest, {lowered(overall.label)} was {overall.shown}, which "
                f"breaks its bound ({overall.ends})."
            )
    return notes
