"""Everything that decides a portfolio, as one value that can be kept and restored."""

import datetime
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Self

from fuzzyport_core._memo import Memo
from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.tax import Tax
from fuzzyport_core.analysis.portfolio.tax_limits import counts_tax, on_tax, without_tax_goals
from fuzzyport_core.analysis.portfolio.usual_rules import recapped, usual_caps
from fuzzyport_core.charts.style import Colours
from fuzzyport_core.errors import FuzzyPortError, InputError
from fuzzyport_core.forecast.choice import HISTORY
from fuzzyport_core.forecast.views import mix_of
from fuzzyport_core.market.asset_table import CASH
from fuzzyport_core.market.dataset import Dataset, Edit, Selection, with_edits
from fuzzyport_core.market.today import has_today
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.examples import EXAMPLES, Example
from fuzzyport_core.model.goal import Goal, Level
from fuzzyport_core.model.presets import PRESETS, preset
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.state.answer import Answer
from fuzzyport_core.session.state.carried_selection import carried_selection
from fuzzyport_core.session.state.pins import with_pins, without_pins
from fuzzyport_core.session.state.typed_levels import carried
from fuzzyport_core.solving.solve import solve
from fuzzyport_core.sources import bundled
from fuzzyport_core.sources.sources import Sources

OWN_MODEL = "own"
MODEL_LABELS = {key: each.label for key, each in PRESETS.items()} | {OWN_MODEL: "Build your own"}
#: The yearly rate of the cash that comes with a model, until the investor sets one.
STARTING_CASH_RATE = 0.02
#: What a new session takes for `good_enough` once it has an account.
GOOD_ENOUGH = 0.02
#: The models that are no paper's.
_EVERYDAY = ("starter", OWN_MODEL)


@dataclass(frozen=True, eq=False)
class Setup:
    sources: Sources
    #: What the sources came to when they were last changed. It is stored, so that it stays so.
    dataset: Dataset
    selection: Selection
    problem: Problem
    model: str
    #: The risk-free asset came with the model, and leaves with it.
    cash_from_model: bool = False
    #: While the levels are pinned, those that were automatic before.
    pins: tuple[Level, ...] | None = None
    #: Goals with typed levels that a change of model left out. They come back with their goal.
    set_aside: tuple[Goal, ...] = ()
    #: The `good_enough` that waits for an account, or for a model that is no paper's.
    waiting_margin: float | None = None
    #: A cache, so a changed copy starts without one.
    answer: Answer = field(default_factory=Answer, init=False, repr=False)

    @classmethod
    def starting(cls) -> Self:
        sample = bundled.sample()
        problem = _first_problem(sample.universe(Selection()))
        return cls(
            Sources(sample), sample, Selection(), problem, "starter", waiting_margin=GOOD_ENOUGH
        )

    def afresh(self) -> Self:
        """The same data, with the first model."""
        problem = _first_problem(self.universe).changed(tax=self.problem.tax)
        if self.problem.forecast.name == "rates":
            problem = problem.changed(forecast=self.problem.forecast.changed(views=()))
        if self._on_a_papers_data:
            problem = problem.changed(forecast=HISTORY)
        typed = carried(problem, self._typed_goals)
        fresh = type(self)(self.sources, self.dataset, self.selection, problem, "starter")
        return replace(
            fresh, problem=typed[0], set_aside=typed[1], waiting_margin=self._margin
        ).with_margin_in_place()

    def on_example(self, example: Example) -> Self:
        return replace(self.of_example(example), waiting_margin=self._margin)

    @classmethod
    def of_example(cls, example: Example) -> Self:
        return cls(
            Sources(example.dataset),
            example.dataset,
            example.selection,
            example.problem,
            example.preset,
        )

    @property
    def universe(self) -> Universe:
        return self.problem.applied_to(self.dataset.universe(self.selection))

    @property
    def listed_on(self) -> datetime.date | None:
        return self.dataset.account.date if self.dataset.account else None

    @property
    def _on_a_papers_data(self) -> bool:
        return any(example.title == self.dataset.title for example in EXAMPLES)

    @property
    def colours(self) -> Colours:
        return Colours(self.dataset.names)

    @property
    def outcome(self) -> Solution | FuzzyPortError:
        """The solution, or the reason why there is none."""
        return self.answer.get(lambda: solve(self.universe, self.problem))

    def answered_at_once(self) -> Self:
        """Unless it has an outcome already, it gets one that may still await its proof."""
        self.answer.get(lambda: solve(self.universe, self.problem, prove=False))
        return self

    @property
    def solution(self) -> Solution:
        if isinstance(self.outcome, FuzzyPortError):
            raise self.outcome
        return self.outcome

    @property
    def memo(self) -> Memo:
        """For what follows from the solution."""
        return self.answer.memo

    def asks_as(self, other: Self) -> bool:
        mine, theirs = ((each.dataset, each.selection, each.problem) for each in (self, other))
        return mine == theirs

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

    def asking(self, problem: Problem) -> Self:
        return replace(self, problem=problem)

    def solved_as(self, solution: Solution) -> Self:
        """A copy with this solution, which stays whatever a solver would give today."""
        same = replace(self)
        same.answer.put(solution)
        return same

    def pinning(self, pinned: bool) -> Self:
        """Fix the automatic levels where they are, or let them go. Typed ones stay either way."""
        if pinned:
            problem, pins = with_pins(self.problem, self.solution)
            return replace(self, problem=problem, pins=pins)
        if self.pins is None:
            return self
        return replace(self, problem=without_pins(self.problem, self.pins), pins=None)

    def selecting(self, **changes: Any) -> Self:
        own_cash = "risk_free_rate" in changes
        return replace(
            self,
            selection=self.selection.changed(**changes),
            cash_from_model=self.cash_from_model and not own_cash,
        )

    def editing(self, edits: Iterable[Edit]) -> Self:
        """With these cells of the asset table changed."""
        edited = self.selecting(edits=with_edits(self.selection.edits, edits))
        return edited.recapped_from(self)

    def choosing(self, choices: Choices) -> Self:
        return self.selecting(account=choices).keeping_what_is_held()

    def on(self, sources: Sources) -> Self:
        """The same goals on other sources. An untouched model starts afresh, to suit their data."""
        if sources.in_use == self.sources.in_use:
            same_data = replace(self, sources=sources)
            same_data.answer.put(self.answer.known)
            return same_data
        dataset = sources.assembly.dataset
        selection = carried_selection(self.selection, self.dataset, sources)
        moved = replace(self, sources=sources, dataset=dataset, selection=selection)
        if dataset.title != self.dataset.title and self._on_a_papers_data:
            return moved.afresh()
        moved = moved.keeping_views_that_apply()
        if self.model in PRESETS and self.problem == self.as_preset(self.model):
            moved = moved.asking(moved.as_preset(self.model))
        return moved.recapped_from(self).keeping_what_is_held().with_margin_in_place()

    def recapped_from(self, earlier: "Setup") -> Self:
        """The caps that came with a new session are no wish, so they follow the assets."""
        rules = recapped(self.problem.constraints, earlier.universe, self.universe)
        same = rules == self.problem.constraints or self._margin is None
        return self if same else self.asking(self.problem.changed(constraints=rules))

    def as_preset(self, model: str) -> Problem:
        fresh = preset(model, self.universe)
        fresh = fresh.changed(
            constraints=fresh.constraints if self._margin is None else usual_caps(self.universe),
            forecast=self.problem.forecast,
            tax=self.problem.tax,
        )
        return _with_margin(fresh, self.problem.method.good_enough)

    def with_margin_in_place(self) -> Self:
        """The smallest change is looked for while there is a portfolio to start from."""
        if not has_today(self.universe):
            return self._margin_waiting()
        if self.waiting_margin is None or self.model not in _EVERYDAY:
            return self
        return self.good_enough(self._margin)

    def good_enough(self, margin: float | None) -> Self:
        return replace(self, problem=_with_margin(self.problem, margin), waiting_margin=None)

    def _margin_waiting(self) -> Self:
        if self.problem.method.good_enough is None:
            return self
        return replace(self.good_enough(None), waiting_margin=self._margin)

    @property
    def _margin(self) -> float | None:
        in_force = self.problem.method.good_enough
        return self.waiting_margin if in_force is None else in_force

    def taxed(self, tax: Tax | None) -> Self:
        return self.asking(self.problem.changed(tax=tax)).keeping_what_is_held()

    def forecasting(self, **changes: Any) -> Self:
        forecast = self.problem.forecast.changed(**changes)
        return self.asking(self.problem.changed(forecast=forecast))

    def keeping_views_that_apply(self) -> Self:
        views = []
        for view in self.problem.forecast.views:
            with suppress(InputError):
                mix_of(self.universe, view)
                views.append(view)
        return self.forecasting(views=views)

    def keeping_what_is_held(self, renamed: dict[str, str] | None = None) -> Self:
        """Without what rests on positions, or on tax rates, that are no longer there."""
        rules = self.problem.constraints.carried_to(self.universe, renamed)
        kept = self.asking(self.problem.changed(constraints=rules))
        if counts_tax(self.problem) and not (self.universe.ledger and self.problem.tax):
            typed = (g for g in self.problem.goals if on_tax(g) and g.has_typed_levels)
            aside = (*self.set_aside, *typed)
            kept = replace(kept, problem=without_tax_goals(kept.problem), set_aside=aside)
        return kept if has_today(self.universe) else kept._margin_waiting()  # noqa: SLF001 (own)

    def with_model(self, model: str) -> Self:
        """A model's goals and method, under the constraints and typed levels that are set."""
        if model == OWN_MODEL:
            return replace(self, model=model)
        for example in EXAMPLES:
            if (example.title, example.preset) == (self.dataset.title, model):
                fresh = example.problem.changed(
                    constraints=self.problem.constraints,
                    forecast=self.problem.forecast,
                    tax=self.problem.tax,
                )
                return self._modelled(model, fresh)
        setup = self.selecting(risk_free_rate=None) if self.cash_from_model else self
        if PRESETS[model].wants_cash and CASH not in setup.universe.names:
            setup = replace(
                setup.selecting(risk_free_rate=STARTING_CASH_RATE), cash_from_model=True
            )
        fresh = setup.as_preset(model).changed(constraints=self.problem.constraints)
        return setup._modelled(model, fresh)  # noqa: SLF001 (of this class)

    def with_another(self, goal: Goal) -> Self:
        """One more goal, with any levels that were set aside for it."""
        added, aside = carried(self.problem.changed(goals=[goal]), self.set_aside)
        problem = self.problem.changed(goals=[*self.problem.goals, *added.goals])
        return replace(self, problem=problem, model=OWN_MODEL, set_aside=aside)

    def _modelled(self, model: str, fresh: Problem) -> Self:
        problem, aside = carried(_with_margin(fresh, None), self._typed_goals)
        new = replace(self, problem=problem, model=model, pins=None, set_aside=aside)
        return replace(new, waiting_margin=self._margin).with_margin_in_place()

    @property
    def _typed_goals(self) -> tuple[Goal, ...]:
        return (*self.pinning(False).problem.goals, *self.set_aside)


def _first_problem(universe: Universe) -> Problem:
    fresh = preset("starter", universe)
    return fresh.changed(constraints=usual_caps(universe), forecast={"name": "rates"})


def _with_margin(problem: Problem, good_enough: float | None) -> Problem:
    return problem.changed(method=problem.method.changed(good_enough=good_enough))
