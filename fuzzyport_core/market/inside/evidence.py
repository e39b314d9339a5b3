"""What the best source tells of one fund, field by field."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fuzzyport_core.account.position import ISIN
from fuzzyport_core.market.holdings import FundHoldings
from fuzzyport_core.market.inside.companies import LARGEST
from fuzzyport_core.market.inside.indexes import listed_as, profile_of, single_stock
from fuzzyport_core.market.inside.sectors import SECTORS, UNKNOWN, plain, sector_of

TYPED = "the asset table"
#: With this much in stocks, a fund does not simply hold its index.
LEVERAGED = 1.1
_FUND = re.compile(r"\b(?:etf|funds?|fd|index|idx|ucits|ishares|spdr|vanguard|fidelity series)\b")
_COMPANY = re.compile(r"\b(?:inc|corp|co|ltd)$")
_NO_STOCKS = re.compile(
    r"\b(?:bo?nds?|bd|treasury|trs|income|inflation|infl|cash|money|liquidity|government|govt|"
    r"aggregate|gold|commodity)\b"
)
_NO_SECTOR = re.compile(r"cash|derivat|barmittel|liquid|geldmarkt")


class Identity(NamedTuple):
    #: The asset's own name first, and then other tickers and ISINs.
    codes: tuple[str, ...]
    name: str
    #: Its sector in the asset table, as written.
    label: str

    @property
    def shown(self) -> str:
        """Nobody knows a fund by its ISIN."""
        return self.name if self.name and ISIN.fullmatch(self.codes[0]) else self.codes[0]


class Source(NamedTuple):
    words: str
    estimated: bool = False


class Holding(NamedTuple):
    symbol: str
    name: str
    #: Of the whole fund.
    share: float
    sector: str | None = None


@dataclass(frozen=True)
class Fund:
    #: As shares of its stocks.
    sectors: Mapping[str, float]
    sector_source: Source
    holdings: Sequence[Holding]
    company_source: Source
    #: The index that it is known to follow.
    index: str | None


def fund_of(who: Identity, told: Sequence[FundHoldings], stocks: float) -> Fund:
    """`told` has the best evidence first, and `stocks` is the fund's share in them."""
    typed = sector_of(who.label)
    if ticker := single_stock(who.name or who.codes[0]):
        # It holds swaps, so its name tells more than its list of holdings.
        sector = typed or (LARGEST[ticker].sector if ticker in LARGEST else None)
        named, only = Source("its name"), [Holding(ticker, "", stocks, sector)]
        return Fund({sector or UNKNOWN: 1.0}, Source(TYPED) if typed else named, only, named, None)
    profile = profile_of(who.codes, who.name or who.codes[0])
    if not (0 < stocks < LEVERAGED or profile.estimated or profile.name in SECTORS):
        profile = profile.as_estimate()
    usual = Source(profile.source, profile.estimated)
    choices = [({typed: 1.0} if typed else {}, Source(TYPED))]
    choices += [(_sectors(each.sectors), Source(each.source)) for each in told]
    sectors, source = next(
        (each for each in choices if each[0]), (_sectors(profile.sectors), usual)
    )
    index = None if profile.estimated or profile.name in SECTORS else profile.name
    if best := next((each for each in told if each.companies), None):
        return Fund(sectors, source, list(_holdings(best, sectors)), Source(best.source), index)
    companies = profile.companies
    if typed or not index:
        companies = companies if source == usual else profile.companies_at(sectors)
        usual = usual if usual.estimated else Source("an estimate, from its sector", True)
    return Fund(sectors, source, list(_scaled(companies, stocks)), usual, index)


def _sectors(given: Mapping[str, float]) -> dict[str, float]:
    """Under the usual names, and adding up to 1. Nothing, if most of them name no sector."""
    found: dict[str, float] = defaultdict(float)
    for label, share in given.items():
        if share > 0 and not _NO_SECTOR.search(plain(label)):
            found[sector_of(label) or UNKNOWN] += share
    total = sum(found.values())
    if 2 * found.get(UNKNOWN, 0.0) >= total:
        return {}
    return {sector: share / total for sector, share in found.items()}


def _scaled(companies: Mapping[str, float], stocks: float) -> Iterator[Holding]:
    return (Holding(symbol, "", share * stocks) for symbol, share in companies.items())


def _holdings(told: FundHoldings, sectors: Mapping[str, float]) -> Iterator[Holding]:
    """A fund among them is no company, and counts as the companies that it holds in turn."""
    only = next((name for name, share in sectors.items() if share > 0.97), None)
    for symbol, share in told.companies.items():
        name = told.names.get(symbol, "")
        words = plain(name or symbol)
        if (_FUND.search(words) and not _COMPANY.search(words)) or (listed_as(symbol) and not name):
            if not _NO_STOCKS.search(words):
                inner = profile_of((symbol,), name or symbol)
                yield from _scaled(inner.companies, share)
        else:
            yield Holding(
                symbol,
                name,
                share,
                sector_of(told.company_sectors.get(symbol, "")) or only,
            )
