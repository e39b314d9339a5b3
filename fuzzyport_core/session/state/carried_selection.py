"""Which of the investor's choices about the data outlast a change of sources."""

from contextlib import suppress

from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.dataset import Dataset, Selection
from fuzzyport_core.sources.sources import OWN_DATA, Sources

_OF_AN_ACCOUNT = ("shares", "current_weight")


def carried_selection(chosen: Selection, earlier: Dataset, new: Sources) -> Selection:
    """The choices that still apply. Another account has cash and weights of its own."""
    dataset = new.assembly.dataset
    if dataset.account != earlier.account:
        before, after = (each.account or Household() for each in (earlier, dataset))
        edits = [edit for edit in chosen.edits if edit.column not in _OF_AN_ACCOUNT]
        choices = _that_can_apply(chosen.account.carried(before, after), dataset, new)
        chosen = chosen.changed(account=choices, edits=edits)
    fresh = Selection(
        left_out=new.without, risk_free_rate=chosen.risk_free_rate, account=chosen.account
    ).within(dataset)
    titles = {dataset.title, earlier.title}
    if len(titles) > 1 and not titles <= set(OWN_DATA):
        return fresh
    carried = chosen.changed(left_out=sorted({*chosen.left_out, *new.without})).within(dataset)
    for selection in (carried, carried.changed(start=None, end=None, resample=None)):
        with suppress(InputError):
            dataset.universe(selection)
            return selection
    return fresh


def _that_can_apply(choices: Choices, dataset: Dataset, sources: Sources) -> Choices:
    """With fewer accounts, the reserve may be too large, or all that are left may be locked."""
    unreserved = choices.changed(reserve=0.0)
    for each in (choices, choices.changed(kinds=()), unreserved, unreserved.changed(kinds=())):
        with suppress(InputError):
            dataset.universe(Selection(left_out=sources.without, account=each).within(dataset))
            return each
    return Choices(decisions=choices.decisions)
