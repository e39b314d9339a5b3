"""The commonest indexes, and the funds that follow them.

`indexes.csv` has each one's sectors and largest companies, as shares of its stocks. They were
worked out from the holdings that iShares and Invesco published for the fund and month in each row.
"""

import csv
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path

from fuzzyport_core.market.inside.companies import LARGEST
from fuzzyport_core.market.inside.sectors import TECHNOLOGY, plain, sector_of

BROAD_MARKET = "US total market"
US_INDEXES = (BROAD_MARKET, "S&P 500", "Nasdaq-100", "Russell 2000")
#: Two that the table lacks, as rough blends of those that it has.
_BLENDS = {
    "Developed world": {"S&P 500": 0.72, "Developed ex-US": 0.28},
    "All-world": {BROAD_MARKET: 0.63, "World ex-US": 0.37},
}
#: Tickers and ISINs. A ticker with an exchange after it counts only if it is in `_ABROAD`.
_AT_HOME = {
    "S&P 500": "SPY IVV VOO SPLG SPYM FXAIX VFIAX VFINX VINIX VIIIX SWPPX PREIX ^GSPC ^SP500TR",
    BROAD_MARKET: "VTI ITOT SCHB SPTM IWV VTSAX VTSMX VITSX FSKAX FZROX SWTSX",
    "Nasdaq-100": "QQQ QQQM ^NDX",
    "Russell 2000": "IWM VTWO FSSNX SWSSX ^RUT",
    "Developed ex-US": "EFA IEFA VEA SCHF SPDW IDEV FSPSX SWISX VTMGX",
    "World ex-US": "IXUS VXUS VEU ACWX VTIAX VGTSX VFWAX FTIHX FZILX FSGGX",
    "Emerging markets": "IEMG EEM VWO SCHE SPEM VEMAX FPADX",
    "Developed world": "URTH",
    "All-world": "VT ACWI VTWAX SPGM",
}
_ABROAD = {
    "S&P 500": "CSPX CSP1 SXR8 VUSA VUAA VUAG IUSA SPY5 SPYL VFV ZSP XUS IE00B5BMR087 "
    "IE00B3XXRP09 IE00BFMXXD54 IE0031442068 US78462F1030 US4642872000 US9229083632",
    BROAD_MARKET: "VUN XUU US9229087690",
    "Nasdaq-100": "EQQQ CNDX SXRV IE0032077012 IE00B53SZB19 US46090E1038",
    "Russell 2000": "US4642876555",
    "Developed ex-US": "XEF US4642874659",
    "Emerging markets": "EIMI EMIM IS3N VFEM XMME IE00BKM4GZ66 IE00B3VVMM84 IE00BTJRMP35",
    "Developed world": "IWDA SWDA EUNL XDWD VEVE HMWO CW8 IE00B4L5Y983 IE00BJ0KDQ92 "
    "IE00BKX55T58 IE00B0M62Q58 LU0274208692",
    "All-world": "VWRL VWCE VWRP VWRA VGWL SSAC IUSQ SPYI FWRA IE00BK5BQT80 IE00B3RBWM25 "
    "IE00B6R52259",
}
_SECTOR_FUNDS = {
    TECHNOLOGY: "XLK VGT FTEC IYW SMH SOXX",
    "Financials": "XLF VFH KRE KBE",
    "Health Care": "XLV VHT IBB XBI",
    "Consumer Discretionary": "XLY VCR",
    "Consumer Staples": "XLP VDC",
    "Communication Services": "XLC VOX",
    "Industrials": "XLI VIS ITA",
    "Energy": "XLE VDE XOP",
    "Materials": "XLB VAW GDX",
    "Utilities": "XLU VPU",
    "Real Estate": "XLRE VNQ IYR SCHH",
}
#: By index, the words that name it, and those that only point toward it. The first match decides.
_NAMES = {
    "Emerging markets": ("emerging (?:markets?|mkts?)|msci em", "emerging|china|india|brazil"),
    "World ex-US": (
        "total (?:international|intl)|(?:all world|acwi|global) ex u ?sa?",
        "ex u ?sa?",
    ),
    "Developed ex-US": (
        "eafe|developed (?:markets?|mkts?)|world ex usa?",
        "international|intl|europe\\w*|euro|stoxx|emu|dax|ftse (?:100|250)|uk|japan|nikkei|pacific",
    ),
    "Russell 2000": ("russell ?2000", "small ?caps?|mid ?caps?|extended market|s & p [46]00"),
    "Nasdaq-100": ("nasdaq ?100|qqq", "nasdaq"),
    "All-world": ("all world|acwi|all country|total world|global all cap", "global"),
    "Developed world": ("msci world|developed world", "world"),
    "S&P 500": ("s ?&? ?p ?500|500 (?:index|idx)", "large ?cap"),
    BROAD_MARKET: ("total (?:u ?s )?(?:stock|stk|market|mkt)|russell ?3000|broad market", "$^"),
}
#: A fund with one of these in its name does something else than hold the index.
_VARIANT = re.compile(
    r"\b(?:short|inverse|bear|bull|ultra\w*|leveraged?|daily|\d+x|x\d|equal\w*|growth|value|"
    r"dividends?|div|income|covered|buywrite|buffer\w*|vol|volatility|momentum|quality|esg|sri|"
    r"small\w*|mid\w*|top|sector|factor|ex(?! u ?s))\b"
)
_GEARED = re.compile(r"\b(?:\d+x|bull|bear|inverse|leveraged|short)\b")
_GEARED_TO = re.compile(
    r"\dx (?:long|short|inverse) ([a-z]{1,4})(?: daily| etf| etp|$)"
    r"|daily ([a-z]{1,4}) (?:bull|bear)"
)
_NO_TICKER = re.compile(
    "dow|djia|dia|fang|vix|gold|gas|term|usa?|cac|mib|ftse|ibex|msci|asia|em|spx|ndx|et[fp]|ai"
)
_LEFT_OUT = re.compile(r"\bex (?!u ?s)\w+(?: technology| care)?")


@dataclass(frozen=True, eq=False)
class Profile:
    """What a fund's stocks are made of, as shares of those stocks."""

    #: The index or the sector that it stands for.
    name: str
    source: str
    sectors: Mapping[str, float]
    companies: Mapping[str, float]
    estimated: bool = False

    def as_estimate(self, source: str | None = None) -> "Profile":
        source = source or f"an estimate, as the {self.name} index"
        return replace(self, source=source, estimated=True)

    def companies_at(self, sectors: Mapping[str, float]) -> dict[str, float]:
        """Its companies, in a fund that weighs the sectors otherwise."""
        return {
            symbol: share * sectors[sector] / self.sectors[sector]
            for symbol, share in self.companies.items()
            if sectors.get(sector := LARGEST[symbol].sector) and sector in self.sectors
        }


@cache
def indexes() -> dict[str, Profile]:
    with Path(__file__).with_name("indexes.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    found = {}
    for name, month in {row["index"]: row["month"] for row in rows}.items():
        sectors, companies = (
            {r["name"]: float(r["weight"]) for r in rows if (r["index"], r["by"]) == (name, by)}
            for by in ("sector", "company")
        )
        found[name] = Profile(name, f"the {name} index in {month}", sectors, companies)
    for name, parts in _BLENDS.items():
        found[name] = Profile(
            name,
            f"an estimate, as a blend of the {' and '.join(parts)} indexes",
            _blend((share, found[part].sectors) for part, share in parts.items()),
            _blend((share, found[part].companies) for part, share in parts.items()),
            estimated=True,
        )
    return found


def _blend(parts: Iterable[tuple[float, Mapping[str, float]]]) -> dict[str, float]:
    total: dict[str, float] = defaultdict(float)
    for share, weights in parts:
        for name, weight in weights.items():
            total[name] += share * weight
    return dict(total)


def _by_code(*tables: Mapping[str, str]) -> dict[str, str]:
    return {code: name for t in tables for name, codes in t.items() for code in codes.split()}


_HOME_CODES, _FOREIGN_CODES = _by_code(_AT_HOME, _SECTOR_FUNDS), _by_code(_ABROAD)
_PATTERNS = [
    (index, not exact, re.compile(rf"\b(?:{words[not exact]})\b"))
    for exact in (True, False)
    for index, words in _NAMES.items()
]


def single_stock(name: str) -> str | None:
    """The ticker that a leveraged or inverse fund follows, as in '2x Long NVDA Daily'."""
    words = plain(name)
    if not _GEARED.search(words):
        return None
    for ticker, known in LARGEST.items():
        if {ticker.casefold(), plain(known.name).split()[0]} & set(words.split()):
            return ticker
    found = _GEARED_TO.search(words)
    word = (found[1] or found[2]) if found else ""
    if not word or _NO_TICKER.fullmatch(word) or listed_as(word) or sector_of(word):
        return None
    return None if any(pattern.search(word) for *_, pattern in _PATTERNS) else word.upper()


def listed_as(code: str) -> str | None:
    """The index or the sector of the fund with this ticker or ISIN."""
    code = code.strip("* ").upper()
    ticker, _, exchange = code.partition(".")
    at_home = _HOME_CODES.get(ticker) if exchange in ("", "US") else None
    return at_home or _FOREIGN_CODES.get(ticker)


@lru_cache(4096)
def profile_of(codes: tuple[str, ...], name: str) -> Profile:
    """What a fund's tickers, ISINs and name tell. At the least, it holds the broad market."""
    listed = next(filter(None, map(listed_as, codes)), None)
    if listed in indexes():
        return indexes()[listed]
    words = plain(name)
    nearest = indexes()[BROAD_MARKET].as_estimate("an estimate, as the broad US market")
    for index, loosely, pattern in _PATTERNS:
        if pattern.search(words):
            found = indexes()[index]
            differs = loosely or _VARIANT.search(words)
            nearest = found.as_estimate() if differs and not found.estimated else found
            break
    if sector := listed or sector_of(_LEFT_OUT.sub("", words)):
        whole = {sector: 1.0}
        return Profile(
            sector, "its ticker" if listed else "its name", whole, nearest.companies_at(whole)
        )
    return nearest
