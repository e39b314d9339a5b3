"""Which notes belong beside the answer, and which with the data."""

from collections.abc import Iterable

from fuzzyport_core._text import counted
from fuzzyport_core.account.ledger import Ledger
from fuzzyport_core.analysis.orders.result import Orders
from fuzzyport_core.analysis.portfolio.verdict import extent
from fuzzyport_core.market.universe import UNDATED
from fuzzyport_core.notes import Severity, for_page, measures, solver
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources.bundled import DEMONSTRATION
from fuzzyport_core.sources.sources import OWN_DATA


def not_about_the_data(setup: Setup, notes: Iterable[str]) -> list[str]:
    return [note for note in notes if note not in setup.universe.notes]


def about_the_answer(setup: Setup) -> list[str]:
    """The rates, and what is not proven, have places of their own."""
    elsewhere = (measures.typical_rates, solver.first_answer, solver.unproven_level)
    facts = [note for note in setup.solution.facts if note not in setup.universe.facts]
    return [for_page(note) for note in facts if not note.is_a(*elsewhere)]


def about_the_orders(placed: Orders, ledger: Ledger | None) -> list[str]:
    """Without those that have a place of their own."""
    shown = (
        ledger and ledger.outside_note,
        placed.harvest and placed.harvest.offer(placed.currency),
    )
    return [note for note in placed.notes if note not in shown]


def about_the_data(setup: Setup) -> list[str]:
    """Without those that the account's figures, or a question, show anyway."""
    ledger = setup.universe.ledger
    shown = (UNDATED, ledger and ledger.outside_note)
    return [note for note in setup.universe.notes if note not in shown]


def data_in_a_line(setup: Setup) -> tuple[str, bool]:
    """The line, and whether it could change the decision."""
    notes = [note for note in about_the_data(setup) if note != DEMONSTRATION]
    if cautions := [
        str(n) for n in setup.universe.facts if str(n) in notes and n.severity >= Severity.CAUTION
    ]:
        more = f" And {counted(len(notes) - 1, 'more note')}." if len(notes) > 1 else ""
        return cautions[0] + more, True
    # An example's title says what it covers.
    about = f" {extent(setup.universe)}" if setup.dataset.title in OWN_DATA else ""
    about = f" {DEMONSTRATION}" if DEMONSTRATION in setup.dataset.notes else about
    count = f" {counted(len(notes), 'note')}." if notes else ""
    return f"{setup.dataset.title}.{about}{count}", False
