"""A fact with a code and a severity, worded once for a page and once for a program."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import wraps
from typing import Any, NamedTuple, ParamSpec

import numpy as np

Values = ParamSpec("Values")
Names = Iterable[object]
#: Every kind of note, by its code.
KINDS: dict[str, Callable[..., "Note"]] = {}


class Severity(IntEnum):
    INFO = 0
    #: It could change the decision, so it is shown beside the answer.
    CAUTION = 1
    #: The answer does not do what was asked, so this is the headline.
    GRAVE = 2


class Wordings(NamedTuple):
    """A page speaks of percent and of controls. A program speaks of fractions, keys and flags."""

    page: str
    program: str
    #: The page's words without their remedy, for a headline and for the report.
    finding: str = ""

    def after(self, start: str) -> "Wordings":
        return Wordings(*(each and f"{start} {each}" for each in self))


def advice(finding: str, remedy: str, in_a_program: str | None = None) -> Wordings:
    """A finding and its remedy, which may differ for a program."""
    page, program = (f"{finding} {each}".strip() for each in (remedy, in_a_program or remedy))
    return Wordings(page, program, finding)


@dataclass(frozen=True)
class Note:
    """`str(note)` is the program's wording, and `for_page(note)` the page's."""

    code: str
    severity: Severity
    wordings: Wordings
    #: What the wordings were made of. A note that was read from a file has none.
    values: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)

    def __str__(self) -> str:
        return self.wordings.program

    @property
    def finding(self) -> str:
        return self.wordings.finding or self.wordings.page

    @property
    def remedy(self) -> str:
        return self.wordings.page.removeprefix(self.finding).strip()

    def is_a(self, *kinds: Callable[..., "Note"]) -> bool:
        return any(self.code == kind.__name__ for kind in kinds)

    def under(self, heading: str) -> "Note":
        """The same fact, said of a file or a row."""
        return Note(self.code, self.severity, self.wordings.after(heading), self.values)

    def to_dict(self) -> dict[str, str]:
        """With its wordings, so that a file still opens when a kind is renamed or gone."""
        return {"code": self.code, "severity": self.severity.name, **self.wordings._asdict()}

    @classmethod
    def from_dict(cls, stored: Mapping[str, str]) -> "Note":
        wordings = Wordings(*(str(stored.get(name, "")) for name in Wordings._fields))
        return cls(str(stored["code"]), Severity[stored["severity"]], wordings)


class Noted:
    """Gives the public `notes` to a class that has `facts`."""

    facts: tuple[Note, ...]

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences about the data and the answer, with figures as a program would give them."""
        return tuple(dict.fromkeys(map(str, self.facts)))


def as_note(message: object) -> Note:
    """The note itself, the one that an error was raised with, or one made of a plain sentence."""
    if isinstance(message, Exception) and message.args and isinstance(message.args[0], Note):
        return message.args[0]
    if isinstance(message, Note):
        return message
    return Note("sentence", Severity.INFO, Wordings(str(message), str(message)))


def for_page(message: object) -> str:
    """Any note, error or sentence, as a page or the report says it."""
    return as_note(message).wordings.page


def gravest_first(facts: Iterable[Note]) -> list[Note]:
    return sorted(dict.fromkeys(facts), key=lambda note: -note.severity)


@dataclass(frozen=True)
class _Kind:
    """Turns a function that words some values into the constructor of its note.

    The function's name is the code. Its arguments become plain data before it sees them.
    """

    severity: Severity

    def __call__(self, word: Callable[Values, str | Wordings]) -> Callable[Values, Note]:
        signature = inspect.signature(word)

        @wraps(word)
        def build(*args: Values.args, **kwargs: Values.kwargs) -> Note:
            given = signature.bind(*args, **kwargs)
            given.arguments = {name: _plain(value) for name, value in given.arguments.items()}
            said = word(*given.args, **given.kwargs)
            wordings = Wordings(said, said) if isinstance(said, str) else said
            return Note(word.__name__, self.severity, wordings, given.arguments)

        if KINDS.setdefault(word.__name__, build).__module__ != word.__module__:
            raise TypeError(f"Two kinds of note have the code {word.__name__}.")
        return build


def _plain(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Iterable) and not isinstance(value, str | tuple):
        return tuple(map(_plain, value))
    return value


info, caution, grave = map(_Kind, Severity)
