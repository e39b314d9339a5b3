"""What the answers come to. It is a pure function of them, of their data and of the date."""

import datetime
import hashlib
from dataclasses import dataclass

from fuzzyport_core.analysis.plan.plan import Plan
from fuzzyport_core.analysis.portfolio.tax_limits import on_tax
from fuzzyport_core.analysis.tradeoffs.steering import at_its_best
from fuzzyport_core.errors import FuzzyPortError, InputError
from fuzzyport_core.market.dataset import Dataset, Selection
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.notes import Note
from fuzzyport_core.notes import plan as notes
from fuzzyport_core.session.answers import assumptions, goals
from fuzzyport_core.session.answers.answers import STARTER, WISHES, Answers, Pins
from fuzzyport_core.session.answers.data import paper_of, selected
from fuzzyport_core.session.answers.goals import OF_MONEY, Slot
from fuzzyport_core.session.answers.unused import unused

#: Takes the place of the money until the investor says how much there is.
EXAMPLE_AMOUNT = 100_000.0


@dataclass(frozen=True)
class Derived:
    model: str
    selection: Selection
    problem: Problem
    #: One for each of the problem's goals.
    slots: tuple[Slot, ...]
    plan: Plan
    #: Since the life's start.
    years_passed: int
    #: Answers that are kept, but do not apply.
    unused: tuple[Note, ...] = ()
    #: Answers that cannot both hold. There is then no portfolio, and the rest only draws the pages.
    conflict: FuzzyPortError | None = None


def derive(answers: Answers, dataset: Dataset, today: datetime.date) -> Derived:
    """The lists' date is the clock, and `today` serves where they have none."""
    selection, misfit, dates_alone = selected(answers, dataset)
    universe, paper = dataset.universe(selection), paper_of(dataset)
    conflicts: list[FuzzyPortError] = [misfit] if misfit and not dates_alone else []
    now = (dataset.account and dataset.account.date) or today
    passed = answers.life.years_passed(now, answers.sources.first_listed)
    try:
        plan = answers.life.plan(passed)
    except InputError as error:
        plan = Plan()
        conflicts.append(error)

    amount = amount_of(answers, universe)
    usual = WISHES if plan.spendings and amount is not None else STARTER
    model = answers.model or (paper.preset if paper else usual)
    own = goals.models_own(model, universe, paper)
    frame = own.changed(
        method=goals.method_of(answers, model, universe, own),
        forecast=assumptions.forecast_of(answers, universe, model, paper),
        tax=assumptions.tax_of(answers),
    )
    rules = assumptions.constraints_of(answers, frame.applied_to(universe), model, paper)
    frame = frame.changed(constraints=rules)

    chosen = goals.goals_of(answers, model, universe, paper, goals.gain_key(answers.in_money, plan))
    if not assumptions.counts_tax(answers, universe):
        chosen = {key: goal for key, goal in chosen.items() if not on_tax(goal)}
    chosen = chosen or {goals.key_of(goal): goal for goal in own.goals}
    found = {key: (goal, Slot(key=key)) for key, goal in chosen.items()}
    if model == WISHES and not conflicts:
        try:
            found |= {
                k: v for k, v in _wished(answers, universe, frame, plan).items() if k in found
            }
        except FuzzyPortError as error:
            conflicts.append(error)

    changed = answers.of_model(model)
    for key, (goal, slot) in found.items():
        goal = goal.changed(weight=changed.weights.get(key, chosen[key].weight))
        try:
            found[key] = goals.as_typed(goal, slot, answers.goals.get(key, {}))
        except InputError as error:
            conflicts.append(error)
    basis = basis_of(answers, dataset, universe, plan if found.keys() & OF_MONEY else None)
    pins = changed.pins
    if not (pins and pins.apply_to(basis, goals.measures_of(found.values(), frame.forecast))):
        pins = Pins(basis=basis)
    found = {key: goals.as_pinned(*each, pins.levels.get(key, {})) for key, each in found.items()}

    problem = frame.changed(goals=[goal for goal, _ in found.values()])
    problem = at_its_best(problem) if pins.exact else problem
    idle = (*unused(answers, model, universe, paper, problem, found),)
    return Derived(
        model,
        selection,
        problem,
        tuple(slot for _, slot in found.values()),
        plan,
        passed,
        (notes.dates_not_in_use(), *idle) if dates_alone else idle,
        conflicts[0].with_traceback(None) if conflicts else None,
    )


def amount_of(answers: Answers, universe: Universe) -> float | None:
    return universe.ledger.to_allocate if universe.ledger else answers.amount


def basis_of(answers: Answers, dataset: Dataset, universe: Universe, plan: Plan | None) -> str:
    """What pins rest on: the assets, and the plan if a goal is made of it."""
    money = plan and (plan.to_dict(), round(amount_of(answers, universe) or 0))
    return hashlib.sha256(repr((sorted(dataset.names), money)).encode()).hexdigest()[:16]


def _wished(
    answers: Answers, universe: Universe, frame: Problem, plan: Plan
) -> dict[str, tuple[Goal, Slot]]:
    amount = amount_of(answers, universe)
    if amount is None and (plan.spendings or (answers.in_money and plan.sums)):
        raise InputError("A wish in money needs a sum to start from. Give the cash to invest.")
    amount = EXAMPLE_AMOUNT if amount is None else amount
    return goals.wished(goals.prospect_of(answers, universe, frame, plan, amount))
