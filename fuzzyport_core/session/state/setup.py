"""The answers, with what they come to, as one value that can be kept and restored."""

import datetime
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Self

from fuzzyport_core._memo import Memo
from fuzzyport_core.analysis.plan.plan import Plan
from fuzzyport_core.charts.style import Colours
from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.market.dataset import Dataset, Selection
from fuzzyport_core.market.today import risky
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.answers.answers import Answers, Taken
from fuzzyport_core.session.answers.derive import Derived, basis_of, derive
from fuzzyport_core.session.answers.goals import OF_MONEY, measures_of
from fuzzyport_core.session.answers.taken import still_holds, weights_of
from fuzzyport_core.session.state.result import Result
from fuzzyport_core.solving.solve import optimum
from fuzzyport_core.solving.standing import completed
from fuzzyport_core.sources import bundled
from fuzzyport_core.sources.sources import Sources


@dataclass(frozen=True, eq=False)
class Setup:
    """`dataset` and `derived` are stored with it, so that a later version cannot change a round."""

    answers: Answers
    dataset: Dataset
    derived: Derived
    #: A cache, so a changed copy starts without one.
    result: Result = field(default_factory=Result, init=False, repr=False)

    @classmethod
    def of(cls, answers: Answers, dataset: Dataset | None = None) -> Self:
        dataset = dataset or answers.sources.assembly.dataset
        return cls(answers, dataset, derive(answers, dataset, datetime.date.today()))

    @classmethod
    def starting(cls) -> Self:
        return cls.of(Answers(sources=Sources(bundled.sample())))

    def saying(self, **changes: Any) -> Self:
        return self.with_answers(self.answers.changed(**changes))

    def with_answers(self, answers: Answers) -> Self:
        """Every edit comes through here. Only what it changes is read or solved again."""
        if answers == self.answers:
            return self
        same_data = answers.sources is self.sources or answers.sources.in_use == self.sources.in_use
        new = self.of(answers, self.dataset if same_data else None)
        if new.asks_as(self):
            new.result.put(self.result.known)
        return new

    def holding(self, **derived: Any) -> Self:
        """With a problem or a selection exactly as a program or an older file gave it."""
        return replace(self, derived=replace(self.derived, **derived))

    @property
    def sources(self) -> Sources:
        return self.answers.sources

    @property
    def model(self) -> str:
        return self.derived.model

    @property
    def selection(self) -> Selection:
        return self.derived.selection

    @property
    def problem(self) -> Problem:
        return self.derived.problem

    @property
    def plan(self) -> Plan:
        return self.derived.plan

    @property
    def universe(self) -> Universe:
        return self.problem.applied_to(self.dataset.universe(self.selection))

    @property
    def listed_on(self) -> datetime.date | None:
        return self.dataset.account.date if self.dataset.account else None

    @property
    def rests_on_the_plan(self) -> bool:
        return any(slot.key in OF_MONEY for slot in self.derived.slots)

    @property
    def basis(self) -> str:
        plan = self.plan if self.rests_on_the_plan else None
        return basis_of(self.answers, self.dataset, self.universe, plan)

    @property
    def measures(self) -> dict[str, str]:
        goals = zip(self.problem.goals, self.derived.slots, strict=True)
        return measures_of(goals, self.problem.forecast)

    @property
    def pinned(self) -> bool:
        pins = self.answers.of_model(self.model).pins
        return pins is not None and pins.apply_to(self.basis, self.measures)

    @property
    def taken(self) -> Taken | None:
        """The portfolio that was chosen for this very question, if any."""
        taken = self.answers.of_model(self.model).taken
        return taken if taken and still_holds(taken, self.derived, self.universe) else None

    @property
    def colours(self) -> Colours:
        return Colours(self.dataset.names.union(self.universe.names[risky(self.universe)]))

    @property
    def outcome(self) -> Solution | FuzzyPortError:
        """The solution, or the reason why there is none."""
        return self.derived.conflict or self.result.get(self._solve)

    def answered_at_once(self) -> Self:
        """Unless it has an outcome already, it gets one that may still await its proof."""
        if not self.derived.conflict:
            self.result.get(lambda: self._solve(prove=False))
        return self

    def _solve(self, prove: bool = True) -> Solution:
        weights = weights_of(taken, self.universe) if (taken := self.taken) else None
        found = optimum(self.universe, self.problem, prove=prove, taken=weights)
        return completed(self.universe, self.problem, found)

    @property
    def solution(self) -> Solution:
        if isinstance(self.outcome, FuzzyPortError):
            raise self.outcome
        return self.outcome

    def solved_as(self, solution: Solution) -> Self:
        """A copy with this solution, which stays whatever a solver would give today."""
        same = replace(self)
        same.result.put(solution)
        return same

    @property
    def memo(self) -> Memo:
        """For what follows from the solution."""
        return self.result.memo

    def asks_as(self, other: Self) -> bool:
        mine, theirs = (
            (s.dataset, s.selection, s.problem, s.derived.conflict) for s in (self, other)
        )
        return mine == theirs and self.taken == other.taken

    def answers_as(self, other: Self) -> bool:
        """One question can have a first answer and a proven one."""
        if not self.asks_as(other):
            return False
        if isinstance(mine := self.outcome, Solution) and isinstance(
            theirs := other.outcome, Solution
        ):
            return bool(mine.weights.equals(theirs.weights))
        return True

    @property
    def chooses_holdings(self) -> bool:
        with suppress(FuzzyPortError):
            return any(rule.on_holdings for rule in self.problem.constraints.rules(self.universe))
        return False

    @property
    def looks_ahead(self) -> bool:
        return isinstance(self.outcome, Solution) and self.outcome.outlook.expected is not None
