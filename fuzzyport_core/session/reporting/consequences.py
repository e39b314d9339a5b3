"""What an edit did besides the obvious."""

from fuzzyport_core._text import counted, listed, lowered
from fuzzyport_core.account.household import Household
from fuzzyport_core.analysis.portfolio.verdict import show_level
from fuzzyport_core.model.goal import ends
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.notes import for_page
from fuzzyport_core.session.answers.answers import Pins
from fuzzyport_core.session.edits.goals import pinning
from fuzzyport_core.session.state.setup import Setup


def consequences(before: Setup, after: Setup) -> list[str]:
    told = _of_the_lists(before, after) if after.dataset is not before.dataset else []
    if (years := after.derived.years_passed - before.derived.years_passed) > 0:
        age = "" if after.plan.age is None else f", to age {after.plan.age}"
        told.append(f"The plan has moved on by {counted(years, 'year')}{age}.")
    retold = after.answers.goals != before.answers.goals
    if before.pinned and not after.pinned and (retold or _pins(after) == _pins(before)):
        told.append("The pinned levels were taken for other settings, and are not in use.")
    return told + [for_page(n) for n in after.derived.unused if n not in before.derived.unused]


def _pins(setup: Setup) -> dict[str, Pins]:
    return {model: own.pins for model, own in setup.answers.models.items() if own.pins}


def loosened_limits(setup: Setup, offered: Solution) -> list[str]:
    """The limits that the investor gave, and that an offer's levels would now go past."""
    free = setup.memo.get("unpinned", lambda: pinning(setup, False).answered_at_once())
    if not isinstance(free.outcome, Solution):
        return []
    found = []
    goals = (free.derived.slots, free.solution.goals, setup.solution.goals, offered.goals)
    for slot, given, now, new in zip(*goals, strict=True):
        past = any(given.levels.uncapped(end) < -1e-6 for end in ends(new.limit))
        if slot.limit in ("typed", "plan") and past and new.limit != now.limit:
            was, then = (show_level(each.limit, given.unit) for each in (given, new))
            found.append(
                f"This loosens your limit on {lowered(given.goal.title)} from {was} to {then}. "
                f"The portfolio has {new.unit.show(new.value)}."
            )
    return found


def _of_the_lists(before: Setup, after: Setup) -> list[str]:
    was, now = (each.dataset.account or Household() for each in (before, after))
    gone = [name for name, a in zip(was.names, was.accounts, strict=True) if a not in now.accounts]
    new = [name for name, a in zip(now.names, now.accounts, strict=True) if a not in was.accounts]
    if not (was.accounts and new) or after.sources.files == before.sources.files:
        return []
    if gone:
        lapsed = _corrections(after) < _corrections(before)
        also = ", with the cash or the lots that you corrected in it" if lapsed else ""
        return [f"The earlier list of {listed(gone)} has been replaced{also}. Undo brings it back."]
    return [f"The new list has been added, so there are now {len(now.accounts)} accounts."]


def _corrections(setup: Setup) -> int:
    own = setup.selection.account.corrections
    return sum((each.cash is not None) + len(each.positions) for each in own)


def brought_back(before: Setup, after: Setup) -> list[str]:
    """The investor's facts that a restored round has otherwise than they were just now."""
    facts = {
        "the plan": ("life", "amount"),
        "the tax rates": ("tax_rate", "short_rate", "lots"),
        "the forecast's rates and views": ("forecast", "risk_free_rate"),
        "the reserve and what is outside": ("household",),
        "the data": ("sources",),
    }
    was, now = dict(before.answers), dict(after.answers)
    return [words for words, names in facts.items() if any(was[n] != now[n] for n in names)]
