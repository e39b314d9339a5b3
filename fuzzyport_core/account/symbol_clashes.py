"""Telling apart securities that share a symbol, such as a share and its depositary receipt."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count

from fuzzyport_core.account.position import Position, symbol_key

_RECEIPT = re.compile(r"\b[ABCGE]DRs?\b|\bADS\b|\bCEDEAR\b|(?i:\bdeposit[ao]ry (receipt|share))")
_QUALIFIED = re.compile(r"(.+) \([^()]+\)")
_COMMON = {"inc", "corp", "corporation", "ltd", "limited", "plc", "the", "group", "common", "stock"}
#: One security's prices differ by less than this within a list, and between lists of other days.
IN_ONE_LIST, BETWEEN_LISTS = 1.05, 1.5


@dataclass(frozen=True)
class Quote:
    """Where a list says that a lot is traded."""

    exchange: str | None = None
    currency: str | None = None


def receipt_in(name: str | None) -> str | None:
    """The kind of depositary receipt that a name shows."""
    found = _RECEIPT.search(name or "")
    return found and ("DR" if found[1] else found[0].removesuffix("s"))


def shared_symbol(symbol: str) -> str | None:
    """ALFA, for the security that is called 'ALFA (CDR)'."""
    found = _QUALIFIED.fullmatch(symbol)
    return found and found[1]


def disambiguated(lots: Iterable[tuple[Position, Quote]], price_ratio: float) -> list[Position]:
    """The same lots, with a symbol of its own for each further security under one."""
    quoted = list(lots)
    named = [lot for lot, _ in quoted]
    known: dict[str, list[tuple[Position, Quote, str]]] = {}
    # A share has the first claim to its ticker, wherever it stands in the list.
    for at in sorted(range(len(named)), key=lambda at: _claim(named[at])):
        lot, quote = quoted[at]
        namesakes = known.setdefault(symbol_key(lot.symbol), [])
        same = (
            each for each in namesakes if not _differ(lot, quote, each[0], each[1], price_ratio)
        )
        if match := next(same, None):
            symbol = lot.symbol if match is namesakes[0] else match[2]
        else:
            free = (s for s in _symbols(lot, quote, namesakes) if all(s != t[2] for t in namesakes))
            symbol = next(free) if namesakes else lot.symbol
        if not match or (lot.isins and not match[0].isins):
            # A lot with an ISIN speaks for its security better than one without.
            place = namesakes.index(match) if match else len(namesakes)
            namesakes[place : place + 1] = [(lot, quote, symbol)]
        if symbol != lot.symbol:
            named[at] = lot.changed(symbol=symbol)
    return named


def _claim(lot: Position) -> tuple[bool, bool]:
    return lot.derivative, bool(receipt_in(lot.name))


def _differ(lot: Position, quote: Quote, other: Position, its: Quote, price_ratio: float) -> bool:
    if lot.derivative or other.derivative:
        return lot.derivative != other.derivative
    if lot.isins and other.isins:
        return lot.isins.isdisjoint(other.isins)
    elsewhere = _unlike(quote.exchange, its.exchange) or _unlike(quote.currency, its.currency)
    receipts = {bool(receipt_in(each.name)) for each in (lot, other) if each.name}
    words = [set(re.findall(r"\w{3,}", (each.name or "").casefold())) for each in (lot, other)]
    unrelated = all(words) and (words[0] - _COMMON).isdisjoint(words[1])
    renamed = len(receipts) > 1 or (unrelated and lot.name != other.name)
    if not (lot.unit_price and other.unit_price):
        return len(receipts) > 1 or (elsewhere and (renamed or not all(words)))
    # One share on two exchanges has one price, and brokers spell one name in many ways.
    low, high = sorted((lot.unit_price, other.unit_price))
    return (elsewhere and renamed) or high / low > (IN_ONE_LIST if renamed else price_ratio)


def _unlike(first: str | None, second: str | None) -> bool:
    return bool(first and second and first != second)


def _symbols(
    lot: Position, quote: Quote, namesakes: list[tuple[Position, Quote, str]]
) -> Iterable[str]:
    """What the lot could be called, by what sets it apart from the first."""
    first, its, _ = namesakes[0]
    if lot.isins and lot.symbol == lot.name:
        yield min(lot.isins)
    marks = (
        "option" if lot.derivative else None,
        None if receipt_in(first.name) else receipt_in(lot.name),
        quote.exchange if quote.exchange != its.exchange else None,
        quote.currency if quote.currency != its.currency else None,
        min(lot.isins, default=None),
    )
    yield from (f"{lot.symbol} ({re.sub('[()]', '', mark)})" for mark in marks if mark)
    yield from (f"{lot.symbol} ({number})" for number in count(2))
