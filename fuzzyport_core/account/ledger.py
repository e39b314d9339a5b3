"""The accounts set against the assets on offer. Every position has exactly one place in it."""

import datetime
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import pandas as pd

from fuzzyport_core._text import listed
from fuzzyport_core.account.account import AccountKind
from fuzzyport_core.account.choices import Choices, Decision, Treatment
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.matching import Directory
from fuzzyport_core.account.money import show_money, show_price
from fuzzyport_core.account.position import Position
from fuzzyport_core.account.symbol_clashes import receipt_in, shared_symbol
from fuzzyport_core.errors import InputError
from fuzzyport_core.notes import Note
from fuzzyport_core.notes import accounts as account_notes

#: A history's last price this many times the account's, or less by as much, is worth a note.
PRICES_APART = 1.5
#: And prices within this of each other are one security's, in one currency.
PRICES_ALIKE = 1.03


@dataclass(frozen=True)
class Entry:
    position: Position
    treatment: Treatment
    asset: str | None
    price: float | None
    value: float | None

    @property
    def symbol(self) -> str:
        return self.position.symbol

    @property
    def label(self) -> str:
        """What a person knows it by."""
        return (
            self.position.name or self.symbol if self.symbol in self.position.isins else self.symbol
        )

    @property
    def price_is_own(self) -> bool:
        """Whether the price is the account's, and not borrowed from the history."""
        held = self.position
        return held.value is not None or (held.price is not None and held.price == self.price)


@dataclass(frozen=True)
class Holding:
    """One account's part of an entry."""

    entry: Entry
    #: With the broker's own symbol, and this account's shares and lots.
    position: Position

    @property
    def value(self) -> float:
        own, whole = self.position, self.entry.position
        if own.shares is None or not whole.shares:
            return own.value or 0.0
        return (self.entry.value or 0.0) * own.shares / whole.shares


@dataclass(frozen=True)
class AccountLedger:
    name: str
    kind: AccountKind
    cash: float
    #: Its positions whose money the portfolio counts.
    holdings: tuple[Holding, ...]
    #: The day on which lots are judged short-term or long-term.
    date: datetime.date
    #: Its part of the reserve.
    reserve: float = 0.0

    @property
    def shortfall(self) -> float:
        """What it must raise by itself, since no money passes between accounts."""
        return 0.0 if self.kind == "locked" else max(round(self.reserve - self.cash, 2), 0.0)

    @property
    def worth(self) -> float:
        return math.fsum([self.cash, *(each.value for each in self.holdings)])


@dataclass(frozen=True, eq=False)
class Ledger:
    #: One per security, summed over the accounts.
    entries: tuple[Entry, ...]
    accounts: tuple[AccountLedger, ...]
    currency: str | None
    facts: tuple[Note, ...]
    #: The names of those that can be bought.
    assets: frozenset[str]
    #: A locked account's cash, where no asset stands for cash. It then cannot be given a weight.
    stranded: float = 0.0

    @classmethod
    def of(
        cls,
        household: Household,
        choices: Choices,
        table: pd.DataFrame,
        prices: pd.Series,
        cash_is_an_asset: bool,
    ) -> Self:
        """`table` has a row for each asset that can be bought, and `prices` their last ones."""
        household = choices.applied_to(household.in_currency(None))
        positions, places = household.pooled()
        ordinary = [each for each in positions if not (each.derivative or each.short)]
        directory = Directory(table)
        matches = _likeliest_namesakes(directory.matches(ordinary), ordinary, prices)
        matches |= _confirmed_by_price(directory, matches, ordinary, prices)
        decisions = {
            symbol: Decision(symbol=symbol, treatment="same", asset=asset)
            for symbol, asset in matches.items()
        }
        symbols = {each.symbol for each in ordinary}
        for decision in choices.decisions:
            if decision.symbol in symbols and decision.asset in (None, *table.index):
                decisions[decision.symbol] = decision
        entries = tuple(_entry(each, decisions.get(each.symbol), prices) for each in positions)
        apart = _accounts(household, [entries[place] for place in places])
        accounts = with_reserve(apart, choices.reserve, household.currency)
        locked_cash = sum(each.cash for each in accounts if each.kind == "locked")
        stranded = 0.0 if cash_is_an_asset else locked_cash
        notes = [*_outside_notes(entries, household.currency), *_price_notes(entries, prices)]
        if stranded:
            notes.append(account_notes.locked_cash(show_money(stranded, household.currency)))
        if len(accounts) > 1:
            notes += _shortfall_notes(accounts, household.currency)
        assets = frozenset(table.index)
        ledger = cls(entries, accounts, household.currency, tuple(notes), assets, stranded)
        if ledger.weights is None:
            notes.append(account_notes.no_weights_today(ledger.why_no_weights))
        if ledger.mostly_outside:
            known = None not in ledger.outside.values() and ledger.total > 0
            share = ledger.outside_value / ledger.total if known else None
            notes.append(account_notes.mostly_outside(share, ledger.money(ledger.to_allocate)))
        return replace(ledger, facts=tuple(notes))

    @property
    def cash(self) -> float:
        return round(math.fsum(each.cash for each in self.accounts), 9)

    @property
    def reserve(self) -> float:
        return round(math.fsum(each.reserve for each in self.accounts), 9)

    @cached_property
    def allocated(self) -> tuple[Entry, ...]:
        """The positions whose money the portfolio may use."""
        return tuple(each for each in self.entries if each.treatment != "leave")

    @cached_property
    def outside(self) -> dict[str, float | None]:
        return {each.symbol: each.value for each in self.entries if each.treatment == "leave"}

    @cached_property
    def names(self) -> dict[str, str]:
        """Of the positions whose symbol is an ISIN, which tells a person nothing."""
        return {each.symbol: each.label for each in self.entries if each.label != each.symbol}

    @cached_property
    def unvalued(self) -> list[str]:
        return [each.symbol for each in self.allocated if each.value is None]

    @cached_property
    def to_allocate(self) -> float:
        free_cash = self.cash - self.reserve - self.stranded
        return math.fsum([free_cash, *(each.value or 0.0 for each in self.allocated)])

    @cached_property
    def to_sell(self) -> float:
        """The positions that have no history, and that the investor chose to sell."""
        return math.fsum(each.value or 0.0 for each in self.entries if each.treatment == "sell")

    @property
    def outside_value(self) -> float:
        return math.fsum(value or 0.0 for value in self.outside.values())

    @property
    def mostly_outside(self) -> bool:
        """Where values are not known, whether nothing but cash is allocated."""
        if None in self.outside.values() and not self.allocated:
            return True
        return self.outside_value > max(self.total - self.outside_value, 0)

    @property
    def total(self) -> float:
        return self.to_allocate + self.reserve + self.stranded + self.outside_value

    @cached_property
    def weights(self) -> dict[str, float] | None:
        """Each held asset's share of the money to allocate. The rest is cash, or about to be."""
        if self.unvalued or self.to_allocate <= 0:
            return None
        shares: dict[str, float] = {}
        for each in self.allocated:
            if each.asset and each.value:
                shares[each.asset] = shares.get(each.asset, 0.0) + each.value / self.to_allocate
        return shares

    @property
    def why_no_weights(self) -> str:
        if self.unvalued:
            return f"There is no last price for {listed(self.unvalued)}. Add it."
        return (
            f"The account has {self.money(self.to_allocate)} to allocate. Add its cash, or a "
            "history for its positions."
        )

    def money(self, amount: float | None) -> str:
        return show_money(amount, self.currency)


def _accounts(household: Household, entries: Sequence[Entry]) -> list[AccountLedger]:
    """`entries` has one for each of the accounts' positions in turn."""
    if all(each.kind == "locked" for each in household.accounts):
        raise InputError(
            "Every account is locked, so nothing can be traded. Make one taxable or sheltered."
        )
    accounts, remaining = [], iter(entries)
    for name, account in zip(household.names, household.accounts, strict=True):
        account.check_lots()
        held = [Holding(next(remaining), position) for position in account.positions]
        held = [each for each in held if each.entry.treatment != "leave"]
        sold = [each.entry.symbol for each in held if each.entry.treatment == "sell"]
        if sold and account.kind == "locked":
            raise InputError(
                f"{name} is locked, so {listed(sold)} cannot be sold. Leave it alone, or unlock "
                "the account."
            )
        date = account.date or datetime.date.today()
        accounts.append(AccountLedger(name, account.kind, account.cash or 0.0, tuple(held), date))
    return accounts


def with_reserve(
    accounts: Sequence[AccountLedger], reserve: float, currency: str | None
) -> tuple[AccountLedger, ...]:
    """It lies in the taxable accounts first, and among those first where there is cash."""
    parts, left = [0.0] * len(accounts), reserve
    for kind in ("taxable", "sheltered"):
        for limit in ("cash", "worth"):
            for index, account in enumerate(accounts):
                if account.kind == kind:
                    room = min(getattr(account, limit), account.worth) - parts[index]
                    parts[index] += (taken := max(min(left, room), 0.0))
                    left -= taken
    free = math.fsum(each.worth for each in accounts if each.kind != "locked")
    if reserve and reserve >= free:
        raise InputError(
            f"The reserve of {show_money(reserve, currency)} leaves nothing to invest: the "
            f"accounts that can be traded hold {show_money(free, currency)}. Lower it."
        )
    return tuple(
        replace(each, reserve=round(part, 2)) for each, part in zip(accounts, parts, strict=True)
    )


def _shortfall_notes(accounts: Sequence[AccountLedger], currency: str | None) -> list[Note]:
    return [
        account_notes.short_of_cash(
            each.name, show_money(each.shortfall, currency), bool(each.reserve)
        )
        for each in accounts
        if each.shortfall
    ]


def _likeliest_namesakes(
    matches: dict[str, str], positions: list[Position], prices: pd.Series
) -> dict[str, str]:
    """Of the securities under one ticker, the history is of the one that has its price."""
    held, found = {each.symbol: each for each in positions}, dict(matches)
    holders = {symbol: symbol for symbol in matches}

    def distance(position: Position, asset: str) -> int:
        gap = _gap(position, position.unit_price, float(prices[asset]))
        return sum(not gap < limit for limit in (PRICES_ALIKE, PRICES_APART))

    for namesake in positions:
        ticker = shared_symbol(namesake.symbol)
        if ticker in matches and namesake.symbol not in found and not receipt_in(namesake.name):
            asset = matches[ticker]
            if distance(namesake, asset) < distance(held[holders[ticker]], asset):
                found[namesake.symbol], holders[ticker] = (
                    found.pop(holders[ticker]),
                    namesake.symbol,
                )
    return found


def _confirmed_by_price(
    directory: Directory, matches: dict[str, str], positions: list[Position], prices: pd.Series
) -> dict[str, str]:
    """A name that differs only in its legal form settles it, once the price agrees too."""
    found = {
        each.symbol: asset
        for each in positions
        if each.symbol not in matches
        and (asset := directory.namesake(each))
        and _gap(each, each.unit_price, float(prices[asset])) < PRICES_ALIKE
    }
    claims = Counter([*matches.values(), *found.values()])
    return {symbol: asset for symbol, asset in found.items() if claims[asset] == 1}


def _gap(position: Position, price: float | None, last: float) -> float:
    """How many times the larger price is the smaller, however the history quotes it."""
    if not (price and price > 0 and last > 0):
        return math.nan
    ratios = (last / (price * units) for units in (1, position.quoted_per or 1))
    return min(max(ratio, 1 / ratio) for ratio in ratios)


def _entry(position: Position, decision: Decision | None, prices: pd.Series) -> Entry:
    decision = decision or Decision(symbol=position.symbol, treatment="leave")
    price = None if position.price_in_doubt else position.price
    if price is None and position.value is not None and position.shares:
        price = round(position.value / position.shares, 8)
    last = _last_price(decision.treatment, decision.asset, prices)
    price = last if price is None and last > 0 else price
    price = position.price if price is None else price
    value = position.value
    if value is None and price is not None and position.shares and not position.derivative:
        value = round(position.shares * price, 8)
    return Entry(position, decision.treatment, decision.asset, price, value)


def _last_price(treatment: Treatment, asset: str | None, prices: pd.Series) -> float:
    return float(prices[asset]) if asset and treatment == "same" else math.nan


def _outside_notes(entries: tuple[Entry, ...], currency: str | None) -> list[Note]:
    outside = [
        f"{each.label} ({'value ' if each.value is None else ''}{show_money(each.value, currency)})"
        for each in entries
        if each.treatment == "leave"
    ]
    proxies = [f"{e.asset} for {e.symbol}" for e in entries if e.treatment == "stand_in"]
    notes = []
    if outside:
        notes.append(account_notes.outside(outside))
    if proxies:
        notes.append(account_notes.proxy_assets(proxies))
    return notes


def _price_notes(entries: tuple[Entry, ...], prices: pd.Series) -> list[Note]:
    apart, passed_over, doubted = [], [], []
    for each in entries:
        last = _last_price(each.treatment, each.asset, prices)
        if each.position.price_in_doubt and each.price == each.position.price:
            if each.price != last:
                doubted.append(each.symbol)
        elif each.position.price_in_doubt:
            passed_over.append(each.symbol)
        elif each.price and _gap(each.position, each.price, last) >= PRICES_APART:
            apart.append(f"{each.symbol} ({show_price(each.price)} against {show_price(last)})")
    notes = {
        account_notes.prices_apart(apart): apart,
        account_notes.list_price_passed_over(passed_over): passed_over,
        account_notes.list_price_doubted(doubted): doubted,
    }
    return [note for note, concerned in notes.items() if concerned]
