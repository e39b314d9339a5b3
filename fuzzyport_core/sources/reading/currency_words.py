"""Currencies as files write them: by a code or by a sign."""

import re
from functools import cache, lru_cache

from babel.numbers import list_currencies

PENCE = "GBX"
# The longer signs come first, since they end in the shorter ones.
_SIGNS = {
    "US$": "USD", "CA$": "CAD", "C$": "CAD", "AU$": "AUD", "A$": "AUD", "NZ$": "NZD", "HK$": "HKD",
    "S$": "SGD", "R$": "BRL", "$": "USD", "€": "EUR", "£": "GBP", "₹": "INR", "₩": "KRW",
    "₽": "RUB", "₺": "TRY", "₪": "ILS", "zł": "PLN", "Kč": "CZK", "руб": "RUB", "TL": "TRY",
    "円": "JPY", "人民币": "CNY", "원": "KRW", "GBp": PENCE, "GBX": PENCE,
}  # fmt: skip


@cache
def _codes() -> frozenset[str]:
    # These are also words, or well-known tickers.
    return frozenset(list_currencies()) - {"ALL", "TOP", "AMD", "CUP", "PEN", "SIT", "GEL", "XXX"}


def currency_in(text: str) -> str | None:
    """The currency that a header or a figure names."""
    # Without their digits, a column's figures are all alike.
    return _currency_in(re.sub(r"\d[\d.,]*", "0", text))


@lru_cache(maxsize=1024)
def _currency_in(text: str) -> str | None:
    if re.search(r"(?i)\bpence\b|\(p\)|\dp$", text):
        return PENCE
    code = next(
        (c for c in re.findall(r"(?<![A-Z])[A-Z]{3}(?![A-Za-z])", text) if c in _codes()), None
    )
    return code or next((code for sign, code in _SIGNS.items() if _has_sign(text, sign)), None)


def _has_sign(text: str, sign: str) -> bool:
    if sign.isascii() and sign.isalpha():
        return bool(re.search(rf"\b{sign}\b", text))
    return sign in text


def major(currency: str | None) -> str | None:
    return "GBP" if currency == PENCE else currency


def currency_alone(cell: str) -> str | None:
    return cell if cell in _codes() else _SIGNS.get(cell)
