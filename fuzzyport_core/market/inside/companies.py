"""One company, under all its tickers, share classes, ISINs and names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from fuzzyport_core.account.position import ISIN, symbol_key
from fuzzyport_core.market.inside.sectors import TECHNOLOGY, plain


class Known(NamedTuple):
    name: str
    sector: str
    isin: str


#: The companies in the table of indexes, which has only their tickers.
LARGEST = {
    "NVDA": Known("Nvidia", TECHNOLOGY, "US67066G1040"),
    "AAPL": Known("Apple", TECHNOLOGY, "US0378331005"),
    "MSFT": Known("Microsoft", TECHNOLOGY, "US5949181045"),
    "AVGO": Known("Broadcom", TECHNOLOGY, "US11135F1012"),
    "AMZN": Known("Amazon", "Consumer Discretionary", "US0231351067"),
    "TSLA": Known("Tesla", "Consumer Discretionary", "US88160R1014"),
    "GOOGL": Known("Alphabet", "Communication Services", "US02079K3059"),
    "GOOG": Known("Alphabet", "Communication Services", "US02079K1079"),
    "META": Known("Meta Platforms", "Communication Services", "US30303M1027"),
    "NFLX": Known("Netflix", "Communication Services", "US64110L1061"),
    "BRK-B": Known("Berkshire Hathaway", "Financials", "US0846707026"),
}
#: Share classes whose tickers do not show that they are, and others as some issuers write them.
_CLASSES = {"GOOG": "GOOGL", "FOX": "FOXA", "NWS": "NWSA", "UA": "UAA", "Z": "ZG"}
_CLASSES |= {"BRKA": "BRK", "BRKB": "BRK", "BFA": "BF", "BFB": "BF"}
_TICKER = re.compile(r"[A-Z0-9]{1,6}(?:-[A-Z]{1,2}){0,2}")
_A_NAME = re.compile(r"[A-Z][a-z]{2}|\w{5,} ")
_US_LISTING = re.compile(r"-(?:US|UW|UN|UQ|OQ|O|N)$")
_SHARE_CLASS = re.compile(r"-[ABC](?=-|$)")
_ENDING = re.compile(
    r"(?: (?:inc|incorporated|corp|corporation|co|company|com|plc|ltd|limited|ag|se|sa|nv|ab|asa"
    r"|spa|oyj|ord|shs|reg|new|adr|the|&|common stock|cl|class|o n)(?: [abc])?)+$"
)
#: Legal forms that no one company has both of. The first decides, as in 'AG & Co KGaA'.
_FORMS = {
    "European": re.compile(r" (?:kgaa|ag|se|sa|nv|ab|asa|spa|oyj)\b"),
    "American": re.compile(r" (?:inc|incorporated|corp|corporation|& co)\b"),
}


@lru_cache(2**15)
def _code(symbol: str) -> str | None:
    """The same for BRK.B, BRK-A and 'BRK/B US'. None for what is no ticker and no ISIN."""
    key = symbol_key(symbol)
    if ISIN.fullmatch(key):
        return key
    if not _TICKER.fullmatch(key) or _A_NAME.match(symbol):
        return None
    key = _SHARE_CLASS.sub("", _US_LISTING.sub("", key))
    return _CLASSES.get(key, key)


@lru_cache(2**15)
def _bare(name: str) -> str:
    return _ENDING.sub("", plain(name).removeprefix("the "))


@lru_cache(2**15)
def _form(name: str) -> str | None:
    words = plain(name.replace(".", ""))
    return next((form for form, pattern in _FORMS.items() if pattern.search(words)), None)


@dataclass
class Company:
    #: Its ticker, or else its name.
    label: str
    name: str = ""
    sector: str | None = None
    #: Its first ticker with no exchange after it.
    ticker: str = ""
    #: The last list that had it.
    listed_in: object = None


class Companies:
    """A register that numbers each company as it is first met."""

    def __init__(self) -> None:
        self.all: list[Company] = []
        self._by_code: dict[str, list[int]] = {}
        self._by_name: dict[str, int] = {}
        self._by_label: dict[str, int] = {}
        #: The first so many are known by their tickers, whatever name comes with them.
        self._largest = 0
        for symbol, known in LARGEST.items():
            self.all[self.number([symbol, known.isin], known.name)].sector = known.sector
        self._largest = len(self.all)

    def number(
        self,
        symbols: Sequence[str],
        name: str = "",
        listed_in: object = None,
        in_the_us: bool = False,
    ) -> int:
        """`symbols` are tickers or ISINs, or a name where there is neither.

        A ticker `in_the_us` is the company's that has it already, though it was renamed.
        """
        codes = [code for symbol in symbols if (code := _code(symbol))]
        name = name or ("" if codes else symbols[0])
        ticker = next((code for code in codes if code.isalpha()), "")
        found = self._coded(codes, "" if in_the_us else _bare(name), _form(name))
        if found is None:
            found = self._named(_bare(name), ticker, listed_in)
            found = None if found is None or self._is_foreign(found, _form(name)) else found
        if found is None:
            found, label = len(self.all), symbols[0]
            label = name if name and ISIN.fullmatch(label) else label
            label = f"{label} ({name})" if label in self._by_label else label
            self.all.append(Company(label))
            self._by_label[label] = found
        company = self.all[found]
        company.name, company.ticker = company.name or name, company.ticker or ticker
        company.listed_in = listed_in
        for code in codes:
            if found not in (numbers := self._by_code.setdefault(code, [])):
                numbers.append(found)
        if _bare(name):
            self._by_name.setdefault(_bare(name), found)
        return found

    def is_among_the_largest(self, number: int | None) -> bool:
        """Then the table of indexes would list it for any index that had much of it."""
        return number is not None and number < self._largest

    def relabel(self, number: int, label: str) -> None:
        self.all[number].label, self._by_label[label] = label, number

    def find(self, text: str) -> int | None:
        ways = (
            self._by_label.get(text),
            *self._by_code.get(_code(text.upper()) or "", ()),
            self._by_name.get(_bare(text)),
        )
        return next((found for found in ways if found is not None), None)

    def _coded(self, codes: Sequence[str], name: str, form: str | None) -> int | None:
        for code in codes:
            for found in self._by_code.get(code, ()):
                foreign = self._is_foreign(found, form) and not ISIN.fullmatch(code)
                if not foreign and self._agrees(found, code, name):
                    return found
        return None

    def _is_foreign(self, number: int, form: str | None) -> bool:
        """Merck KGaA is not Merck & Co, though both are MRK."""
        return form is not None and _form(self.all[number].name) not in (None, form)

    def _named(self, name: str, ticker: str, listed_in: object) -> int | None:
        # A series that is called APPLE has that name, though it could be a ticker.
        found = self._by_name.get(name or ticker.casefold())
        if found is None or not (name and ticker and (other := self.all[found]).ticker):
            return found
        # Namesakes differ in their tickers, which start alike for the classes of one company.
        alike = 3 if listed_in is not None and listed_in == other.listed_in else 1
        return found if ticker[:alike] == other.ticker[:alike] else None

    def _agrees(self, number: int, code: str, name: str) -> bool:
        """Two exchanges may give one ticker to two companies, as SAN to Sanofi and Santander."""
        other = _bare(self.all[number].name)
        if self.is_among_the_largest(number) or not (name and other) or ISIN.fullmatch(code):
            return True
        mine, theirs = ({word[:4] for word in each.split()} for each in (name, other))
        return bool(mine & theirs) or code.casefold()[:4] in mine | theirs
