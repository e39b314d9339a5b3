"""Everything that decides a portfolio, as one value that can be kept and restored."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

from fuzzyport_core._memo import slow_property
from fuzzyport_core.charts.style import Colours
from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.market.asset_table import CASH
from fuzzyport_core.market.dataset import Dataset, Edit, Selection, with_edits
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.examples import EXAMPLES, Example
from fuzzyport_core.model.goal import Level
from fuzzyport_core.model.presets import PRESETS, preset
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.solving.solve import solve
from fuzzyport_core.sources import bundled

OWN_MODEL = "own"
MODEL_LABELS = {key: each.label for key, each in PRESETS.items()} | {OWN_MODEL: "Build your own"}
#: The yearly rate of the cash that comes with a model, until the investor sets one.
STARTING_CASH_RATE = 0.02


@dataclass(frozen=True, eq=False)
class Setup:
    dataset: Dataset
    selection: Selection
    problem: Problem
    model: str
    #: The risk-free asset came with the model, and leaves with it.
    cash_from_model: bool = False
    #: While the levels are pinned, those that were automatic before.
    pins: tuple[Level, ...] | None = None

    @classmethod
    def starting(cls, dataset: Dataset | None = None, selection: Selection | None = None) -> Self:
        dataset, selection = dataset or bundled.sample(), selection or Selection()
        return cls(dataset, selection, preset("starter", dataset.universe(selection)), "starter")

    @classmethod
    def of_example(cls, example: Example) -> Self:
        return cls(example.dataset, example.selection, example.problem, example.preset)

    @property
    def universe(self) -> Universe:
        return self.dataset.universe(self.selection)

    @property
    def colours(self) -> Colours:
        return Colours(self.dataset.names)

    @slow_property
    def outcome(self) -> Solution | FuzzyPortError:
        """The solution, or the reason why there is none."""
        try:
            return solve(self.universe, self.problem)
        except FuzzyPortError as error:
            return error.with_traceback(None)

    @property
    def solution(self) -> Solution:
        if isinstance(self.outcome, FuzzyPortError):
            raise self.outcome
        return self.outcome

    def asking(self, problem: Problem) -> Self:
        return replace(self, problem=problem)

    def solved_as(self, solution: Solution) -> Self:
        """With a stored solution, which must stay as it was whatever a solver would give today."""
        vars(self)["outcome"] = solution
        return self

    def pinning(self, pinned: bool) -> Self:
        """Fix the automatic levels where they are, or let them go. Typed ones stay either way."""
        if pinned:
            pins = [
                getattr(result, field)
                for result in self.solution.goals
                for field in ("aspiration", "limit")
                if getattr(result.goal, field) is None
                and not (field == "limit" and result.goal.tolerance)
            ]
            fixed = self.problem.with_levels(self.solution.levels)
            return replace(self, problem=fixed, pins=tuple(pins))
        freed = [
            goal.changed(
                **{
                    f: None
                    for f in ("aspiration", "limit")
                    if getattr(goal, f) in (self.pins or ())
                }
            )
            for goal in self.problem.goals
        ]
        return replace(self, problem=self.problem.changed(goals=freed), pins=None)

    def selecting(self, **changes: Any) -> Self:
        own_cash = "risk_free_rate" in changes
        return replace(
            self,
            selection=self.selection.changed(**changes),
            cash_from_model=self.cash_from_model and not own_cash,
        )

    def editing(self, edits: Iterable[Edit]) -> Self:
        """With these cells of the asset table changed."""
        return self.selecting(edits=with_edits(self.selection.edits, edits))

    def on(self, dataset: Dataset, without: tuple[str, ...] = ()) -> Self:
        """The same goals on other data. An untouched model starts afresh, to suit that data."""
        if dataset.title == self.dataset.title:
            selection = self.selection.changed(
                left_out=sorted({*self.selection.left_out, *without})
            )
        else:
            selection = Selection(left_out=without, risk_free_rate=self.selection.risk_free_rate)
        if dataset.title != self.dataset.title and self.dataset.title in (
            e.title for e in EXAMPLES
        ):
            return self.starting(dataset, Selection(left_out=without))
        moved = replace(self, dataset=dataset, selection=selection.within(dataset))
        if self.model in PRESETS and self.problem == preset(self.model, self.universe):
            return moved.asking(preset(self.model, moved.universe))
        return moved

    def with_model(self, model: str) -> Self:
        """A model's goals and method, under the constraints that are already set."""
        if model == OWN_MODEL:
            return replace(self, model=model)
        for example in EXAMPLES:
            if (example.title, example.preset) == (self.dataset.title, model):
                fresh = example.problem.changed(constraints=self.problem.constraints)
                return replace(self, problem=fresh, model=model, pins=None)
        setup = self.selecting(risk_free_rate=None) if self.cash_from_model else self
        if PRESETS[model].wants_cash and CASH not in setup.universe.names:
            setup = replace(
                setup.selecting(risk_free_rate=STARTING_CASH_RATE), cash_from_model=True
            )
        fresh = preset(model, setup.universe).changed(constraints=self.problem.constraints)
        return replace(setup, problem=fresh, model=model, pins=None)
