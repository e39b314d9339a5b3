"""What an asset's name, or a label beside it, says of its class and its mix."""

import re
from dataclasses import replace
from functools import lru_cache

import numpy as np

from fuzzyport_core.market.classes.clue import NAME, SOME_FUND, SOME_STOCKS, Clue, of_stock_share


def _any(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{words})(?!\w)")


_FUND = _any(
    r"etfs?|etc|etn|etp|\w*funds?|fds?|\w*fonds|index|idx|ucits|sicav|oeic|portfolio|"
    "admiral shares|ishares|spdr|vanguard|xtrackers|lyxor|pro ?shares|direxion|wisdom ?tree"
)
#: They run funds, and are listed companies too.
_MANAGER = _any(
    "amundi|fidelity|schwab|invesco|t rowe|black ?rock|pimco|dws|jp ?morgan|franklin|tiaa|nuveen|"
    "dodge|american funds|state street|hsbc|ubs|deka|allianz|bmo"
)
_COMPANY = _any(
    "inc|corp|corporation|company|co|plc|ltd|limited|ag|se|sa|nv|ab|asa|oyj|spa|holdings?|group|adr"
)
_COUPON = re.compile(r"\d ?%.*\d\d")
_CRYPTO = _any(r"crypto\w*|bitcoin|ethereum|ether|btc|eth")
_COMMODITY = _any(r"commodit\w+|gold|silver|platinum|crude oil|precious metals?|futures|rohstoffe?")
_PRODUCERS = _any("min(?:ers|ing)|producers|equity|equities|stocks?")
_CASH = _any(
    r"cash(?! (?:flow|cows))|money ?(?:market|mkt|fund)|t ?bills?|bills?|deposits?|savings|"
    r"overnight|geldmarkt\w*|tagesgeld|mon[ée]taire"
)
_BONDS = _any(
    r"i?bonds?|bds?|treasury|treasuries|fixed income|fixed interest|gilts?|bunds?|govt|government|"
    r"municipal|muni|tips|aggregate|corporates?|\w*anleihen?|renten\w*|obligations?|debt|"
    "high yield(?! (?:dividend|equity))|tax exempt|inflation (?:protected|linked)|mortgage backed|"
    "investment grade|floating rate|loans?|bullet ?shares|short (?:term|duration|maturity)|"
    "intermediate term|gnma|ultra short (?:income|term)|(?:pimco|cox|strategic) income|"
    "pimco total return|clos?|[acr]?mbs|(?:aaa|term|duration) abs|asset backed|securiti[sz]ed|"
    "mortgage (?:securities|income|opportunities)|floating|floaters?|frns?|fltg|"
    "(?:variable|adjustable) rate|ginnie mae|linkers?|pfandbriefe?|tax free|munis|municipals|"
    "(?:low|limited|long|extended) (?:duration|maturity)|limited term|core plus|"
    "credit (?:fund|etf|income|opportunities)"
)
#: A bond fund's length, where a ten-year Treasury has 1. The first that fits decides.
_LENGTHS = (
    (_any("ultra short (?!20|7)\\w+|floating|floaters?|frns?|fltg|clos?|loans?"), 0.1),
    (_any("(?:variable|adjustable) rate|rate hedged"), 0.1),
    (_any("extended duration|zero coupon|strips"), 2.8),
    (_any("(?:short|low|limited) (?:term|duration|maturity|dated)"), 0.25),
    (_any("interm(?:ediate)?"), 0.75),
    (_any("long(?! short)"), 1.9),
)
#: "1-3 Year", "7-10yr" or "20+ Year".
_MATURITY = re.compile(r"\b(?:(\d\d?) (?:to )?)?(\d\d?)( ?\+)? ?(?:years?|yrs?|y)\b")
#: By the years to maturity, at yields of about 4%.
_LENGTH_BY_YEARS = ((0, 2, 5, 10, 15, 25), (0.0, 0.25, 0.6, 1.0, 1.5, 1.9))
_STOCKS = _any(r"stocks?|stk|equity|equities|aktien?\w*|actions|real estate|reits?")
_INDEX = _any(
    r"s ?&? ?p ?\d00|500 index|msci|ftse|nasdaq(?: ?100)?|russell|stoxx|dax|nikkei|qqq|dow ?30|"
    "total (?:market|world)|all world|dividend"
)
_MIXED = _any(
    r"mixed|balanced|allocation|multi ?(?:asset|index)|target (?:date|retirement|risk)|"
    r"life ?strategy|"
    r"life ?(?:cycle|path)|misch\w*|ausgewogen|mixte|[ée]quilibr[ée]e?|wellington|wellesley|"
    r"puritan|asset manager|retirement income|freedom (?:index )?income|income builder|"
    "(?:conservative|moderate) growth|(?:growth|income|conservative) etf portfolio|vanguard star|"
    "income fund of america|equity (?:and|&) (?:income|bond)|stocks? (?:and|&) bonds?|arero|"
    "patrimoine|multiple opportunities|four in one|permanent portfolio|all weather|uni ?rak|"
    "price capital appreciation|franklin income|xtrackers portfolio|^l income|risk parity"
)
#: These make a fund mixed only where nothing says what it holds.
_TEMPER = _any(
    r"conservative|moderate|cautious|konservativ\w*|defensiv|balance|aggressive portfolio"
)
#: A mixed fund's share in stocks. The first that fits decides.
_SHARES = (
    (_any("wellington|capital appreciation|multiple opportunities"), 0.65),
    (_any("four in one"), 0.85),
    (_any("permanent|all weather|^l income"), 0.3),
    (_any("wellesley|conservative growth"), 0.4),
    (_any("moderate growth|equity (?:and|&) income|income builder|of america"), 0.6),
    (_any("life ?strategy income|income etf portfolio"), 0.2),
    (_any(r"conservative|cautious|konservativ\w*|defensiv\w*|prudent|retirement|freedom"), 0.3),
    (_any("balanced"), 0.6),
    (_any(r"aggressive|growth|dynami\w+|offensiv\w*|wachstum"), 0.8),
    (_any("moderate|ausgewogen"), 0.5),
    (_any("income|patrimoine"), 0.4),
)
_RANGE = re.compile(r"\b(\d\d?) (?:to )?(\d\d) ?% (?:shares|equity)")
_SPLIT = re.compile(r"(?<![\d.])\b([1-9][05]) ?[ :] ?([1-9][05])\b(?! ?(?:\+|years?|yr|y\b))")
_PERCENT = re.compile(r"\b(\d{1,3}) ?%? (?:equity|equities|stocks?|shares|aktien)\b")
_NUMBER = re.compile(r"\b([1-9][05]|100)\b(?! ?(?:years?|yr))")
_YEAR = _any("(20[0-7][05])(?<!2000)")
_TARGET = _any(
    r"target|trgt|tgt|\w*retire\w*|ret|freedom|life ?(?:cycle|path|time)|ziel\w*|l|one choice"
)
#: By the years that are left, the share in stocks of the large firms' target-date funds.
_GLIDE_PATH = ((-10, 0, 5, 15, 25), (0.3, 0.5, 0.6, 0.77, 0.9))
_TIMES = re.compile(r"(?<![\w&])(?:([1-5](?: 25| 5| 75)?)x|(?<=\w )x([2-5])(?= \w))(?!\w)")
_INVERSE = _any(
    r"inverse|bear|short ?dax|(?:pro ?shares|daily) (?:ultra ?(?:pro)? ?)?short|short daily|"
    r"(?<!long )short (?=s ?&? ?p|qqq|dow|russell|msci|ftse|nasdaq|dax|euro stoxx)\w+"
)
_TRIPLE, _DOUBLE = _any("ultra ?pro"), _any(r"pro ?shares ultra\w*|leveraged(?! loans?)|lev ?dax")
_NARROW = _any(
    r"sector|small|mid ?cap|emerging|technology|tech|health\w*|energy|financials?|utilities|"
    "semiconductors?|real estate|reits?|min(?:ers|ing)|nasdaq|qqq|china|india|japan|brazil"
)


def plain(text: object) -> str:
    """'LongGovt' and 'long_govt' as 'long govt'."""
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", str(text))
    return " ".join(re.sub(r"[_/.,()®™–-]", " ", parted).casefold().split())


def is_fund(name: str) -> bool:
    return bool(_FUND.search(name))


def is_company(name: str) -> bool:
    """A company may have any word in its name, as Barrick Gold and Treasury Wine do."""
    if is_fund(name) or not (found := _COMPANY.search(name)):
        return False
    # A fund's name may have "income" or "corporate" cut short.
    holds = _BONDS.search(name) or _MIXED.search(name) or _INDEX.search(name)
    return not (found[0] in ("inc", "corp") and holds and _MANAGER.search(name))


def class_of_label(label: str) -> str | None:
    """For a word that was meant to name a kind, such as 'Fixed income' or 'ETF'."""
    if _CRYPTO.search(label):
        return "crypto"
    if _COMMODITY.search(label) and not _PRODUCERS.search(label):
        return "commodity"
    managed, stocks = is_fund(label) or bool(_MANAGER.search(label)), _STOCKS.search(label)
    if _MIXED.search(label):
        return "mixed_fund"
    if _CASH.search(label) and not stocks:
        return "cash"
    if (bonds := _BONDS.search(label)) and not (stocks and bonds[0].endswith("term")):
        return "bond"
    if _INDEX.search(label) or (stocks and managed):
        return "stock_fund"
    # Beside a fund's name, "shares" tells the share class and not what is held.
    if stocks or (not managed and re.search(r"\bshares\b", label)):
        return SOME_STOCKS
    if _TEMPER.search(label) and managed:
        return "mixed_fund"
    return SOME_FUND if is_fund(label) else None


@lru_cache(maxsize=4096)
def clue_of_name(name: str, this_year: int) -> Clue:
    kind = class_of_label(name)
    if _COUPON.search(name) and not (is_fund(name) or _MIXED.search(name) or _PERCENT.search(name)):
        return Clue("bond", NAME)
    if is_company(name):
        return Clue("stock", NAME)
    if (mixed := _mixed(name, kind, this_year)).kind:
        return mixed
    if kind == SOME_STOCKS and re.search(r"\b(stocks|equities)\b", name):
        kind = "stock_fund"
    if (times := _leverage(name)) != 1 and kind != "cash":
        whole = kind if kind in ("bond", "commodity", "crypto") else "stock_fund"
        return Clue(whole, NAME, leverage=times)
    return Clue(kind, NAME, narrow=bool(_NARROW.search(name)))


def length_of_name(name: str) -> float:
    """How far a bond fund moves with interest rates. It is 1 where the name does not tell."""
    if span := _MATURITY.search(name):
        years = (int(span[1] or span[2]) + int(span[2])) / 2 + (5 if span[3] else 0)
        return round(float(np.interp(years, *_LENGTH_BY_YEARS)), 2)
    return next((length for words, length in _LENGTHS if words.search(name)), 1.0)


def glide_path(years_left: int) -> Clue:
    return of_stock_share(round(float(np.interp(years_left, *_GLIDE_PATH)), 2), NAME)


def _mixed(name: str, kind: str | None, this_year: int) -> Clue:
    """Nothing, unless the name is a mixed fund's."""
    known = kind == "mixed_fund"
    dated = kind in (SOME_FUND, "mixed_fund") or (kind is None and _TARGET.search(name))
    if dated and (year := _YEAR.search(name)):
        return glide_path(int(year[1]) - this_year)
    if span := _RANGE.search(name):
        return of_stock_share((int(span[1]) + int(span[2])) / 200, NAME)
    if (split := _SPLIT.search(name)) and int(split[1]) + int(split[2]) == 100:
        return of_stock_share(int(split[1]) / 100, NAME)
    told = _PERCENT.search(name)
    if told and (known or "%" in told[0]) and int(told[1]) <= 100:
        return of_stock_share(int(told[1]) / 100, NAME)
    if not known:
        return Clue()
    if number := _NUMBER.search(name):
        return of_stock_share(int(number[1]) / 100, NAME)
    share = next((share for words, share in _SHARES if words.search(name)), None)
    return replace(of_stock_share(share, NAME) if share else Clue(kind), source=NAME)


def _leverage(name: str) -> float:
    if times := _TIMES.search(name):
        size = float((times[1] or times[2]).replace(" ", "."))
    else:
        size = 3.0 if _TRIPLE.search(name) else 2.0 if _DOUBLE.search(name) else 1.0
    inverse = _INVERSE.search(name) or (times and re.search(r"\bshort\b", name))
    if inverse and inverse[0] == "bear" and not (times or is_fund(name)):
        return 1.0
    return -size if inverse else size
