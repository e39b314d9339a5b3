"""Whether a line of an issuer's file is a stock, a bond, cash or something else."""

import re

from fuzzyport_core.sources.issuers.tables import A_FUND, Table
from fuzzyport_core.sources.reading.words import Words

DERIVATIVE, UNKNOWN = "derivative", "unknown"
#: In the words of a column of classes, or of a table's title. The first that fits counts.
_CLASSES = {
    "cash": Words(
        """cash* moneymarket* geldmarkt* barmittel* bargeld kasse liquid* tresorerie efectivo
        shortterm* currency wahrung devisen fx repo repurchase tbill* treasurybill*"""
    ),
    DERIVATIVE: Words("futur* swap* option* forward* derivat* termingesch*"),
    "stocks": Words(
        """equit* stock stocks aktie* action actions azion* accion* aandel* rentavariable* share
        shares deposit* adr gdr reit reits common ordinary"""
    ),
    "bonds": Words(
        """bond bonds fixedincome* anleihe* renten* festverz* obliga* obblig* rentafija* treasur*
        note notes debt mortgage* mbs abs cmbs government sovereign corporate municipal"""
    ),
    "other": Words("commodit* rohstoff* gold metal* alternative* crypto*"),
}
_CASH = re.compile(
    r"(?i)^(\w{3} )?cash\b(?! (america|converters))|money market|\bcash$|barmittel|^kasse"
    r"|^(us dollars?|u\.s\. dollar|euro|euro currency|pound sterling|japanese yen|swiss franc)$"
    r"|^(net )?other assets|liquidity fund|treasury bill"
)
_DERIVED = re.compile(r"(?i)\b(swap|e-?mini|futures?\b.*\d\d)\b")
#: A coupon and a day, as in 'T 4.25 02/15/35', or a government's paper.
_BOND = re.compile(
    r"(?i)\d\s?%.*\d\d|\d \d\d?/\d\d?(/\d\d)?|treasury (note|bond|n/b)|bundes(rep|anl|obl)|\bgilt\b"
)
_METAL = re.compile(r"(?i)^(physical )?(gold|silver)( bullion| bars?)?$|bullion|^bitcoin$")
_BOND_SECTORS = Words("treasury treasuries sovereign sovereigns staatsanleihen corporates agency")


def parts_of(table: Table) -> list[str]:
    title = table.above[-1][0] if table.above else ""
    # The line over a table may be the fund's name, and a bond fund's holds more than bonds.
    titled = None if A_FUND(title) or len(title) > 30 else _named(title)
    columns = map(table.texts, ("class", "name", "sector", "maturity"))
    return [
        _named(kind) or titled or inferred_part(name, sector, maturity)
        for kind, name, sector, maturity in zip(*columns, strict=True)
    ]


def _named(kind: str) -> str | None:
    return next((part for part, words in _CLASSES.items() if words(kind)), None)


def inferred_part(name: str, sector: str = "", maturity: str = "") -> str:
    if _DERIVED.search(name):
        return DERIVATIVE
    if _CASH.search(name) or _CLASSES["cash"](sector):
        return "cash"
    if maturity or _BOND.search(name) or _BOND_SECTORS.make_up(sector):
        return "bonds"
    if _METAL.search(name):
        return "other"
    return UNKNOWN if A_FUND(name) else "stocks"
