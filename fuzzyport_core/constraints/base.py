"""What every constraint declares. A subclass with a `rank` in this package registers itself."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import pandas as pd

from fuzzyport_core._text import listed, percent, sentence
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.constraints.keys import ConstraintKeys, GroupKeys
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.criteria.base import Unit
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.notation import Statement, Symbol
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import Note

KINDS: list[type["Rule"]] = []
#: A rule is broken by more than this share of its scale. Less is a solver's tolerance.
SLACK = 2e-5
#: A portfolio this near to a rule is up against it.
TIGHT = 1e-6
#: By name, a type and its default or `Field`, as Pydantic's `create_model` takes them.
Fields = Mapping[str, tuple[Any, Any]]


@dataclass(frozen=True, eq=False)
class Rule(ABC):
    """The class is a kind of constraint. An instance is one side of one, on one universe.

    A kind needs `rank`, its fields, `given`, `name` and `restrict`. All else has a default.
    """

    #: Its place among the others, in files and in messages.
    rank: ClassVar[int]
    #: Its keys in the problem file: under `constraints`, and in each group.
    fields: ClassVar[Fields] = {}
    group_fields: ClassVar[Fields] = {}
    #: It decides which assets are held at all, which makes the problem an integer one.
    on_holdings: ClassVar[bool] = False
    #: It only sets the least and greatest weight of single assets.
    bounds_weights: ClassVar[bool] = False
    #: Its value is a count.
    whole: ClassVar[bool] = False
    #: What a test on the past must say of it.
    hindsight: ClassVar[str] = ""
    #: More advice, for when it cannot be kept even by itself.
    hint: ClassVar[str] = ""

    universe: Universe
    #: None where it has no one figure that could be moved.
    value: float | None = None
    #: Where that figure stands in the constraints.
    path: tuple[str | int, ...] = ()
    #: 1 for a least value, -1 for a greatest.
    sign: int = 1

    def __init_subclass__(cls) -> None:
        if "rank" in vars(cls):
            KINDS.append(cls)
            KINDS.sort(key=lambda kind: kind.rank)

    @classmethod
    @abstractmethod
    def given(cls, universe: Universe, constraints: ConstraintKeys) -> Iterator[Self]:
        """The rules of this kind that are in force. Raises `InputError` for one that cannot be."""

    @property
    @abstractmethod
    def name(self) -> str:
        """What a message calls it: 'the cap per asset'."""

    @abstractmethod
    def restrict(self, allowed: Restrictions) -> None: ...

    def statement(self, allowed: Restrictions) -> Statement:
        """What `restrict` asks, in LaTeX. `allowed` is what all the rules come to."""
        meaning = f"the portfolios that keep {self}. No formula is given for it"
        return Statement(r"x \in \Omega", [Symbol(r"\Omega", meaning)])

    def show(self, value: float) -> str:
        return percent(value)

    def __str__(self) -> str:
        return self.name if self.value is None else f"{self.name} ({self.show(self.value)})"

    # How a portfolio stands with it.

    def breach(self, x: Floats, exempt: Mask) -> str | None:
        """How `x` breaks it, to follow 'The portfolio is'. `exempt` assets are held as they are."""
        return None

    def binding(self, x: Floats, allowed: Restrictions) -> Mask | bool:
        """Whether `x` is up against it, or for which assets."""
        return False

    def remark(self, x: Floats, allowed: Restrictions) -> Note | None:
        """A note for a solution."""
        return None

    # Its remedy in a conflict.

    @property
    def formula(self) -> Formula | None:
        """What its value limits. With one, a solve finds how far it must move. Else, bisection."""
        return None

    @property
    def loosest(self) -> float:
        """The value at which it forbids nothing."""
        return 0.0 if self.sign > 0 else 1.0

    @property
    def loosened(self) -> float | None:
        """A value that is one step looser, to offer where it is in the way."""
        if self.value is None:
            return None
        return round(min(max(self.value - 0.05 * self.sign, 0), 1), 6)

    # Its words in reports and rounds.

    @classmethod
    def group_terms(cls, group: GroupKeys) -> list[str]:
        """What its keys ask of a group: 'at most 2 holdings'."""
        return []

    @classmethod
    def wishes(cls, rules: Sequence[Self]) -> list[str]:
        """As the investor would say them. Groups and bounds have their own lines."""
        return [sentence(str(rule)) for rule in rules if not rule.in_list]

    @classmethod
    def report_rows(
        cls, rules: Sequence[Self], portfolios: Sequence[pd.Series], allowed: Restrictions
    ) -> list[list[str]]:
        """For the table of limits: what is limited, what is allowed, and a figure per portfolio."""
        return []

    @classmethod
    def changes(cls, before: Sequence[Self], after: Sequence[Self]) -> list[str]:
        old, new = (
            {r.name.removeprefix("the "): r.show(r.value) for r in rules if r.value is not None}
            for rules in (before, after)
        )
        return [
            sentence(f"{name} {old.get(name, 'none')} → {new.get(name, 'none')}")
            for name in old | new
            if old.get(name) != new.get(name)
        ]

    @property
    def in_list(self) -> bool:
        """Whether it belongs to a group or a bound."""
        return any(isinstance(step, int) for step in self.path)

    # Following the data.

    @classmethod
    def carried_to(
        cls, universe: Universe, constraints: ConstraintKeys, renamed: Mapping[str, str]
    ) -> dict[str, Any]:
        """The changes to its fields that let it apply to other data."""
        return {}


def plain(value: float) -> str:
    return f"{value:,.6g}"


def against(value: float, limit: float, unit: Unit) -> str:
    """With enough digits to tell the two apart."""
    first, second = unit.show(value), unit.show(limit)
    if first == second:
        first, second = (f"{unit.factor * each:.7g}{unit.symbol}" for each in (value, limit))
    return f"{first} against {second}"


def for_assets(universe: Universe, assets: Mask, figures: Iterable[str]) -> str:
    """'for A (12%) and B (7%)', with one figure for each of the assets."""
    named = zip(universe.names[assets], figures, strict=True)
    return f"for {listed((f'{name} ({figure})' for name, figure in named), 4)}"


def a_tenth_looser(rule: Rule) -> float:
    """For a value that is no weight."""
    assert rule.value is not None
    step = 0.1 * (abs(rule.value) or (rule.formula.scale if rule.formula else 1.0))
    return round(rule.value - rule.sign * step, 1 - math.floor(math.log10(step)))
