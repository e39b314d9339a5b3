"""Which of the investor's choices about the data outlast a change of sources."""

from contextlib import suppress

from fuzzyport_core.account.choices import Choices
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.dataset import Dataset, Selection
from fuzzyport_core.sources.sources import OWN_DATA, Sources

_OF_AN_ACCOUNT = ("shares", "current_weight")


def carried_selection(chosen: Selection, earlier: Dataset, old: Sources, new: Sources) -> Selection:
    """The choices that still apply. Another account has cash and weights of its own."""
    dataset = new.assembly.dataset
    if dataset.account != earlier.account:
        held = {each.symbol for each in dataset.account.positions} if dataset.account else set()
        lasting = [
            d for d in chosen.account.decisions if d.symbol in held and d.treatment != "sell"
        ]
        cash = _cash_beside(chosen.account.cash, earlier, old, new)
        edits = [edit for edit in chosen.edits if edit.column not in _OF_AN_ACCOUNT]
        chosen = chosen.changed(account=Choices(cash=cash, decisions=tuple(lasting)), edits=edits)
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


def _cash_beside(typed: float | None, earlier: Dataset, old: Sources, new: Sources) -> float | None:
    """Typed cash outlasts the adding of another account, which brings its own."""
    before, after = earlier.account, new.assembly.dataset.account
    lists = {each for each in old.files if each.account}
    if typed is None or not (before and after and lists and lists <= set(new.files)):
        return None
    return round(typed + (after.cash or 0) - (before.cash or 0), 2)
