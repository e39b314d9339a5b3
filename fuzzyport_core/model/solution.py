"""A solved portfolio."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

import pandas as pd

from fuzzyport_core._text import counted
from fuzzyport_core.constraints.base import SLACK
from fuzzyport_core.constraints.inside_funds import WITH_FUNDS
from fuzzyport_core.criteria.base import Unit
from fuzzyport_core.forecast.outlook import Outlook
from fuzzyport_core.market.inside.exposure import Exposure
from fuzzyport_core.model.goal import Goal, Level, Levels
from fuzzyport_core.notes import Note, Noted

Status = Literal["optimal", "local", "time_limit", "limits_unreachable"]
#: A row per goal, with every goal's value at that goal's best portfolio.
Payoff = tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class GoalResult:
    goal: Goal
    value: float
    levels: Levels
    #: Companion figures by label, such as the effective number of holdings.
    details: dict[str, float] = field(default_factory=dict)
    #: The account's, for a value that is money.
    currency: str | None = None

    @property
    def unit(self) -> Unit:
        return self.goal.criterion.unit.of(self.currency)

    @property
    def criterion(self) -> str:
        return self.goal.criterion.name

    @property
    def aspiration(self) -> Level:
        return self.levels.aspiration

    @property
    def limit(self) -> Level:
        return self.levels.limit

    @property
    def satisfaction(self) -> float:
        return self.levels.satisfaction(self.value)

    def to_dict(self) -> dict[str, Any]:
        def plain(level: Level) -> float | list[float]:
            return list(level) if isinstance(level, tuple) else level

        return {
            "criterion": self.criterion,
            "label": self.goal.title,
            "sense": self.goal.direction,
            "value": self.value,
            "aspiration": plain(self.aspiration),
            "limit": plain(self.limit),
            **({"curve": self.goal.curve.to_dict()} if self.goal.curve else {}),
            "satisfaction": self.satisfaction,
            "details": dict(self.details),
        }


@dataclass(frozen=True)
class LimitResult:
    """A group or a bound, with the figure that a portfolio achieves."""

    label: str
    value: float
    min: float | None
    max: float | None
    unit: Unit
    held: bool
    #: A group's other keys. Where they limit how many are held, also that number, as `assets`.
    counts: dict[str, float] = field(default_factory=dict)
    #: Those keys in words.
    terms: tuple[str, ...] = ()
    #: For a limit on a sector that leaves out what funds hold of it, the figure with that.
    with_funds: float | None = None

    @property
    def passed_by_funds(self) -> bool:
        """Whether it is kept only because it does not count funds."""
        most = self.max
        return self.held and most is not None and (self.with_funds or 0) > most + SLACK

    @property
    def shown(self) -> str:
        held = self.counts.get("assets")
        number = "" if held is None else f" in {counted(int(held), 'holding')}"
        both = (
            "" if self.with_funds is None else f" ({self.unit.show(self.with_funds)} {WITH_FUNDS})"
        )
        return self.unit.show(self.value) + number + both

    @property
    def ends(self) -> str:
        given = (("at least", self.min), ("at most", self.max))
        words = [f"{word} {self.unit.show(end)}" for word, end in given if end is not None]
        return ", ".join([*words, *self.terms])

    def to_dict(self) -> dict[str, Any]:
        return {
            "label": self.label,
            "value": self.value,
            "min": self.min,
            "max": self.max,
            **self.counts,
            **({} if self.with_funds is None else {"with_funds": self.with_funds}),
        }


@dataclass(frozen=True)
class GoalToday:
    value: float
    satisfaction: float


@dataclass(frozen=True, eq=False)
class Today:
    """The money to allocate as it is held now, judged at the solution's levels."""

    #: Uninvested cash is `Cash`.
    weights: pd.Series
    score: float
    goals: tuple[GoalToday, ...]
    limits: tuple[LimitResult, ...]
    #: The constraints that it breaks, in words.
    broken: tuple[str, ...]
    exposure: Exposure

    def to_dict(self) -> dict[str, Any]:
        return {
            "weights": self.weights.to_dict(),
            "score": self.score,
            "goals": [asdict(goal) for goal in self.goals],
            "limits": [limit.to_dict() for limit in self.limits],
            "broken": list(self.broken),
            "exposure": self.exposure.to_dict(),
        }


@dataclass(frozen=True)
class Change:
    """What it takes to get from today's portfolio to the solution, in the account's currency."""

    sold: float
    #: The criterion's value, which takes no credit for losses. None without rates.
    tax: float | None
    #: What the goals could score, whatever the change cost.
    best_score: float


@dataclass(frozen=True, eq=False)
class Solution(Noted):
    """What `solve` gives. Values, satisfactions and the score all come from the final weights.

    weights: a Series by asset, which adds up to 1.
    goals: each with its `value`, in the criterion's unit, and its `satisfaction`, from 0 to 1.
    score, status, gap: the method's score, whether it is proven best, and how much it may lack.
    limits, today, change: the groups and bounds, the account as it is, and what changing it takes.
    exposure: the `mix`, and the shares by `sector` and by `company`, with funds counted.
    notes: sentences about the data and the answer. Read them.

    >>> round(float(solution.weights.sum()), 6)
    1.0
    """

    status: Status
    score: float
    #: How much better the score could be at most, or None where that is not known.
    gap: float | None
    engine: str
    weights: pd.Series
    goals: tuple[GoalResult, ...]
    facts: tuple[Note, ...] = ()
    #: One per group, and then one per bound.
    limits: tuple[LimitResult, ...] = ()
    today: Today | None = None
    #: With an account, the value of each position that is left alone. None where it is not known.
    outside: dict[str, float | None] | None = None

    outlook: Outlook = field(default_factory=Outlook)
    #: Where automatic levels come from it.
    payoff: Payoff | None = None
    #: A first answer, which a longer search may prove or better.
    awaits_proof: bool = False
    #: Set only where the weights are the smallest change. `gap` is then of this score.
    best_score: float | None = None
    change: Change | None = None
    exposure: Exposure | None = None

    @property
    def levels(self) -> tuple[Levels, ...]:
        return tuple(result.levels for result in self.goals)

    def to_dict(self) -> dict[str, Any]:
        """The result as `fuzzyport solve --format json` prints it.

        >>> solution.to_dict()["goals"][0]["criterion"]
        'return'
        """
        account: dict[str, Any] = {} if self.outside is None else {"outside": dict(self.outside)}
        return {
            "status": self.status,
            "score": self.score,
            "gap": self.gap,
            "engine": self.engine,
            "weights": dict(zip(self.weights.index, self.weights.tolist(), strict=True)),
            "goals": [goal.to_dict() for goal in self.goals],
            "limits": [limit.to_dict() for limit in self.limits],
            **({"exposure": self.exposure.to_dict()} if self.exposure else {}),
            **({"today": self.today.to_dict()} if self.today else {}),
            **({"change": asdict(self.change)} if self.change else {}),
            **account,
            **({"payoff": [list(row) for row in self.payoff]} if self.payoff else {}),
            **({} if self.outlook.expected is None else {"outlook": self.outlook.to_dict()}),
            "notes": list(self.notes),
        }
