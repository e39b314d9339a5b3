"""Which asset of the history a position is."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cached_property
from unicodedata import normalize

import pandas as pd

from fuzzyport_core.account.position import ISIN, Position, symbol_key
from fuzzyport_core.account.symbol_clashes import shared_symbol

_CODE_COLUMN = re.compile(r"(?i)isin|wkn|cusip|sedol|ticker|symbol|code")
_TICKER = re.compile(r"[A-Z0-9^][A-Z0-9]{0,5}([./ :-][A-Za-z]{1,4})?")
_CLASS = re.compile(r"\b(?:cl|class|ser|series) ([a-c])\b")
_LEGAL_FORM = re.compile(
    r"\b(the|inc|incorporated|corp|corporation|co|company|com|plc|ltd|limited|ag|se|sa|nv|ab|asa"
    r"|spa|oyj|group|holdings?|ord|shs|cl|class|o n|na|new|adr|[abc])\b"
)


def name_key(name: str) -> str:
    return " ".join(re.findall(r"\w+", normalize("NFKC", name).casefold()))


def _bare_name(name: str) -> str:
    return " ".join(_LEGAL_FORM.sub("", name_key(name)).split())


class Directory:
    """The assets, under every symbol, code and name that the asset table gives them."""

    def __init__(self, table: pd.DataFrame) -> None:
        self._assets = set(table.index)
        self._by_own_name: dict[str, set[str]] = defaultdict(set)
        self._by_code: dict[str, set[str]] = defaultdict(set)
        self._by_long_name: dict[str, set[str]] = defaultdict(set)
        self._isins: dict[str, set[str]] = defaultdict(set)
        for asset in table.index:
            self._by_own_name[name_key(asset)].add(asset)
            self._add_code(asset, asset)
        for header, column in table.items():
            if header == "name" or _CODE_COLUMN.search(str(header)):
                for asset, cell in column.dropna().items():
                    if header == "name":
                        self._by_long_name[name_key(str(cell))].add(str(asset))
                    else:
                        self._add_code(str(asset), str(cell).removesuffix(".0"))

    def _add_code(self, asset: str, code: str) -> None:
        self._by_code[symbol_key(code)].add(asset)
        self._isins[asset] |= set(ISIN.findall(code))

    def matches(self, positions: Sequence[Position]) -> dict[str, str]:
        """By symbol, the assets that are beyond doubt."""
        by_code = {each.symbol: asset for each in positions if (asset := self._coded(each))}
        by_name = {
            each.symbol: asset
            for each in positions
            if each.symbol not in by_code and (asset := self._named(each))
        }
        # Share classes often have one name, so a name that two positions claim settles nothing.
        claims = Counter([*by_code.values(), *by_name.values()])
        return by_code | {symbol: asset for symbol, asset in by_name.items() if claims[asset] == 1}

    def _coded(self, position: Position) -> str | None:
        if position.symbol in self._assets:
            return self._only(position, {position.symbol})
        codes = map(symbol_key, (position.symbol, *position.codes))
        return next(filter(None, (self._only(position, self._by_code.get(c)) for c in codes)), None)

    def _named(self, position: Position) -> str | None:
        key = name_key(position.name or position.symbol)
        if asset := self._only(position, self._by_own_name.get(key)):
            return asset
        asset = self._only(position, self._by_long_name.get(key))
        has_ticker = position.symbol != position.name and _TICKER.fullmatch(position.symbol)
        # Two different tickers are two securities, whatever their names.
        return None if asset and has_ticker and _TICKER.fullmatch(asset) else asset

    def _only(self, position: Position, assets: set[str] | None) -> str | None:
        found = [
            asset
            for asset in assets or ()
            if not (position.isins and self._isins[asset]) or position.isins & self._isins[asset]
        ]
        return found[0] if len(found) == 1 else None

    def could_be(self, position: Position, asset: str) -> bool:
        """Whether nothing shows the two to be different securities, such as two share classes."""
        names = [name for name, assets in self._by_long_name.items() if asset in assets]
        own, other = (
            set(_CLASS.findall(name)) for name in (name_key(position.name or ""), " ".join(names))
        )
        both_tickers = position.symbol != position.name and all(
            map(_TICKER.fullmatch, (position.symbol, asset))
        )
        stems = [set(re.split(r"[-:]", symbol_key(each))) for each in (position.symbol, asset)]
        classes = [stem & {"A", "B", "C"} for stem in stems]
        return not (
            (own and other and own != other)
            or symbol_key(shared_symbol(position.symbol) or "") == symbol_key(asset)
            or (both_tickers and (stems[0].isdisjoint(stems[1]) or classes[0] != classes[1]))
            or self._only(position, {asset}) is None
        )

    def namesake(self, position: Position) -> str | None:
        """The one asset that has its name but for a legal form, and that it could be."""
        assets = self._by_bare_name.get(_bare_name(position.name or ""))
        asset = self._only(position, assets)
        return asset if asset and self.could_be(position, asset) else None

    @cached_property
    def _by_bare_name(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = defaultdict(set)
        for name, assets in self._by_long_name.items():
            found[_bare_name(name)] |= assets
        found.pop("", None)
        return found

    def suggestion(self, position: Position) -> str | None:
        """A looser match, for the investor to confirm: another exchange, or a similar name."""
        stems = set(re.split(r"[-:]", symbol_key(position.symbol))[:2])
        stems |= set(re.findall(r"\((\w+)\)", position.name or ""))
        for code, assets in sorted(self._by_code.items()):
            stem = code.partition("-")[0]
            listed_elsewhere = stem == symbol_key(position.symbol).partition("-")[0]
            if listed_elsewhere or (len(code) > 2 and code in stems):
                return min(assets)
        names = {
            _bare_name(name): min(assets)
            for name, assets in (*self._by_own_name.items(), *self._by_long_name.items())
        }
        wanted = _bare_name(position.name or position.symbol)
        near = get_close_matches(wanted, filter(None, names), n=1, cutoff=0.85)
        return names[near[0]] if near else None
