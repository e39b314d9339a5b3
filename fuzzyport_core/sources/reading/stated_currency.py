"""The currency that a file of prices says it is in."""

import re
from collections.abc import Sequence

from fuzzyport_core.sources.reading.currency_words import currency_alone, currency_in
from fuzzyport_core.sources.reading.vocabulary import key, role

#: Many currencies have this sign, so it says less than a code does.
DOLLAR_SIGN = "$"
_WORDS = """currency currencycode ccy crncy curr pricecurrency quotecurrency tradingcurrency wahrung
    waehrung devise divisa moneda moeda valuta waluta валюта 币种 货币 通貨 통화"""
_HEADERS = frozenset(map(key, _WORDS.split()))
_LAST_WORD = re.compile(r"(?:[(\[]\s*(?:in )?([^()\[\]\s]+)\s*[)\]]|\bin (\S+))\s*$")
_SENTENCE = re.compile(
    r"(?i)\b(?:currency|prices?|values?|figures|kurse?|angaben|cours) [ie]n (\S+)"
)


def names_currencies(header: str) -> bool:
    return key(header) in _HEADERS


def in_cell(cell: str) -> str | None:
    """A cell that is a currency and nothing else."""
    if cell == DOLLAR_SIGN:
        return cell
    pence = "GBX" if cell.lower() in ("pence", "p") else None
    return currency_alone(cell) or currency_alone(cell.upper()) or pence


def in_header(header: str) -> str | None:
    """'Close USD' or 'AAPL (USD)', but not 'USD Treasury Bond'."""
    if found := _LAST_WORD.search(header):
        word = found[1] or found[2]
        return in_cell(word) if role(header) or word.isupper() or word == "GBp" else None
    return _unless_only_a_sign(header) if role(header) else None


def in_figure(cell: str) -> str | None:
    return _unless_only_a_sign(cell) if re.search(r"[^\d\s.,+-]", cell) else None


def _unless_only_a_sign(text: str) -> str | None:
    code = currency_in(text)
    return DOLLAR_SIGN if code == "USD" and "US" not in text else code


def around_header(above: Sequence[list[str]], column: int) -> str | None:
    """From a row with a currency for each column, or a line such as 'Currency in USD'."""
    for row in above:
        label, _, rest = ":".join(row[:2]).partition(":")
        filled = [cell for cell in row[1:8] if cell]
        by_column = row[column] if 0 < column < len(row) else ""
        if names_currencies(label):
            found = in_cell(rest.strip(": ") if len(filled) < 2 and len(row) < 3 else by_column)
        elif len(above) > 1 and filled and role(label) != "date" and all(map(in_cell, filled)):
            found = in_cell(by_column) if key(label) in ("", "unit", "units") else None
        else:
            said = _SENTENCE.search(" ".join(row)) if len(row) < 3 else None
            found = in_cell(said[1].strip(".,;()")) if said else None
        if found:
            return found
    return None
