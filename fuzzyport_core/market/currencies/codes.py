"""The names of currencies, and of exchange rates."""

import re
from functools import cache

from babel import Locale
from babel.numbers import list_currencies

from fuzzyport_core.errors import InputError

#: Stands for whatever the account's currency is, since the investor may correct that.
AS_LISTED = "account"
#: Prices are quoted in these hundredths of a currency.
_HUNDREDTHS = {"GBX": "GBP", "ZAC": "ZAR", "ILA": "ILS"}
_SPELLINGS = {"GBp": "GBX", "p": "GBX", "pence": "GBX", "$": "USD", "US$": "USD", "€": "EUR"}
_SPELLINGS |= {"£": "GBP", "₹": "INR", "RMB": "CNY"}
#: Gold, silver, platinum and palladium have codes too, but are held as assets.
_METALS = {"XAU", "XAG", "XPT", "XPD"}
_FRED = {"US": "USD", "EU": "EUR", "UK": "GBP", "JP": "JPY", "CA": "CAD", "SZ": "CHF", "AL": "AUD"}
_FRED |= {"CH": "CNY", "IN": "INR", "KO": "KRW", "MX": "MXN", "BZ": "BRL", "TA": "TWD"}
_FRED |= {"SD": "SEK", "NO": "NOK", "DN": "DKK", "NZ": "NZD", "SF": "ZAR", "HK": "HKD", "SI": "SGD"}
_PAIR = re.compile(
    r"(?:(?:FX|C|CURRENCY)[:_ ])?(?P<base>[A-Z]{3})(?:[ /._:-]{0,3}|[ _]TO[ _])(?P<quote>[A-Z]{3})"
    r"(?:[=_ ]X|=|[ ._-](?:CURNCY|FOREX|FX|SPOT|(?:EXCHANGE[ _-])?RATES?))?(?:[ _-]\d{4})*"
)
_PER = re.compile(r"(?:EXR\.[DMQA]\.)?([A-Z]{3})(?:[ _]PER[ _]|\.)([A-Z]{3})(?:\.SP00\.[AE])?")


@cache
def iso_codes() -> frozenset[str]:
    return frozenset(list_currencies()) - _METALS - {"XXX"}


def currency_code(written: object, where: str = "") -> str:
    """'EUR' from 'eur', '€' or 'Euro', and 'GBX' from 'GBp'."""
    text = str(written).strip()
    if code := _SPELLINGS.get(text) or _SPELLINGS.get(text.lower()):
        return code
    if re.fullmatch("[A-Za-z]{3}", text):
        return text.upper()
    names = {name.casefold(): code for code, name in Locale("en").currencies.items()}
    if code := names.get(text.casefold().removesuffix("s")):
        return str(code)
    raise InputError(
        f"'{text:.40}'{where} is not a currency. Give its three letters, such as EUR, or GBX for "
        "pence."
    )


def whole_unit(code: str) -> tuple[str, float]:
    """The currency, and how much of it one unit is: ('GBP', 0.01) for pence."""
    return (_HUNDREDTHS[code], 0.01) if code in _HUNDREDTHS else (code, 1.0)


def currency_pair(name: str) -> tuple[str, str] | None:
    """('EUR', 'USD') for a series of dollars per euro, if its name is that of an exchange rate."""
    name, pair = name.strip().upper(), ("", "")
    if found := re.fullmatch(r"([A-Z]{3})[=_]X", name):
        pair = ("USD", found[1])
    elif found := re.fullmatch(r"D?EX(\w\w)(\w\w)", name):
        pair = (_FRED.get(found[2], ""), _FRED.get(found[1], ""))
    elif (found := _PER.fullmatch(name)) and len(name) > 7:
        pair = (found[2], found[1])
    if not all(pair) and (found := _PAIR.fullmatch(name)):
        pair = (found["base"], found["quote"])
    return pair if pair[0] != pair[1] and iso_codes().issuperset(pair) else None
