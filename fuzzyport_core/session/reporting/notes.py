"""Which notes belong beside the answer, and which with the data."""

from collections.abc import Callable, Iterable, Iterator

from fuzzyport_core._text import counted
from fuzzyport_core.analysis.orders.result import Orders
from fuzzyport_core.analysis.portfolio.verdict import extent
from fuzzyport_core.notes import (
    Note,
    Severity,
    accounts,
    files,
    for_page,
    gravest_first,
    market_data,
    measures,
    plan,
    solver,
)
from fuzzyport_core.session.answers.goals import typed_levels
from fuzzyport_core.session.state.setup import Setup


def not_about_the_data(setup: Setup, facts: Iterable[Note]) -> list[Note]:
    # The standing already tells of what is not proven.
    own = (note for note in facts if note not in setup.universe.facts)
    return _without(own, solver.first_answer, solver.unproven_level)


def about_the_answer(setup: Setup) -> list[Note]:
    """The rates have a place of their own."""
    facts = not_about_the_data(setup, setup.solution.facts)
    unused = [note for note in setup.derived.unused if note.severity > Severity.INFO]
    if not all(each.placed for each in setup.sources.files):
        unused.append(plan.file_not_in_use())
    if (pinned := pins_at_fault(setup)) or is_mostly_left_out(setup):
        facts = [*pinned, *_without(facts, solver.limit_missed, solver.limits_to_relax)]
    return _without([*facts, *past_typed_limits(setup), *unused], measures.typical_rates)


def is_mostly_left_out(setup: Setup) -> bool:
    """Then a missed limit says nothing, since the whole plan rests on the rest."""
    return any(note.is_a(accounts.mostly_outside) for note in setup.universe.facts)


def pins_at_fault(setup: Setup) -> list[Note]:
    """Where pinned limits are missed, and none that the investor gave."""
    pairs = zip(setup.derived.slots, setup.solution.goals, strict=True)
    missed = {slot.limit for slot, result in pairs if result.levels.uncapped(result.value) < -5e-6}
    return [solver.pins_out_of_reach()] if missed - {"automatic"} == {"pinned"} else []


def past_typed_limits(setup: Setup) -> Iterator[Note]:
    """A pin can hold a limit looser than the one that was typed, which the solve never saw."""
    for slot, result in zip(setup.derived.slots, setup.solution.goals, strict=True):
        if slot.limit == "pinned" and result.goal.direction != "about":
            limit = typed_levels(result.goal, setup.answers.goals.get(slot.key, {}))[1]
            if limit is not None and result.goal.sign * (result.value - limit) < -1e-6 * abs(limit):
                yield plan.pinned_past_limit(
                    result.goal.title, *map(result.unit.show, (result.value, limit))
                )


def about_the_orders(placed: Orders) -> list[Note]:
    """Without those that have a place of their own."""
    return _without(
        placed.facts, accounts.outside, accounts.mostly_outside, accounts.losses_to_sell
    )


def about_the_data(setup: Setup) -> list[Note]:
    """Without those that the account's figures, or a question, show anyway."""
    return _without(setup.universe.facts, market_data.undated, accounts.outside)


def data_in_a_line(setup: Setup) -> tuple[str, bool]:
    """The line, and whether it could change the decision."""
    notes = _without(about_the_data(setup), files.demonstration)
    if gravest := next((note for note in notes if note.severity > Severity.INFO), None):
        # A grave note has its remedy under the headline.
        line = gravest.finding if gravest.severity == Severity.GRAVE else for_page(gravest)
        more = f" And {counted(len(notes) - 1, 'more note')}." if len(notes) > 1 else ""
        return line + more, True
    # An example's title says what it covers.
    about = f" {extent(setup.universe)}" if not setup.dataset.example else ""
    if any(note.is_a(files.demonstration) for note in setup.dataset.facts):
        about = f" {for_page(files.demonstration())}"
    count = f" {counted(len(notes), 'note')}." if notes else ""
    return f"{setup.dataset.title}.{about}{count}", False


def _without(facts: Iterable[Note], *kinds: Callable[..., Note]) -> list[Note]:
    """The others, gravest first."""
    return gravest_first(note for note in facts if not note.is_a(*kinds))
