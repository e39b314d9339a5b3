"""Undo and redo, for everything that a session holds."""

import time
from dataclasses import replace

from fuzzyport_core._text import listed, lowered
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.state.contents import Contents
from fuzzyport_core.session.state.rounds import changes
from fuzzyport_core.session.state.setup import Setup

MOST_STEPS = 200
#: Key presses on one slider that come this quickly are one move.
ONE_MOVE_SECONDS = 1.5
#: Each earlier dataset stays in memory, so fewer steps are kept where they changed the data.
MOST_DATASETS = 8
#: Running a backtest changes nothing, so there is nothing to take back.
_PARTS = {
    "setup": "your answers",
    "rounds": "the rounds",
    "accepted": "the accepted round",
    "accepted_on": "the accepted round",
    "accepted_before": "the accepted round",
    "scenarios": "the scenarios",
    "order_sheet": "the settings for the orders",
    "cover": "a name",
}


class History:
    def __init__(self, session: Contents) -> None:
        self._session = session
        self._steps, self._place = [replace(session)], 0
        #: How many steps before the last belong to the same move, and which control made it when.
        self._joined = 0
        self._touched: tuple[str | None, float] = None, 0.0

    @property
    def can_undo(self) -> bool:
        return self._place > 0

    @property
    def can_redo(self) -> bool:
        return self._place < len(self._steps) - 1

    @property
    def before_the_last_move(self) -> Setup | None:
        """The latest earlier settings that asked something else."""
        earlier = (step.setup for step in reversed(self._steps[: self._place - self._joined]))
        return next((each for each in earlier if not each.asks_as(self._session.setup)), None)

    def note(self, control: str | None = None) -> None:
        """Make a step of whatever has changed since the last."""
        if not _differing(self._steps[self._place], self._session):
            return
        (last, when), now = self._touched, time.monotonic()
        same_move = control is not None and control == last and now - when < ONE_MOVE_SECONDS
        self._joined, self._touched = self._joined + 1 if same_move else 0, (control, now)
        steps = [*self._steps[: self._place + 1], replace(self._session)][-MOST_STEPS:]
        while len({step.setup.dataset for step in steps}) > MOST_DATASETS:
            del steps[0]
        self._steps, self._place = steps, len(steps) - 1

    def undo(self) -> str:
        """Says what was taken back."""
        return self._go(-1) if self.can_undo else ""

    def redo(self) -> str:
        return self._go(1) if self.can_redo else ""

    def _go(self, way: int) -> str:
        earlier, later = (self._steps[k] for k in sorted((self._place, self._place + way)))
        self._place, self._joined, self._touched = self._place + way, 0, (None, 0.0)
        self._session.take(self._steps[self._place], _PARTS)
        return _described(earlier, later)


def _differing(one: Contents, other: Contents) -> list[str]:
    return [words for name, words in _PARTS.items() if getattr(one, name) != getattr(other, name)]


def _described(earlier: Contents, later: Contents) -> str:
    setups = (earlier.setup, later.setup)
    solved = all(isinstance(each.result.known, Solution) for each in setups)
    if solved and (found := changes(*setups)):
        return listed(map(lowered, found), most=2)
    return f"a change to {listed(dict.fromkeys(_differing(earlier, later)))}"
