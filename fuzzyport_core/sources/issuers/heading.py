"""Which fund an issuer's file is of, and of which day."""

import re

from fuzzyport_core.account.position import ISIN
from fuzzyport_core.sources.issuers.tables import A_FUND, Table
from fuzzyport_core.sources.reading.dates import day_by_order
from fuzzyport_core.sources.reading.vocabulary import key
from fuzzyport_core.sources.reading.words import Words

_TICKER = re.compile(r"^[A-Z0-9]{2,6}(?:\.[A-Z]{1,2})?$")
_IN_TITLE = re.compile(r"\((?!ACC|DIST|USD|EUR|GBP|CHF)([A-Z]{3,5}|V[A-Z])\)$")
_FUNDS_CODE = re.compile(r"(fund|fonds)?(ticker|symbol|tickersymbol)")
_FUNDS_NAME = re.compile(r"(fund|fonds)name|name(of(the)?fund|desfonds)|nomdufonds")
_FILLER = Words(
    """holdings holding fundholdings daily all full fund fonds etf us en de uk emea details
    constituent constituents positionen fondspositionen export download data list file of as copy
    portfolio"""
)
_AS_OF = re.compile(r"(?i)(?:\bas (?:of|at)|\bper|\bzum|\bstand|\bstichtag)\b[\s:]*(.{6,20})$")


def fund_of(table: Table, file_name: str) -> str | None:
    """A ticker before an ISIN, and that before a name."""
    lines = [[cell for cell in row if 0 < len(cell) < 100] for row in table.above]
    pairs = [(row[0].split(":", 1) if len(row) == 1 else row) for row in lines]
    labelled = [(key(pair[0]), pair[1].strip()) for pair in pairs if len(pair) > 1]
    titles = [row[0] for row in lines if len(row) == 1 and A_FUND(row[0])]
    stem = re.sub(r"(\s*\(\d+\))?\.\w{3,4}$", "", file_name)
    words = [w for w in re.split(r"[\s_-]+", stem) if not (_FILLER.make_up(w) or w.isdigit())]
    column = table.fund or ""
    found = (
        *(value for label, value in labelled if _FUNDS_CODE.fullmatch(label)),
        *_TICKER.findall(column),
        *(ticker for title in titles for ticker in _IN_TITLE.findall(title)),
        *_TICKER.findall("" if len(words) != 1 or words[0] == stem else words[0].upper()),
        *ISIN.findall(" ".join([column, *map(" ".join, lines), *words])),
        *(value for label, value in labelled if _FUNDS_NAME.fullmatch(label)),
        column,
        *(title for title in titles if not _AS_OF.search(title)),
        *_TICKER.findall(stem),
    )
    return next(filter(None, found), None)


def source_of(table: Table) -> str:
    lines = (" ".join(filter(None, row)) for row in table.above)
    written = [found[1] for line in lines if (found := _AS_OF.search(line))]
    for cell in (*written, table.constant("date") or ""):
        if len(days := set(day_by_order(cell).values())) == 1:
            return f"the issuer's file of {days.pop()}"
    return "the issuer's file"
