"""What every criterion declares. Defining a subclass in this package registers it."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, model_serializer, model_validator

from fuzzyport_core._record import Record
from fuzzyport_core._text import lowered, unknown
from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.notation import Statement, Symbol
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import Note, measures

Sense = Literal["max", "min", "about"]
CRITERIA: dict[str, type["Criterion"]] = {}


class Question(Enum):
    """What a criterion answers. Lists are grouped by it, in this order."""

    GAIN = "What will it earn?"
    LOSS = "What could I lose?"
    SWINGS = "How bumpy is it?"
    SPREAD = "Is it well spread?"
    LIKENESS = "How far does it stray?"
    OTHER = "What else matters?"


@dataclass(frozen=True)
class Unit:
    """How a figure is shown: `factor` times the value, then the symbol and the period."""

    factor: float = 1.0
    symbol: str = ""
    #: "year", "period" for one row of the data, or "" for none.
    per: str = ""
    #: For a figure that says nothing by itself: how to read its scale, and what a value means.
    scale: str = ""
    meaning: Callable[[float], str] | None = None
    #: A sum in the account's currency.
    money: bool = False

    def of(self, currency: str | None) -> Self:
        """Money in this currency, where it is known. Any other unit stays as it is."""
        return replace(self, symbol=currency, scale="") if self.money and currency else self

    def period(self, row: str) -> str:
        return f"a {row if self.per == 'period' else self.per}" if self.per else ""

    def caption(self, row: str) -> str:
        """'% a year', for an axis or a control."""
        return self.scale or f"{self.symbol} {self.period(row)}".strip()

    def brief(self, value: float, period: str | None = None) -> str:
        """For a headline, where a second decimal would claim too much."""
        if self.meaning:
            return self.meaning(value)
        shown = self.show(value, period)
        whole = self.symbol == "%" and 3 <= abs(self.factor * value) < 10
        return f"{self.factor * value:.1f}%{shown.partition('%')[2]}" if whole else shown

    def show(self, value: float, row: str | None = None) -> str:
        """'12.3%', or '12.3% a year' if told what a row spans."""
        shown = self.factor * value
        if self.symbol == "%":
            places = 2 if abs(shown) < 10 else 1
            digits = f"{round(shown, places) + 0.0:.{places}f}%"
        elif self.money and abs(shown) < 1e15:
            digits = f"{shown:z,.0f} {self.symbol}".strip()
        else:
            digits = (
                f"{shown:,.0f}"
                if 1e4 <= abs(shown) < 1e15
                else f"{shown + 0.0:.{3 + (abs(shown) >= 10)}g}"
            )
            digits = f"{digits} {self.symbol}".strip()
        if row is not None and self.meaning:
            return f"{digits} ({self.meaning(value)})"
        return digits if row is None else f"{digits} {self.period(row)}".strip()


PLAIN = Unit()
MONEY = Unit(scale="money", money=True)
PERCENT = Unit(100, "%")
PERCENT_A_YEAR = Unit(100, "%", "year")
PERCENT_A_PERIOD = Unit(100, "%", "period")


def squared(root: str) -> Unit:
    """For a variance, which is easier to read as its root."""
    return Unit(
        scale=f"{root}, squared",
        meaning=lambda value: f"{root} {PERCENT.show(max(value, 0) ** 0.5)} a year",
    )


def probability_option(default: float, title: str, description: str) -> Any:
    """An option strictly between 0 and 1, which the dashboard shows as a percent slider."""
    return Field(
        default,
        gt=0,
        lt=1,
        title=title,
        description=description,
        json_schema_extra={"percent": True},
    )


class Criterion(Record):
    """Something to measure about a portfolio. Its fields are its options."""

    name: ClassVar[str]
    label: ClassVar[str]
    description: ClassVar[str]
    unit: ClassVar[Unit] = PLAIN
    sense: ClassVar[Sense | None]
    question: ClassVar[Question] = Question.OTHER
    #: It comes first among those that answer its question.
    everyday: ClassVar[bool] = False
    suits_scipy: ClassVar[bool] = False
    #: It can be measured on a portfolio's returns, without knowing its weights.
    of_returns_alone: ClassVar[bool] = False
    #: It is a loss over a year, so a shorter period can break a limit on it but not confirm one.
    spans_a_year: ClassVar[bool] = False
    #: Whether it follows the forecast, describes the history, or neither.
    tense: ClassVar[Literal["ahead", "past"] | None] = None
    #: What a test on the past must say of it.
    hindsight: ClassVar[str] = ""

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        if "name" in vars(cls):
            CRITERIA[cls.name] = cls

    @abstractmethod
    def build(self, universe: Universe) -> Formula:
        """The formula on this data. Raises `InputError` if the data lacks something."""

    def statement(self, universe: Universe) -> Statement:
        """What `build` computes, in LaTeX, with its options in figures."""
        return Statement("F(x)", [Symbol("F", f"no formula is given for it. {self.description}")])

    def formula(self, universe: Universe) -> Formula:
        def built() -> Formula:
            formula = self.build(universe)
            formula.suits_scipy = self.suits_scipy
            return formula

        return universe.memo.get(self, built)

    @property
    def title(self) -> str:
        """The label, with whatever options tell it from its siblings."""
        return self.label

    def phrase(self, figure: str, expected: bool) -> str:
        """The figure in a sentence. `expected` says that it rests on more than the history."""
        past = self.tense == "past" or (self.tense == "ahead" and not expected)
        return f"{lowered(self.title)} {figure}{' in the past' if past else ''}"

    def caption(self, row: str, expected: bool, currency: str | None = None) -> str:
        """Its unit for a card or an axis, and whether it looks ahead or back."""
        ahead = self.tense == "ahead" and expected
        when = "" if self.tense is None else "expected" if ahead else "in the past"
        return ", ".join(filter(None, [self.unit.of(currency).caption(row), when]))

    def realised(self, fitted: Universe, later: Universe, x: Floats) -> float:
        """What to set against the value as a promise for the year `later`."""
        return self.delivered(fitted, later, x)

    def details(self, universe: Universe, x: Floats) -> dict[str, float]:
        """Figures to show beside the value, by label."""
        return {}

    def with_idle_cash(self, universe: Universe, x: Floats) -> float:
        """The value for weights that add up to less than 1, the rest being cash."""
        return self.formula(universe).value(x)

    def delivered(self, fitted: Universe, later: Universe, x: Floats) -> float:
        """What the period `later` made of a value estimated on `fitted`, at constant weights.

        Raises `InputError` if the data cannot tell.
        """
        return self.with_idle_cash(later, x)

    @classmethod
    def first_options(cls, universe: Universe) -> dict[str, Any]:
        """Where the defaults would not do on this data, the options that a new goal starts with."""
        return {}

    @classmethod
    def marked(cls, option: str, mark: str) -> bool:
        """Whether an option is a 'percent', a 'column', or 'advanced'."""
        marks = cls.model_fields[option].json_schema_extra
        return isinstance(marks, dict) and bool(marks.get(mark))

    @classmethod
    def option_label(cls, option: str) -> str:
        return cls.model_fields[option].title or option.capitalize()

    def fixed_columns(self) -> tuple[str, ...]:
        """The asset table's columns that it reads in preference to history."""
        return ()


class Measured(Record):
    """A record about a criterion, written flat: the criterion's options stand beside its name."""

    criterion: Criterion

    @classmethod
    def _arrange(cls, given: Mapping[str, Any]) -> Mapping[str, Any]:
        name = given.get("criterion")
        if name is None or isinstance(name, Criterion):
            return given
        if not isinstance(name, str) or name not in CRITERIA:
            raise ValueError(unknown("criterion", name, CRITERIA))
        options = CRITERIA[name].model_fields
        for key in given:
            if key not in options and key not in cls.model_fields:
                raise ValueError(unknown(f"{name} option", key, [*options, *cls.model_fields]))
        criterion = CRITERIA[name].model_validate({k: v for k, v in given.items() if k in options})
        return {k: v for k, v in given.items() if k not in options} | {"criterion": criterion}

    @model_serializer
    def _flatten(self) -> dict[str, Any]:
        own = {key: value for key, value in self if key != "criterion" and value is not None}
        return {"criterion": self.criterion.name, **self.criterion.to_dict(), **own}

    def changed(self, **changes: Any) -> Self:
        """A validated copy. The changes may be to the criterion's options too."""
        return self.from_dict(self.to_dict() | changes)


LONGEST_WINDOW = 10**300


class Windowed(Criterion):
    """A criterion that can look at the end of the history alone."""

    window: int | None = Field(
        None, strict=True, ge=1, title="Last periods only", json_schema_extra={"advanced": True}
    )
    months: int | None = Field(
        None,
        strict=True,
        ge=1,
        title="Last months only",
        description="Leave it empty for the whole history.",
    )

    @model_validator(mode="after")
    def _one_window(self) -> Self:
        if max(self.window or 0, self.months or 0) > LONGEST_WINDOW:
            raise ValueError("No history is as long as this window. Leave it out to use all.")
        if self.window and self.months:
            raise ValueError("Give the window in periods or in months, not both.")
        return self

    @property
    def title(self) -> str:
        if self.window or self.months:
            length = f"{self.window} periods" if self.window else f"{self.months} months"
            return f"{self.label} (last {length})"
        return self.label

    def delivered(self, fitted: Universe, later: Universe, x: Floats) -> float:
        return self.changed(window=None, months=None).formula(later).value(x)

    def recent(self, matrix: Floats, universe: Universe) -> tuple[Floats, tuple[Note, ...]]:
        """The window's rows, and a note if the history is too short to fill it."""
        rows = self._rows(universe) or len(matrix)
        note = measures.short_window(self.title, len(matrix), rows)
        return matrix[-rows:], (note,) if rows > len(matrix) else ()

    def average(self, universe: Universe, term: str) -> str:
        """In LaTeX, the mean over the window of a term in `t`."""
        rows = self._rows(universe)
        if rows is None or rows >= len(estimates.history(universe, self.title, fewest=1)):
            return rf"\frac{{1}}{{T}} \sum_{{t=1}}^{{T}} {term}"
        return rf"\frac{{1}}{{{rows}}} \sum_{{t=T-{rows - 1}}}^{{T}} {term}"

    def _rows(self, universe: Universe) -> int | None:
        if self.months:
            return max(round(self.months * universe.periods_per_year / 12), 1)
        return self.window
