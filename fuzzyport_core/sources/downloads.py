"""Lists of positions that may be one account, downloaded twice."""

import math
from collections.abc import Sequence
from itertools import combinations

from fuzzyport_core.account.household import Household
from fuzzyport_core.account.position import Lot, symbol_key
from fuzzyport_core.notes import Note, files
from fuzzyport_core.sources.read import Reading
from fuzzyport_core.sources.reading.options import Doubt

#: Saving and reinvesting change a quantity by less than this between two downloads.
_DRIFT = 0.25


def without_repeats(readings: Sequence[Reading]) -> list[Reading]:
    """Each account once. The later list's `repeated_list` says which counts, or else it asks."""
    kept: list[Reading] = []
    for reading in readings:
        earlier = {each: why for each in kept if (why := _why_the_same(each, reading))}
        answer = _answer(reading, earlier) if earlier else "add"
        if answer == "replace":
            kept = [each for each in kept if each not in earlier]
        if answer != "ignore":
            kept.append(reading)
    return kept


def notes_on_repeats(given: Sequence[Reading], kept: Sequence[Reading]) -> list[Note]:
    notes = [files.repeated_list_left_out()] if len(kept) < len(given) else []
    pairs = combinations((each for each in kept if each.account), 2)
    if any(_look_alike(a, b) and not b.log.options.repeated_list for a, b in pairs):
        notes.append(files.lists_alike())
    return notes


def _answer(reading: Reading, earlier: dict[Reading, str]) -> str:
    # Leaving a list out must not lose another account that it holds.
    safe = {
        "replace": not any(each.owner.has_more_than(reading.owner) for each in earlier),
        "ignore": not all(reading.owner.has_more_than(each.owner) for each in earlier),
        "add": True,
    }
    answer = reading.log.options.repeated_list
    if answer and safe[answer]:
        return answer
    first, why = next(iter(earlier.items()))
    question = (
        f"{reading.file} has {why} as {first.file}, so one account may be given twice. "
        "Adding it would then double that account."
    )
    raise Doubt(question, "repeated_list", tuple(each for each in safe if safe[each]))


def _why_the_same(first: Reading, second: Reading) -> str | None:
    if not (first.account and second.account) or _told_apart(first, second):
        return None
    if first.owner.also_in(second.owner):
        return "the same account number"
    own, other = _quantities(first.account), _quantities(second.account)
    if not (own or other):
        stated = first.account.cash and not first.log.options.listed_cash
        return "the same cash" if stated and first.account.cash == second.account.cash else None
    equal = sum(math.isclose(count, other.get(key, math.nan)) for key, count in own.items())
    if equal == len(own) == len(other):
        return "the same quantities"
    # A few trades may lie between two downloads, or one may hold more accounts than the other.
    mostly = equal > 1 and equal > 0.6 * min(len(own), len(other))
    if mostly:
        return "mostly the same quantities"
    if not _look_alike(first, second):
        return None
    near = sum(math.isclose(n, other.get(key, math.nan), rel_tol=_DRIFT) for key, n in own.items())
    if near > 0.6 * min(len(own), len(other)):
        return "nearly the same quantities"
    days = {first.account.date, second.account.date} - {None}
    later = len(days) > 1 or _dated_lots(first.account) & _dated_lots(second.account)
    return "mostly the same securities" if later else None


def _look_alike(first: Reading, second: Reading) -> bool:
    """Whether they have mostly the same securities, under the same names of accounts."""
    assert first.account and second.account
    if _told_apart(first, second) or first.account.names != second.account.names:
        return False
    own, other = _quantities(first.account).keys(), _quantities(second.account).keys()
    return len(own & other) > max(1, 0.6 * max(len(own), len(other)))


def _told_apart(first: Reading, second: Reading) -> bool:
    return first.batch != second.batch or first.owner.is_not(second.owner)


def _dated_lots(account: Household) -> set[tuple[str, Lot]]:
    return {(each.symbol, lot) for each in account.positions for lot in each.lots if lot.acquired}


def _quantities(account: Household) -> dict[str, float]:
    return {symbol_key(each.symbol): each.shares or each.value or 0 for each in account.positions}
