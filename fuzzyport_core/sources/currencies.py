"""Which currency each file's series are in: as it says, as the lists show, or else a question."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import pandas as pd
from babel.numbers import get_territory_currencies

from fuzzyport_core._text import listed
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.matching import Directory
from fuzzyport_core.account.money import show_price
from fuzzyport_core.account.position import Position, symbol_key
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import spelt_as
from fuzzyport_core.market.currencies.codes import AS_LISTED, currency_pair
from fuzzyport_core.market.currencies.conversion import MARKET
from fuzzyport_core.market.currencies.rates import rate_between
from fuzzyport_core.market.dataset import Dataset
from fuzzyport_core.notes import Note, currencies
from fuzzyport_core.sources.read import Reading
from fuzzyport_core.sources.reading.options import Doubt
from fuzzyport_core.sources.reading.stated_currency import DOLLAR_SIGN

#: Gaps between two prices, as logarithms: of one security on nearly one day, and on the same day.
_ALIKE, _CLOSE = 0.03, 0.015
_DOUBLE = 0.7
_DOLLARS = ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN")
#: Among all currencies, some rate would explain any gap. These are tried without a hint.
_MAJORS = ("USD", "EUR", "GBP", "CHF", "JPY", "CAD")
_EXCHANGES = {"L": "GB", "TO": "CA", "SW": "CH", "T": "JP", "AX": "AU", "HK": "HK", "ST": "SE"}
_EXCHANGES |= {"OL": "NO", "CO": "DK", "NS": "IN", "US": "US"}
_EXCHANGES |= dict.fromkeys(("DE", "PA", "AS", "MI", "MC", "BR"), "DE")
#: Funds are registered here, whatever their currency.
_FUND_HOMES = ("IE", "LU")


class CurrencyDoubt(Doubt):
    """A list raises it, but the answer belongs to the history in `file`."""

    def __init__(self, question: str, file: str, choices: tuple[str, ...]) -> None:
        super().__init__(question, "prices_in", choices)
        self.file = file

    def __reduce__(self) -> tuple[type[Doubt], tuple[str, str, tuple[str, ...]]]:
        return CurrencyDoubt, (self.question, self.file, self.choices)


@dataclass(frozen=True)
class _Sign:
    """What a list shows of one series' currency."""

    code: str
    #: Its price bears that out.
    confirmed: bool = True
    #: Why it must be asked, if it must.
    doubt: str = ""


def with_currencies(
    dataset: Dataset, readings: Sequence[Reading], market: Reading | None
) -> Dataset:
    """`readings` are those that `dataset` was made of."""
    if dataset.history is None:
        return dataset
    stated, presumed = dict(dataset.currencies), dict(dataset.presumed_currencies)
    lists, notes = _Lists(dataset, readings), list[Note]()
    table = pd.DataFrame() if dataset.table is None else spelt_as(dataset.table, dataset.names)
    typed = table["currency"].dropna().index if "currency" in table else pd.Index([])
    by_key = {symbol_key(name): name for name in dataset.names}
    histories = [*(each for each in readings if each.is_history), *filter(None, [market])]
    known = set(by_key).union(*(each.keys for each in histories))
    for reading in histories:
        names = {
            own: MARKET
            if reading is market
            else own
            if own in dataset.names
            else by_key[symbol_key(own)]
            for own in reading.values.columns
        }
        general, named = reading.log.options.currencies_given()
        if strangers := sorted(named.keys() - known):
            raise InputError(
                f"A currency is given for {listed(strangers)}, which is not in the history. "
                "Correct the name."
            )
        unsaid = []
        for own, name in names.items():
            code = named.get(symbol_key(own)) or reading.currencies.get(own)
            # A fetched series has its currency already, and a file can only continue it.
            earlier = stated.get(name, dataset.currency)
            if code == DOLLAR_SIGN:
                presumed[name], code = AS_LISTED if lists.currency in _DOLLARS else "USD", None
            if code and earlier and code != earlier:
                raise InputError(
                    f"{reading.file} has {own} in {code}, and its other history is in {earlier}. "
                    "Remove one of them."
                )
            stated[name] = code or earlier
            if not (stated[name] or name in typed or currency_pair(name)):
                unsaid.append(name)
        if not general:
            unsaid = [name for name in unsaid if presumed.get(name, AS_LISTED) == AS_LISTED]
        signs = lists.signs(unsaid)
        if general:
            sure = {n: s.code for n, s in signs.items() if s.confirmed and s.code != AS_LISTED}
            presumed |= dict.fromkeys(unsaid, general) | sure
        elif signs:
            assert lists.currency
            whole = len(unsaid) == len(names)
            presumed |= _for_the_file(reading.file, unsaid, signs, lists.currency, whole, notes)
    return replace(
        dataset, currencies=stated, presumed_currencies=presumed, facts=(*dataset.facts, *notes)
    )


def _for_the_file(
    file: str, names: list[str], signs: dict[str, _Sign], own: str, whole: bool, notes: list[Note]
) -> dict[str, str]:
    """A file is mostly in one currency, so what the lists show of some series goes for the rest."""
    found = {name: sign.code for name, sign in signs.items()}
    rest, codes = [name for name in names if name not in signs], Counter(found.values())
    doubts = [sign.doubt for sign in signs.values() if sign.doubt]
    spelt = {name: own if code == AS_LISTED else code for name, code in found.items()}
    if doubts or (rest and len(codes) > 1):
        likeliest = [code for code, _ in codes.most_common() if code != AS_LISTED] or [own]
        choices = [_answer(code, spelt) for code in likeliest]
        if doubts:
            question = f"{doubts[0]} Which currency are the prices in {file} in?"
            choices.append(own)
        else:
            shown = listed(f"{name} in {code}" for name, code in spelt.items())
            question = f"{file} has {shown}. Which currency is it in for {listed(rest)}?"
            choices += [_answer(own, spelt)] if AS_LISTED in codes else []
        raise CurrencyDoubt(question, file, tuple(dict.fromkeys(choices)))
    code = next(iter(codes))
    if rest and code != AS_LISTED:
        notes.append(currencies.currency_presumed(file, signs, rest, code))
    return found | dict.fromkeys(rest if whole or code != AS_LISTED else (), code)


def _answer(general: str, own: dict[str, str]) -> str:
    return ", ".join(
        [general, *(f"{name}={code}" for name, code in own.items() if code != general)]
    )


class _Lists:
    """The accounts' prices, set against the history's."""

    def __init__(self, dataset: Dataset, readings: Sequence[Reading]) -> None:
        self.dataset, self.account = dataset, dataset.account or Household()
        self.currency = self.account.currency
        #: By symbol, the currency and the price of the rows that are quoted in another.
        self.quotes = {s: q for r in readings for s, q in r.quotes.items() if q[0] != self.currency}
        self._rate = cache(lambda code: rate_between(code, self.currency or "", dataset.rates))

    @cached_property
    def _latest(self) -> dict[str, tuple[float, pd.Timestamp | None]]:
        """Each series' price on the lists' day, or else its last one, and the day of that."""
        history, closes = self.dataset.history, self.dataset.closes
        if history is None or self.dataset.kind != "prices":
            return {}
        found = {}
        for frame in (history, *([] if closes is None else [closes])):
            if self.dataset.dated and self.account.date:
                frame = frame.loc[: pd.Timestamp(self.account.date)]
            known = frame.loc[:, (frame > 0).any()]
            if not known.empty:
                prices, days = known.where(known > 0).ffill().iloc[-1], (known > 0)[::-1].idxmax()
                for name, price, day in zip(known.columns, prices, days, strict=True):
                    found[name] = (price, pd.Timestamp(day) if self.dataset.dated else None)
        return found

    @cached_property
    def _held(self) -> dict[str, Position]:
        """By asset. A looser match will do, since it only tells of the currency."""
        dataset = self.dataset
        table = pd.DataFrame() if dataset.table is None else spelt_as(dataset.table, dataset.names)
        directory = Directory(table.reindex(dataset.names))
        positions = {
            p.symbol: p for p in self.account.positions if not (p.derivative or p.quoted_per)
        }
        matches = directory.matches(list(positions.values()))
        held = {asset: positions[symbol] for symbol, asset in matches.items()}
        for symbol in sorted((self.quotes.keys() & positions.keys()) - matches.keys()):
            if not (price := self.quotes[symbol][1]):
                continue
            likely = directory.suggestion(positions[symbol])
            for name, (last, _) in self._latest.items():
                gap = abs(math.log(last / price))
                if (gap < 2e-6 and price % 1) or (name == likely and gap < _ALIKE):
                    held.setdefault(name, positions[symbol])
        return held

    def signs(self, names: list[str]) -> dict[str, _Sign]:
        if not (self.currency and names):
            return {}
        held = [name for name in names if name in self._held]
        quoted = [name for name in held if self._held[name].symbol in self.quotes]
        gaps = {name: self._gap(name, self.currency) for name in held if name not in quoted}
        gaps = {name: gap for name, gap in gaps.items() if gap < math.inf}
        signs = {name: self._quoted(name) for name in quoted}
        converted = [n for n in quoted if signs[n].doubt and self._gap(n, self.currency) <= _ALIKE]
        if any(self._gap(name, signs[name].code) > _DOUBLE for name in converted):
            # No move in the price hits so distant a rate by chance.
            signs |= dict.fromkeys(converted, _Sign(AS_LISTED))
        signs |= {name: _Sign(AS_LISTED) for name, gap in gaps.items() if gap <= _ALIKE}
        return signs | self._only_if_converted(gaps)

    def _quoted(self, name: str) -> _Sign:
        assert self.currency
        code = listed_in = self._quotes_of(name)[0]
        if code in ("GBP", "GBX"):
            code = min((code, "GBP", "GBX"), key=lambda each: self._gap(name, each))
        gap = self._gap(name, code)
        if gap > _ALIKE and self._gap(name, self.currency) < gap / 3:
            doubt = (
                f"The list quotes {name} in {listed_in}, but the history's "
                f"{show_price(self._latest[name][0])} is nearer to its price in {self.currency}."
            )
            return _Sign(code, False, doubt)
        return _Sign(AS_LISTED if code == self.currency else code, gap <= _ALIKE)

    def _only_if_converted(self, gaps: dict[str, float]) -> dict[str, _Sign]:
        """An old history is off by chance too, so a fit needs a hint, or the other holdings."""
        apart = {name: gap for name, gap in gaps.items() if gap > _ALIKE}
        hints = {name: self._hints(name) for name in apart}
        fits = {
            name: {
                code: gap
                for code in (*hints[name], *_MAJORS)
                if code != self.currency
                and (gap := self._gap(name, code)) < min(as_it_is / 3, _DOUBLE)
            }
            for name, as_it_is in apart.items()
        }
        near = Counter(code for own in fits.values() for code in own)
        close = Counter(code for own in fits.values() for code in own if own[code] < _CLOSE)
        signs = {}
        for name, own in fits.items():
            day, listed_on = self._latest[name][1], self.account.date
            same_day = bool(day and listed_on and (listed_on - day.date()).days <= 4)
            fresh = same_day or len(apart) <= len(gaps) / 2
            likely = [
                code
                for code, gap in own.items()
                if code in hints[name]
                or (code == "USD" and not hints[name] and near[code] > len(gaps) / 2)
                or (gap < _CLOSE and (same_day or close[code] > max(1, len(gaps) / 2)))
                or (gap < _CLOSE and code == "USD" and not hints[name] and fresh)
            ]
            if likely:
                code = min(
                    likely, key=lambda each: (each not in hints[name], each != "USD", own[each])
                )
                doubt = (
                    f"{name} is at {show_price(round(self._held[name].unit_price or 0, 2))} "
                    f"{self.currency} in the list and at {show_price(self._latest[name][0])} in "
                    f"the history, which fits if that is in {code}."
                )
                signs[name] = _Sign(code, False, doubt)
        return signs

    def _hints(self, name: str) -> list[str]:
        """The currencies of its exchange and of its country."""
        exchange = re.search(r"\.(\w{1,2})$", name.upper())
        countries = [_EXCHANGES.get(exchange[1], "")] if exchange else []
        countries += [
            code[:2] for code in sorted(self._held[name].isins) if code[:2] not in _FUND_HOMES
        ]
        codes = [code for each in countries for code in get_territory_currencies(each)[:1]]
        pence = "GBP" in codes or self.currency == "GBP"
        return [*codes, *(["GBX"] if pence else []), *(["USD"] if pence and not codes else [])]

    def _quotes_of(self, name: str) -> tuple[str, float | None]:
        return self.quotes.get(self._held[name].symbol, ("", None))

    def _gap(self, name: str, code: str) -> float:
        """How far the history is from the list, if it is in this currency."""
        listed_in, quote = self._quotes_of(name)
        price, (last, day) = self._held[name].unit_price, self._latest.get(name, (0.0, None))
        if code == listed_in and quote:
            price = quote
        elif (code, self.currency) == ("GBX", "GBP"):
            last /= 100
        elif code != self.currency:
            rate = self._rate(code)
            last *= rate.on(pd.DatetimeIndex([day]))[0] if rate and day else 0.0
        return abs(math.log(last / price)) if price and price > 0 and last > 0 else math.inf
