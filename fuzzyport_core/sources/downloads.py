"""Lists of positions that may be one account, downloaded twice."""

import math
from collections.abc import Sequence

from fuzzyport_core.account.household import Household
from fuzzyport_core.account.position import symbol_key
from fuzzyport_core.sources.reading.options import Doubt
from fuzzyport_core.sources.reading.read import Reading

LEFT_OUT = "A list of positions was left out, since another one is of the same account."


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
    if not (first.account and second.account) or first.owner.is_not(second.owner):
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
    return "mostly the same quantities" if mostly else None


def _quantities(account: Household) -> dict[str, float]:
    return {symbol_key(each.symbol): each.shares or each.value or 0 for each in account.positions}
