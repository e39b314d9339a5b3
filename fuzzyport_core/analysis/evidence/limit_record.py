"""How often the goals' limits, the groups and the bounds held in a backtest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fuzzyport_core.analysis.evidence.holdout import measured
from fuzzyport_core.constraints.bounds import Bound
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.constraints import Group
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import LimitResult
from fuzzyport_core.notes import Note, evidence
from fuzzyport_core.solving.standing import limit_of


@dataclass(frozen=True)
class LimitRecord:
    """How a group or a bound fared in the periods after each rebalance."""

    #: With the figure that came nearest to breaking it, or broke it most.
    worst: LimitResult
    #: Per window, whether it held. None where it was not tested.
    windows: tuple[bool | None, ...]

    @property
    def held(self) -> float | None:
        return share_held(self.windows)

    def to_dict(self) -> dict[str, Any]:
        written = self.worst.to_dict()
        return {"worst": written.pop("value"), "held": self.held, **written}


def share_held(windows: Sequence[bool | None]) -> float | None:
    """Of all the windows, so that an untested one never counts as held. None if none was tested."""
    return None if set(windows) == {None} else windows.count(True) / len(windows)


def record_of(figures: Sequence[LimitResult | None]) -> LimitRecord | None:
    def excess(limit: LimitResult) -> float:
        ends = ((limit.max, 1), (limit.min, -1))
        past = (sign * (limit.value - end) for end, sign in ends if end is not None)
        return max(past, default=float(not limit.held))

    worst = max(filter(None, figures), key=excess, default=None)
    held = tuple(each.held if each else None for each in figures)
    return LimitRecord(worst, held) if worst else None


def findings(
    goals: Sequence[Sequence[bool | None]],
    limits: Sequence[LimitRecord | None],
    problem: Problem,
    windows: int,
) -> Iterator[Note]:
    """Each bound that failed in a window, and each limit that some window did not test."""
    rules: list[Group | Bound] = [*problem.constraints.groups, *problem.constraints.bounds]
    untested = {
        goal.title: held.count(None) for goal, held in zip(problem.goals, goals, strict=True)
    }
    for rule, record in zip(rules, limits, strict=True):
        label = limit_of(rule, 0.0).label
        count = record.windows.count(None) if record else windows
        untested[label] = max(count, untested.get(label, 0))
        if record and isinstance(rule, Bound) and False in record.windows:
            yield evidence.bound_broken(
                label, record.worst.ends, record.windows, record.worst.shown
            )
    criteria = [each.criterion for each in (*problem.goals, *problem.constraints.bounds)]
    yearly = {criterion.title for criterion in criteria if criterion.spans_a_year}
    for label, count in untested.items():
        if count:
            yield evidence.not_tested(label, count, windows, label in yearly)


def over_the_whole_track(
    problem: Problem, universe: Universe, earned: pd.DataFrame
) -> Iterator[Note]:
    """The track can fail a limit that no window does, and can test a year where no window can."""
    per_year = universe.periods_per_year
    whole = Universe(pd.DataFrame(index=["portfolio"]), earned[["portfolio"]], per_year)
    yearly = [
        Bound(criterion=goal.criterion, **{"min" if goal.sign > 0 else "max": goal.limit})
        for goal in problem.goals
        if goal.criterion.spans_a_year and isinstance(goal.limit, float)
    ]
    for bound in (*yearly, *problem.constraints.bounds):
        criterion = bound.criterion
        if not (criterion.of_returns_alone or criterion.spans_a_year) or len(earned) < 2:
            continue
        if (figure := measured(criterion, whole, whole, np.ones(1))) is None:
            continue
        overall = limit_of(bound, figure, criterion.formula(universe).scale)
        if not overall.held:
            yield evidence.track_broke(overall.label, overall.shown, overall.ends)
        elif criterion.spans_a_year and len(earned) >= round(per_year):
            yield evidence.track_kept(overall.label, overall.shown, overall.ends)
