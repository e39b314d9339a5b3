"""An interactive session: solve, look, adjust, keep, compare, accept."""

import datetime
from dataclasses import replace
from itertools import count
from typing import Self, Unpack

from fuzzyport_core._text import unknown
from fuzzyport_core.errors import InputError
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.state.contents import Contents
from fuzzyport_core.session.state.rounds import Round
from fuzzyport_core.session.state.setup import OWN_MODEL, Setup
from fuzzyport_core.session.state.tested import Tested
from fuzzyport_core.session.storage import file, stored_data
from fuzzyport_core.sources.load import DataKeywords, load_data


class Session(Contents):
    """The current settings and the kept rounds. Rounds are known by their names."""

    @classmethod
    def start(cls, problem: Problem, **data: Unpack[DataKeywords]) -> Self:
        """A session on data given as to `load_universe`."""
        return cls(Setup(*load_data(data), problem, OWN_MODEL))

    @classmethod
    def from_json(cls, content: bytes | str) -> Self:
        return cls(**file.read(content, lambda stored: stored).parts)

    def to_json(self) -> str:
        return file.written(self, stored_data.packed)

    def use(self, setup: Setup) -> None:
        """Prices that were typed for one account's orders do not outlast it."""
        if setup.dataset.account != self.setup.dataset.account:
            edits = [each for each in self.order_sheet.edits if each.column != "last_price"]
            self.order_sheet = self.order_sheet.changed(edits=edits)
        self.setup = setup

    def solve(self, problem: Problem) -> Solution:
        """Make this the current problem. If it has no solution, nothing changes."""
        asked = self.setup.asking(problem)
        solution = asked.solution
        self.setup = asked
        return solution

    def keep(self, name: str = "", note: str = "") -> Round:
        # A copy, so that a proof that ends later leaves the round's standing as it was.
        setup = self.setup.solved_as(self.setup.solution)
        kept = Round(self._free(name), note.strip(), setup)
        self.rounds += (kept,)
        return kept

    def round(self, name: str) -> Round:
        for each in self.rounds:
            if each.name == name:
                return each
        raise InputError(unknown("round", name, (each.name for each in self.rounds)))

    def restore(self, name: str) -> None:
        """A round's goals and data come back. A replaced or corrected account does not."""
        kept, now = self.round(name).setup, self.setup
        if now.dataset.account not in (None, kept.dataset.account):
            kept = kept.on(kept.sources.with_account_of(now.sources)).choosing(
                now.selection.account
            )
        elif now.dataset.account and _corrections(now) != _corrections(kept):
            kept = kept.choosing(now.selection.account)
        self.use(kept)

    def accept(self, name: str | None) -> None:
        new = None if name is None else self.round(name)
        if (
            new
            and self.accepted
            and self.round(self.accepted).setup.dataset is not new.setup.dataset
        ):
            self.accepted_before = self.accepted, self.accepted_on
        if new and self.plan.age is not None:
            self.plan = self.plan_at(self.setup).changed(dated=self.setup.listed_on)
        self.accepted = name
        self.accepted_on = None if name is None else datetime.date.today()

    def accept_current(self) -> None:
        """The current settings, as the round that has them or else as a new one."""
        same = [each for each in self.rounds if each.setup.answers_as(self.setup)]
        dated = f"Proposal of {datetime.date.today()}"
        taken = any(each.name == dated for each in self.rounds)
        self.accept((same[-1] if same else self.keep("" if taken else dated)).name)

    def note_backtest(self, setup: Setup, tested: Tested) -> None:
        """It goes into the report, for as long as those settings are current or kept."""
        if self.backtest_of(setup) != tested:
            others = (pair for pair in self.backtests if not pair[0].asks_as(setup))
            kept = [pair for pair in others if any(map(pair[0].asks_as, self.setups))]
            self.backtests = (*kept, (setup, tested))

    def rename(self, name: str, new_name: str, note: str | None = None) -> None:
        old = self.round(name)
        new_name = name if new_name.strip() in ("", name) else self._free(new_name)
        new = replace(old, name=new_name, note=old.note if note is None else note.strip())
        self.rounds = tuple(new if each is old else each for each in self.rounds)
        self.accepted = new_name if self.accepted == name else self.accepted
        if self.accepted_before and self.accepted_before[0] == name:
            self.accepted_before = new_name, self.accepted_before[1]

    def remove(self, name: str) -> None:
        old = self.round(name)
        self.rounds = tuple(each for each in self.rounds if each is not old)
        if self.accepted == name:
            self.accept(None)
        if self.accepted_before and self.accepted_before[0] == name:
            self.accepted_before = None

    def _free(self, name: str) -> str:
        taken, name = {each.name for each in self.rounds}, " ".join(name.split())
        if name in taken:
            raise InputError(f"There is already a round named '{name}'. Choose another name.")
        numbered = (f"Round {number}" for number in count(len(self.rounds) + 1))
        return name or next(each for each in numbered if each not in taken)


def _corrections(setup: Setup) -> object:
    choices = setup.selection.account
    return choices.corrections, choices.kinds, choices.currency
