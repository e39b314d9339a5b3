"""All that a session holds. Every part is a value that is replaced, and never changed."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any

from pydantic import field_validator

from fuzzyport_core._record import Record
from fuzzyport_core.session.state.order_sheet import OrderSheet
from fuzzyport_core.session.state.rounds import Round
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.session.state.tested import Tested

LONGEST_NAME = 80


class Cover(Record):
    """The session's name, and for whom and by whom its report is."""

    name: str = ""
    investor: str = ""
    adviser: str = ""

    @field_validator("name", "investor", "adviser")
    @classmethod
    def _one_line(cls, given: str) -> str:
        return " ".join(given.split())[:LONGEST_NAME].strip()


@dataclass
class Contents:
    setup: Setup
    rounds: tuple[Round, ...] = ()
    #: The name of the round that was accepted as final.
    accepted: str | None = None
    #: The investor's own pairs of probabilities, in place of the paper's.
    scenarios: tuple[tuple[float, float], ...] = ()
    order_sheet: OrderSheet = field(default_factory=OrderSheet)
    accepted_on: datetime.date | None = None
    cover: Cover = field(default_factory=Cover)
    backtests: tuple[tuple[Setup, Tested], ...] = ()
    #: The round that was accepted on earlier data, and when. A review looks back to it.
    accepted_before: tuple[str, datetime.date | None] | None = None

    @property
    def parts(self) -> dict[str, Any]:
        return {part.name: getattr(self, part.name) for part in fields(self)}

    def take(self, other: "Contents", names: Iterable[str] | None = None) -> None:
        """Replace these parts, or all, with the other's."""
        for name in other.parts if names is None else names:
            setattr(self, name, getattr(other, name))

    @property
    def setups(self) -> list[Setup]:
        return [self.setup, *(each.setup for each in self.rounds)]

    def was_accepted(self, setup: Setup) -> bool:
        names = (self.accepted, self.accepted_before and self.accepted_before[0])
        return any(each.setup is setup and each.name in names for each in self.rounds)

    def holds_its_plan(self, kept: Setup) -> bool:
        """Any other round is shown with the plan as it is now."""
        return kept.rests_on_the_plan or self.was_accepted(kept)

    def backtest_of(self, setup: Setup) -> Tested | None:
        return next((found for asked, found in self.backtests if asked.asks_as(setup)), None)
