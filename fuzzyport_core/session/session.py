"""An interactive session: solve, look, adjust, keep, compare, accept."""

import datetime
from dataclasses import replace
from itertools import count
from typing import Self, Unpack

from fuzzyport_core._text import unknown
from fuzzyport_core.account.household import Household
from fuzzyport_core.errors import InputError
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.answers.answers import Answers
from fuzzyport_core.session.edits.data import stating_selection
from fuzzyport_core.session.edits.problems import stating
from fuzzyport_core.session.state.contents import Contents
from fuzzyport_core.session.state.rounds import Round
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.session.state.tested import Tested
from fuzzyport_core.session.storage import file, stored_data
from fuzzyport_core.sources.load import DataKeywords, load_data


class Session(Contents):
    """The current settings and the kept rounds. Rounds are known by their names.

    `rounds` has them in order, and `accepted` is the name of the final one, or None.

    >>> session = Session.start(problem, sample=True)
    >>> session.accept(session.keep("First").name)
    >>> session.accepted
    'First'
    """

    @classmethod
    def start(cls, problem: Problem, **data: Unpack[DataKeywords]) -> Self:
        """A session that asks `problem`, on `data` given as to `load_universe`.

        >>> session = Session.start(problem, sample=True)
        """
        sources, dataset, selection = load_data(data)
        answers = stating_selection(Answers(sources=sources), dataset, selection)
        return cls(stating(Setup.of(answers, dataset), problem).holding(selection=selection))

    @classmethod
    def from_json(cls, content: bytes | str) -> Self:
        """The session in `content`, the text of a session file of any format so far.

        A file that is damaged, edited or newer raises `InputError`.

        >>> session = Session.from_json(Session.start(problem, sample=True).to_json())
        """
        return cls(**file.read(content, lambda stored: stored).parts)

    def to_json(self) -> str:
        """The session file, with the data, the answers, and the rounds with their results.

        >>> text = Session.start(problem, sample=True).to_json()
        """
        return file.written(self, stored_data.packed)

    def use(self, setup: Setup) -> None:
        """Prices that were typed for an account's orders do not outlast its list."""
        before, after = (
            (each.dataset.account or Household()).accounts for each in (self.setup, setup)
        )
        if before != after and not (before and all(each in after for each in before)):
            edits = [each for each in self.order_sheet.edits if each.column != "last_price"]
            self.order_sheet = self.order_sheet.changed(edits=edits)
        self.setup = setup

    def solve(self, problem: Problem) -> Solution:
        """Make `problem` the current one, and give its solution. If it has none, nothing changes.

        >>> session = Session.start(problem, sample=True)
        >>> session.solve(problem.with_goal(0, weight=2)).status
        'optimal'
        """
        asked = stating(self.setup, problem).holding(selection=self.setup.selection)
        solution = asked.solution
        self.setup = asked
        return solution

    def keep(self, name: str = "", note: str = "") -> Round:
        """Keep the current settings as a round, with its `name`, `note`, `problem` and `solution`.

        Without a name it is numbered.

        >>> Session.start(problem, sample=True).keep(note="A first try").name
        'Round 1'
        """
        # A copy, so that a proof that ends later leaves the round's standing as it was.
        setup = self.setup.solved_as(self.setup.solution)
        kept = Round(self._free(name), note.strip(), setup)
        self.rounds += (kept,)
        return kept

    def keep_once(self) -> None:
        """For a button, which may be pressed twice."""
        if not (self.rounds and self.is_current(self.rounds[-1])):
            self.keep()

    def is_current(self, kept: Round) -> bool:
        """Whether a round is what the pages show now, with the same plan and money."""
        mine, theirs = ((each.plan, each.answers.amount) for each in (kept.setup, self.setup))
        return mine == theirs and kept.setup.answers_as(self.setup)

    def round(self, name: str) -> Round:
        """The round of this `name`.

        >>> session = Session.start(problem, sample=True)
        >>> session.keep("Calmer") is session.round("Calmer")
        True
        """
        for each in self.rounds:
            if each.name == name:
                return each
        raise InputError(unknown("round", name, (each.name for each in self.rounds)))

    def restore(self, name: str) -> None:
        """Make the round of this `name` current.

        Its goals and data come back, and its plan if a goal was made of that. A replaced or
        corrected account does not, and no file goes that only the current settings have.

        >>> session = Session.start(problem, sample=True)
        >>> session.restore(session.keep().name)
        """
        kept, now = self.round(name).setup, self.setup
        answers, household = self._with_the_life_of_now(kept), now.answers.household
        if self._alone_holds_a_file:
            answers = answers.changed(sources=now.sources)
        if now.dataset.account not in (None, kept.dataset.account):
            sources = answers.sources
            sources = sources if sources is now.sources else sources.with_account_of(now.sources)
            answers = answers.changed(sources=sources, household=household)
        elif now.dataset.account:
            corrected = {"accounts": household.accounts, "currency": household.currency}
            answers = answers.changed(household=answers.household.changed(**corrected))
        self.use(kept.with_answers(answers))

    def accept(self, name: str | None) -> None:
        """Accept the round of this `name` as final, or with None accept none.

        From then on it holds its plan as it is.

        >>> session = Session.start(problem, sample=True)
        >>> session.accept(session.keep().name)
        """
        new = None if name is None else self.round(name)
        if new and not self.holds_its_plan(new.setup):
            self._give_the_plan_of_now(new)
        if (
            new
            and self.accepted
            and self.round(self.accepted).setup.dataset is not new.setup.dataset
        ):
            self.accepted_before = self.accepted, self.accepted_on
        self.accepted = name
        self.accepted_on = None if name is None else datetime.date.today()

    def accept_current(self) -> None:
        """The current settings, as the round that has them or else as a new one."""
        same = [
            each
            for each in self.rounds
            if self.is_current(each)
            or (each.setup.answers_as(self.setup) and not self.holds_its_plan(each.setup))
        ]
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
        """Give the round of this `name` a `new_name`, and a new `note` unless that is None.

        >>> session = Session.start(problem, sample=True)
        >>> session.rename(session.keep().name, "Final")
        """
        old = self.round(name)
        new_name = name if new_name.strip() in ("", name) else self._free(new_name)
        new = replace(old, name=new_name, note=old.note if note is None else note.strip())
        self._replace(old, new)
        self.accepted = new_name if self.accepted == name else self.accepted
        if self.accepted_before and self.accepted_before[0] == name:
            self.accepted_before = new_name, self.accepted_before[1]

    def remove(self, name: str) -> None:
        """Remove the round of this `name`.

        >>> session = Session.start(problem, sample=True)
        >>> session.remove(session.keep().name)
        """
        old = self.round(name)
        self.rounds = tuple(each for each in self.rounds if each is not old)
        if self.accepted == name:
            self.accept(None)
        if self.accepted_before and self.accepted_before[0] == name:
            self.accepted_before = None

    @property
    def _alone_holds_a_file(self) -> bool:
        kept, now = [each.setup.sources for each in self.rounds], self.setup.sources
        files = [upload.file for each in kept for upload in each.files]
        fetched = now.tickers and all(each.base is not now.base for each in kept)
        return bool(fetched) or any(upload.file not in files for upload in now.files)

    def _give_the_plan_of_now(self, kept: Round) -> None:
        """Its problem and its result stay as they were."""
        planned = kept.setup.with_answers(self._with_the_life_of_now(kept.setup))
        if planned is not kept.setup:
            setup = replace(kept.setup, answers=planned.answers)
            setup = setup.holding(plan=planned.plan, years_passed=planned.derived.years_passed)
            self._replace(kept, replace(kept, setup=setup.solved_as(kept.solution)))

    def _with_the_life_of_now(self, kept: Setup) -> Answers:
        now = self.setup.answers
        if kept.rests_on_the_plan or (kept.answers.life, kept.answers.amount) == (
            now.life,
            now.amount,
        ):
            return kept.answers
        return kept.answers.changed(life=now.life, amount=now.amount, model=kept.model)

    def _replace(self, old: Round, new: Round) -> None:
        self.rounds = tuple(new if each is old else each for each in self.rounds)

    def _free(self, name: str) -> str:
        taken, name = {each.name for each in self.rounds}, " ".join(name.split())
        if name in taken:
            raise InputError(f"There is already a round named '{name}'. Choose another name.")
        numbered = (f"Round {number}" for number in count(len(self.rounds) + 1))
        return name or next(each for each in numbered if each not in taken)
