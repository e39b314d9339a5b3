"""Everything that decides a portfolio, as one value that can be kept and restored."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Self

from fuzzyport_core._memo import Memo, slow_property
from fuzzyport_core.account.choices import Choices, Decision
from fuzzyport_core.analysis.portfolio.carrying_over import carried_over
from fuzzyport_core.charts.style import Colours
from fuzzyport_core.errors import FuzzyPortError, InputError
from fuzzyport_core.forecast.choice import HISTORY
from fuzzyport_core.forecast.views import mix_of
from fuzzyport_core.market.asset_table import CASH
from fuzzyport_core.market.dataset import Dataset, Edit, Selection, with_edits
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.examples import EXAMPLES, Example
from fuzzyport_core.model.goal import Goal, Level
from fuzzyport_core.model.presets import PRESETS, preset
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.state.typed_levels import carried
from fuzzyport_core.solving.solve import solve
from fuzzyport_core.sources import bundled
from fuzzyport_core.sources.sources import OWN_DATA, Sources

OWN_MODEL = "own"
MODEL_LABELS = {key: each.label for key, each in PRESETS.items()} | {OWN_MODEL: "Build your own"}
#: The yearly rate of the cash that comes with a model, until the investor sets one.
STARTING_CASH_RATE = 0.02
_OF_AN_ACCOUNT = ("shares", "current_weight")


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

    @classmethod
    def starting(cls) -> Self:
        sample = bundled.sample()
        problem = _first_problem(sample.universe(Selection()))
        return cls(Sources(sample), sample, Selection(), problem, "starter")

    def afresh(self) -> Self:
        """The same data, with the first model."""
        problem = _first_problem(self.universe)
        if self._on_a_papers_data:
            problem = problem.changed(forecast=HISTORY)
        typed = carried(problem, self._typed_goals)
        fresh = type(self)(self.sources, self.dataset, self.selection, problem, "starter")
        return replace(fresh, problem=typed[0], set_aside=typed[1])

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
    def _on_a_papers_data(self) -> bool:
        return any(example.title == self.dataset.title for example in EXAMPLES)

    @property
    def colours(self) -> Colours:
        return Colours(self.dataset.names)

    @slow_property
    def outcome(self) -> Solution | FuzzyPortError:
        """The solution, or the reason why there is none."""
        return self._solved(prove=True)

    def answered_at_once(self) -> Self:
        """Unless it has an outcome already, it gets one that may still await its proof."""
        if "outcome" not in vars(self):
            vars(self).setdefault("outcome", self._solved(prove=False))
        return self

    def _solved(self, prove: bool) -> Solution | FuzzyPortError:
        try:
            return solve(self.universe, self.problem, prove=prove)
        except FuzzyPortError as error:
            return error.with_traceback(None)

    @property
    def solution(self) -> Solution:
        if isinstance(self.outcome, FuzzyPortError):
            raise self.outcome
        return self.outcome

    @slow_property
    def memo(self) -> Memo:
        """For what follows from the solution."""
        return Memo(8)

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
        """With a stored solution, which must stay as it was whatever a solver would give today."""
        vars(self)["outcome"] = solution
        vars(self).pop("memo", None)
        return self

    def pinning(self, pinned: bool) -> Self:
        """Fix the automatic levels where they are, or let them go. Typed ones stay either way."""
        if not pinned and self.pins is None:
            return self
        if pinned:
            goals, pins = [], list[Level]()
            for result in self.solution.goals:
                goal = result.goal
                free = ["aspiration"] if goal.aspiration is None else []
                if goal.limit is None and goal.tolerance is None:
                    free.append("limit")
                levels = {field: getattr(result, field) for field in free if result.levels.ramps}
                goals.append(goal.changed(**levels))
                pins += levels.values()
            return replace(self, problem=self.problem.changed(goals=goals), pins=tuple(pins))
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

    def choosing(self, choices: Choices) -> Self:
        return self.selecting(account=choices).keeping_what_is_held()

    def on(self, sources: Sources) -> Self:
        """The same goals on other sources. An untouched model starts afresh, to suit their data."""
        if sources.in_use == self.sources.in_use:
            return self._with(sources=sources)
        dataset = sources.assembly.dataset
        moved = replace(self, sources=sources, dataset=dataset, selection=self._carried(sources))
        if dataset.title != self.dataset.title and self._on_a_papers_data:
            return moved.afresh()
        moved = moved.keeping_views_that_apply()
        if self.model in PRESETS and self.problem == self.as_preset(self.model):
            return moved.asking(moved.as_preset(self.model))
        return moved.keeping_what_is_held()

    def as_preset(self, model: str) -> Problem:
        return preset(model, self.universe).changed(forecast=self.problem.forecast)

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

    def renaming(self, old: str, new: str) -> Self:
        new = " ".join(new.split())
        if not new or new in (CASH, *self.dataset.names):
            raise InputError(f"Give {old} a name that no other asset has.")
        ledger, choices = self.universe.ledger, self.selection.account
        for entry in ledger.entries if ledger else ():
            if entry.asset == old:
                choices = choices.deciding(
                    Decision(symbol=entry.symbol, treatment=entry.treatment, asset=old)
                )
        sources = self.sources.renaming(old, new)
        views = [
            view.changed(
                weights=tuple((new if name == old else name, w) for name, w in view.weights)
            )
            for view in self.problem.forecast.views
        ]
        return replace(
            self,
            sources=sources,
            dataset=sources.assembly.dataset,
            selection=self.selection.changed(account=choices).renaming(old, new),
            problem=self.forecasting(views=views).problem,
        ).keeping_what_is_held({old: new})

    def as_of(self, now: "Setup") -> "Setup":
        """This portfolio, to be reached from the other's account and at its prices."""
        account, choices = now.dataset.account, now.selection.account
        same_account = account is None or (account, choices) == (
            self.dataset.account,
            self.selection.account,
        )
        renewed = now.dataset is not self.dataset and {
            now.dataset.title,
            self.dataset.title,
        } <= set(OWN_DATA)
        if same_account and not renewed:
            return self

        def move() -> "Setup":
            if renewed:
                with suppress(FuzzyPortError):
                    return _holding(replace(now, problem=self.problem, model=self.model), self)
            dataset = replace(self.dataset, account=account)
            return (
                self
                if same_account
                else _holding(replace(self, dataset=dataset).selecting(account=choices), self)
            )

        return self.memo.get((now.dataset, now.selection), move)

    def _with(self, sources: Sources) -> Self:
        """With sources that give the same data, and so the same answer."""
        same = replace(self, sources=sources)
        vars(same).update({key: v for key, v in vars(self).items() if key == "outcome"})
        return same

    def _carried(self, sources: Sources) -> Selection:
        """The choices that still apply. Another account has cash and weights of its own."""
        dataset, chosen = sources.assembly.dataset, self.selection
        if dataset.account != self.dataset.account:
            held = {each.symbol for each in dataset.account.positions} if dataset.account else set()
            lasting = [
                d for d in chosen.account.decisions if d.symbol in held and d.treatment != "sell"
            ]
            edits = [edit for edit in chosen.edits if edit.column not in _OF_AN_ACCOUNT]
            chosen = chosen.changed(
                account=Choices(cash=self._cash_beside(sources), decisions=tuple(lasting)),
                edits=edits,
            )
        fresh = Selection(
            left_out=sources.without, risk_free_rate=chosen.risk_free_rate, account=chosen.account
        ).within(dataset)
        titles = {dataset.title, self.dataset.title}
        if len(titles) > 1 and not titles <= set(OWN_DATA):
            return fresh
        carried = chosen.changed(left_out=sorted({*chosen.left_out, *sources.without})).within(
            dataset
        )
        for selection in (carried, carried.changed(start=None, end=None, resample=None)):
            with suppress(InputError):
                dataset.universe(selection)
                return selection
        return fresh

    def _cash_beside(self, sources: Sources) -> float | None:
        """Typed cash outlasts the adding of another account, which brings its own."""
        typed, old, new = (
            self.selection.account.cash,
            self.dataset.account,
            sources.assembly.dataset.account,
        )
        lists = {each for each in self.sources.files if each.account}
        if typed is None or not (old and new and lists and lists <= set(sources.files)):
            return None
        return round(typed + (new.cash or 0) - (old.cash or 0), 2)

    def keeping_what_is_held(self, renamed: dict[str, str] | None = None) -> Self:
        """Without the rules on positions that the account no longer has."""
        rules = self.problem.constraints.carried_to(self.universe, renamed)
        return self.asking(self.problem.changed(constraints=rules))

    def with_model(self, model: str) -> Self:
        """A model's goals and method, under the constraints and typed levels that are set."""
        if model == OWN_MODEL:
            return replace(self, model=model)
        for example in EXAMPLES:
            if (example.title, example.preset) == (self.dataset.title, model):
                fresh = example.problem.changed(
                    constraints=self.problem.constraints, forecast=self.problem.forecast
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
        problem, aside = carried(fresh, self._typed_goals)
        return replace(self, problem=problem, model=model, pins=None, set_aside=aside)

    @property
    def _typed_goals(self) -> tuple[Goal, ...]:
        return (*self.pinning(False).problem.goals, *self.set_aside)


def _holding(setup: Setup, earlier: Setup) -> Setup:
    setup = setup.keeping_what_is_held()
    return setup.solved_as(carried_over(setup.universe, setup.problem, earlier.solution))


def _first_problem(universe: Universe) -> Problem:
    return preset("starter", universe).changed(forecast={"name": "tempered"})
