"""What an asset's name, or a label beside it, says of its class."""

import re

#: Half an answer: a fund of some kind, or stocks that may be one company's or many.
SOME_FUND, SOME_STOCKS = "fund", "stocks"


def _any(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{words})(?!\w)")


_FUND = _any(
    "etfs?|etc|etn|etp|funds?|mutualfund|fonds|index|idx|ucits|ishares|spdr|vanguard|xtrackers|"
    "amundi|lyxor|portfolio"
)
_COMPANY = _any("inc|corp|corporation|company|co|plc|ltd|limited|ag|se|sa|nv|ab|holdings?|group")
_COUPON = re.compile(r"\d ?%.*\d\d")
_CRYPTO = _any("crypto\\w*|bitcoin|ethereum|ether|btc|eth")
_COMMODITY = _any(
    "commodit\\w+|gold|silver|platinum|crude oil|precious metals?|futures?|rohstoffe?"
)
_PRODUCERS = _any("min(?:ers|ing)|producers|equity|equities|stocks?")
#: In the order in which they decide.
_CLASS_WORDS = {
    "cash": _any(
        "cash(?! flow)|money ?market|t ?bills?|bills|deposits?|savings|overnight|geldmarkt"
    ),
    "mixed_fund": _any(
        "mixed|balanced|allocation|multi asset|target (?:date|retirement)|life ?strategy|mischfonds"
    ),
    "bond": _any(
        "bonds?|bd|treasury|treasuries|fixed income|fixed interest|gilts?|bunds?|govt|government|"
        "municipal|muni|tips|aggregate|corporates?|anleihen?|renten|obligations?"
    ),
    SOME_STOCKS: _any("stocks?|equity|equities|shares|aktien?|actions|real estate|reits?"),
    "stock_fund": _any("s ?&? ?p ?500|msci|ftse|nasdaq 100|russell|stoxx|dax|nikkei"),
}
_WHOLE_MARKET = _any(
    "s ?&? ?p ?500|500 index|total (?:us )?(?:stock|market|world)|all world|msci world|acwi|"
    "all country|^(?:us |world |global )?(?:stocks|equities)$"
)
_NARROW = _any(
    "sector|small|mid ?cap|emerging|technology|tech|health\\w*|energy|financials?|utilities|"
    "semiconductors?|real estate|reits?|min(?:ers|ing)|nasdaq|china|india|japan|brazil|[23]x"
)


def plain(text: object) -> str:
    """'LongGovt' and 'long_govt' as 'long govt'."""
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", str(text))
    return " ".join(re.sub(r"[_/.,()-]", " ", parted).casefold().split())


def class_of_label(label: str) -> str | None:
    """For a word that was meant to name a kind, such as 'Fixed income' or 'ETF'."""
    if _CRYPTO.search(label):
        return "crypto"
    if _COMMODITY.search(label) and not _PRODUCERS.search(label):
        return "commodity"
    found = next((kind for kind, words in _CLASS_WORDS.items() if words.search(label)), None)
    if _FUND.search(label):
        return {None: SOME_FUND, SOME_STOCKS: "stock_fund"}.get(found, found)
    return found


def class_of_name(name: str) -> str | None:
    """A company may have any word in its name, as Barrick Gold and Treasury Wine do."""
    if _COUPON.search(name) and not _FUND.search(name):
        return "bond"
    if _COMPANY.search(name) and not _FUND.search(name):
        return "stock"
    if (found := class_of_label(name)) == SOME_STOCKS:
        return "stock_fund" if re.search(r"\b(stocks|equities)\b", name) else SOME_STOCKS
    return found


def is_fund(name: str) -> bool:
    return bool(_FUND.search(name))


def is_narrow(name: str) -> bool:
    return bool(_NARROW.search(name))


def is_whole_market(name: str) -> bool:
    return bool(_WHOLE_MARKET.search(name)) and not is_narrow(name)
