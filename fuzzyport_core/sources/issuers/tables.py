"""The tables of an issuer's file, and the signs that tell it from an investor's own list."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.sources.reading.grid import Grid
from fuzzyport_core.sources.reading.numbers import both_ways, is_missing
from fuzzyport_core.sources.reading.vocabulary import key
from fuzzyport_core.sources.reading.words import Words

_OF_A_FUND = (
    r"(percent(age)?|pct)?(of|des|der|am|vom|du|del)?"
    r"(funds?|(total)?netassets?|nav|tna|fonds(volumens?|vermogens?)?|actifnet)"
)
#: By what a column holds, its headers as `key` spells them, the best first.
_HEADERS = {
    "weight": (
        r"(constituent|holding|portfolio|fund|etf|marketvalue|percent(age)?)?"
        r"(weight(ing|ings|s)?|gewicht(ung)?|weging|poids|ponderation|ponderazione|peso|vikt)"
        r"(in)?(percent|pct|prozent|fund|imfonds)?",
        rf"(percent(age)?|pct|anteil)(?=.){_OF_A_FUND}",
        r"(percent(age)?|pct)(of|der|des)?(total)?(assets|marketvalue|holdings|marktwerts?)"
        r"|marketvaluepercent(age)?|anteil(in)?(percent|prozent)?",
    ),
    "symbol": (
        r"(holding|issuer|emittenten|stock|constituent|security)?(ticker|symbol|kurzel)(symbol)?"
        r"|ticker(dell?|de l)?(emittente|emisor|emetteur)",
    ),
    "name": (
        r"(holding|security|constituent|company|issuer|wertpapier)?"
        r"(name|description|bezeichnung)|nom|nome|nombre|naam|libelle",
        r"holdings?|company|security|wertpapiere?|issuer|emittent|titel|unternehmen",
    ),
    "code": (r"(constituent|security)?(isin|cusip|sedol|identifier)(code)?|codeisin",),
    "sector": (
        r"(gics|icb)?(sector|sektor|secteur|settore|branche)(classification|name)?",
        r"(constituent)?industry(classification)?(name)?|industrie",
    ),
    "class": (
        r"(asset|security|instrument|holding|investment)(class|type)|typeofsecurity|classofshares"
        r"|(anlage|asset|vermogens)klasse|wertpapier(art|typ)|classe?d[ei]?a[ct]tiv?[fio]s?"
        r"|beleggingscategorie",
    ),
    "maturity": (r"(effective)?maturity(date)?|(end)?falligkeit(sdatum)?|echeance|scadenza",),
    "value": (r"(market|markt)(value|wert|waarde)(usd|eur|gbp|chf)?|valeurdemarche",),
    "shares": (r"(numberof)?shares(held|parvalue)?|quantity|anteile|nominale",),
    "notional": (r"notional(value)?|nominalwert",),
    "fund": (r"(fund|etf|fonds|shareclass)(ticker|symbol|isin|name)?", "account"),
    "date": (r"(asof|position|holdings?)?date|asof|datum|stichtag",),
}
_PATTERNS = {role: [re.compile(h) for h in headers] for role, headers in _HEADERS.items()}
#: No issuer knows these of an investor, and none gives a forecast or a limit.
_INVESTORS = Words(
    """account accounts acct konto* depot depotnummer depotubersicht depotbestand compte conto
    cuenta rekening client customer kunde* owner inhaber cost costs gain gains profit unrealized
    unrealised pnl purchase* acquired bought einstand* kauf* gewinn* revient target ziel* expected
    volatility min max minimum maximum ira roth 401k isa sipp brokerage my mein meine"""
)
_ISSUERS_HEADER = re.compile(r"(issuer|emittenten)ticker|constituent.+|industryclassification")
_ISSUERS_LABEL = re.compile(
    r"(fundholdings|fondsposition(en)?|fondsbestande?)(asof|per|zum|am)|(fund|fonds)(name|ticker)"
    r"|(name|isin)(of(the)?fund|desfonds)|nomdufonds|sharesoutstanding|inceptiondate"
    r"|auflegungsdatum|anteileimumlauf|umlaufendeanteile"
)
_ISSUERS_FILE = re.compile(
    r"(?i:constituent|fondspos|zusammensetzung|(fund|etf).?holdings)|^[A-Z]{2,5}[_-](?i:holdings)"
)
_FUNDS_CODE = re.compile(r"(?!NO$|YES$|TRUE$|FALSE$)[A-Z][A-Z0-9.]{1,11}")
A_FUND = Words("etf ucits fund fonds indexfonds index idx ishares xtrackers spdr")
_ASIDE = Words("cash moneymarket* swap future futures")
#: Few funds are smaller than the first, and few investors' lists larger than the second.
_SMALL, _LARGE = 5e6, 5e7
#: In most lines of a large fund, where no values are given.
_MANY_SHARES = 1e5
_UNKNOWN = ("unknown", "unbekannt", "unassigned", "unclassified")
#: Lines that a fund has at the least, and that an investor seldom has.
_SEVERAL, _MANY = 20, 50
#: A header comes after no more lines than these.
_MOST_ABOVE = 40


@dataclass(frozen=True, eq=False)
class Table:
    grid: Grid
    #: The lines between the table before it and its header.
    above: list[list[str]]
    header: list[str]
    columns: dict[str, int]
    rows: Indices

    def texts(self, role: str) -> list[str]:
        if role not in self.columns:
            return [""] * len(self.rows)
        cells = self.grid.column(self.columns[role], self.rows)
        # X and NA are tickers too.
        blank = {c for c in set(cells) - {"X", "NA"} if is_missing(c) or key(c) in _UNKNOWN}
        return ["" if cell in blank else " ".join(cell.split()) for cell in cells]

    def figures(self, role: str) -> Floats:
        """With the decimal mark that the weights and the values prove between them."""
        if role not in self.columns:
            return np.full(len(self.rows), np.nan)
        roles = [role, *(r for r in ("weight", "value") if r != role and r in self.columns)]
        point, comma, _, _ = both_ways(self.grid.block(self.rows, [self.columns[r] for r in roles]))
        proof = int(np.isfinite(comma).sum() - np.isfinite(point).sum())
        # Where nothing is proven, as in 9,507, a weight has decimals and no thousands.
        smaller = role == "weight" and np.nansum(abs(comma)) < np.nansum(abs(point))
        return (comma if proof > 0 or (proof == 0 and smaller) else point)[: len(self.rows)]

    def constant(self, role: str) -> str | None:
        """What the lines have alike, but for a total or a slip."""
        ((text, count),) = Counter(self.texts(role)).most_common(1)
        return text if text and count > max(1, 0.65 * len(self.rows)) else None

    @property
    def fund(self) -> str | None:
        """The fund that every line names, beside a security of its own."""
        said = self.constant("fund") or ""
        several = len({*zip(*map(self.texts, ("symbol", "name", "code")), strict=True)}) > 1
        return said if several and (A_FUND(said) or _FUNDS_CODE.fullmatch(said)) else None


def tables_of(grid: Grid) -> list[Table]:
    """An issuer may give stocks, bonds and cash a table each."""
    if not any(_columns(grid.row(i)) for i in range(min(len(grid), _MOST_ABOVE))):
        return []
    tables: list[Table] = []
    above: list[list[str]] = []
    index = 0
    while index < len(grid):
        header, index = grid.row(index), index + 1
        if not (columns := _columns(header)):
            above.append(header)
            continue
        rest = np.arange(index, len(grid))
        cells = grid.block(rest, [columns["weight"]])
        point, comma, _, _ = both_ways(cells) if len(rest) else (np.empty(0),) * 4
        weighed = np.isfinite(point) | np.isfinite(comma)
        end = next((i for i in rest[~weighed] if _ends_table(grid.row(i))), len(grid))
        if len(rows := rest[weighed & (rest < end)]):
            tables.append(Table(grid, above, header, columns, rows))
            index = int(rows[-1]) + 1
        above = []
    return tables


def _ends_table(row: list[str]) -> bool:
    return bool(_columns(row) or _ISSUERS_LABEL.fullmatch(key(row[0])))


def _spelt(header: str) -> str:
    return key(header[:80].replace("%", " percent "))


def _columns(header: list[str]) -> dict[str, int]:
    """Empty unless the row heads a table of securities and their weights."""
    if not 2 <= len(header) <= 60:
        return {}
    keys = list(map(_spelt, header))
    columns = {}
    for role, patterns in _PATTERNS.items():
        places = (i for p in patterns for i, cell in enumerate(keys) if p.fullmatch(cell))
        if (place := next(places, None)) is not None:
            columns[role] = place
    return columns if "weight" in columns and columns.keys() & {"symbol", "name", "code"} else {}


def is_issuers(table: Table, file_name: str) -> bool:
    """Weights alone prove nothing. It takes one sign that only a fund gives, or two lesser ones."""
    lines = [cell for row in table.above for cell in row if 0 < len(cell) < 100]
    headers = list(map(_spelt, table.header))
    if "creationunits" in headers:
        # A fund's administrator calls the fund an account.
        return True
    if any(map(_INVESTORS, [*table.header, *(line for line in lines if not A_FUND(line))])):
        return False
    short = (cells for row in table.above if 0 < len(cells := [*filter(None, row)]) <= 2)
    labels = sum(bool(_ISSUERS_LABEL.match(key(cells[0]))) for cells in short)
    size, weight = np.nansum(table.figures("value")), headers[table.columns["weight"]]
    small = 0 < size < _SMALL
    if np.mean([A_FUND(name) and not _ASIDE(name) for name in table.texts("name")]) > 0.3:
        # A list of funds is an investor's, but for the rare fund of funds.
        return bool(labels > 1 or (labels and size > _LARGE))
    of_a_fund = re.fullmatch(_OF_A_FUND, weight) and not weight.endswith("nav")
    if labels or table.fund or (of_a_fund and not (small and "assets" in weight)):
        return True
    own_words = any(map(_ISSUERS_HEADER.fullmatch, headers))
    many_shares = np.mean(table.figures("shares") > _MANY_SHARES) > 0.5
    large = size > _LARGE if size else many_shares and len(table.rows) >= _SEVERAL
    lesser = (
        any(A_FUND(line) and len(line.split()) > 2 for line in lines),
        large,
        large and "shares" in table.columns and len(table.rows) >= _MANY,
        own_words,
        own_words and {"class", "code"} <= table.columns.keys() and not size,
        "notional" in table.columns,
        bool(_ISSUERS_FILE.search(file_name)) and len(table.rows) >= _SEVERAL,
    )
    return sum(map(bool, lesser)) >= (3 if small else 2)
