"""Which columns speak of what was paid: a cost, or a gain from which it follows."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.sources.positions.cells import ExportColumn
from fuzzyport_core.sources.positions.rows.listing import Listing
from fuzzyport_core.sources.positions.tables.blocks import Block
from fuzzyport_core.sources.positions.tables.figures import NO_COLUMN, chosen_column
from fuzzyport_core.sources.reading import words
from fuzzyport_core.sources.reading.currency_words import currency_alone, currency_in
from fuzzyport_core.sources.reading.options import ReadOptions

Role = Literal["total", "gain", "unit", "percent"]
#: Stands for the account's currency, where a header says 'in base currency'.
BASE = "base"

_PAID = words.Words("acb pmc pam pmp cps koszt* costo kost 成本 簿価 本金")
_NOT_PAID = words.Words(
    """date* datum* method type power ongoing annual expense* ter ocf costs vol volume moving week
    wk month year rating maturity duration spread wash disallowed adjustment term covered
    noncovered rate devisen* verkauf* verkoop* sell sale sold pricetobook* pricebook*
    bookvaluepershare* bookvalueshare* breakeven* diluted 摊薄 taxpaid* taxespaid* transactioncost*
    tradingcost* lastpurchase* lastbuy* fmv grant* limit order"""
)
#: Alone, these are as likely the day's opening price or the last trade.
_OF_THE_DAY = re.compile(r"(?i)open(ing)?|trade")
_EACH = words.Words(
    """per pro par je unit* each avg average pershare* pru gav gak pmc pam pmp cps medio media
    moyen gemiddeld* durchschnitt* snitt* keski* sredni* ortalama средн* 単価 平均 均价 成本价
    단가 평균"""
)
_IN_ALL = words.Words("basis book invested money summe* kaufsumme* acb 簿価")
_GAIN = words.Words(
    """gain* loss profit* pl pnl gl gv guv unreali* unrlzd unrl gewinn* verlust* latente*
    plusval* minusval* moinsvalue* pmvalue* utile winst* vinst* gevinst* ganancia* lucro zysk* kar
    zarar voitto прибыль 盈亏 損益 损益 손익"""
)
_SO_FAR = words.Words("unreali* unrlzd unrl total latente* open gesamt* seitkauf* 評価 浮动 평가")
_OVER_A_PERIOD = words.Words(
    """day days daily today* 1d ytd mtd qtd year yr 1y week month period mtm realized realised
    realisiert realisierte realisierter
    gerealiseerd tag tages* heute vortag* jour veille dia diaria hoy oggi giorn* dag
    dagens idag vandaag dzien* gunluk день дневн* 当日 今日 前日 당일 wash disallowed dividend*
    income term st lt fx currency devisen* tax per pershare*"""
)
#: A column of losses alone may have no signs.
_LOSSES = re.compile(r"(?i)(unreali[sz]ed |total )?(loss(es)?|verlust)\W*")
_SUM_AND_PERCENT = re.compile(r"(\S*\d\S*) +\(?([-+]?[\d.,]+ ?%)\)?")
_WITH_INCOME = re.compile(r"(?i)\bin[ck]l")


@dataclass(frozen=True, eq=False)
class CostColumn:
    """A column read in one way, and in one role."""

    column: ExportColumn
    role: Role
    values: Floats
    #: Its header is enough to give a cost. Any other column can only confirm one.
    firm: bool
    block: Block

    @cached_property
    def step(self) -> float:
        """Of its last digit."""
        known = self.values[np.isfinite(self.values)]
        cents = any(re.search(r"[.,]\d\d\D*$", cell) for cell in self.column.filled[:20])
        fewest = 2 if cents or (self.role == "unit" and np.median(np.abs(known)) < 500) else 0
        exact = (d for d in (fewest, 2, 3, 4) if np.allclose(known, known.round(d), 0, 1e-9))
        return 10.0 ** -next(exact, 5)

    @cached_property
    def _currencies(self) -> ExportColumn | None:
        columns = [c for c in self.block.columns if c.of_currencies]
        after = (c for c in columns if c.place == self.column.place + 1)
        named = (c for c in columns if words.COST(c.header) and self.role in ("total", "unit"))
        own = next(after, None) if len(columns) > 1 else None
        return own or next(named, None)

    def currency(self, index: int, quoted_in: str | None) -> str | None:
        """The one that it names. A bare $ names none."""
        header = self.column.header
        for text in (self.column.cells[index], header):
            if (code := currency_in(text)) and (code != "USD" or "US" in text):
                return code
        if self._currencies and (code := currency_alone(self._currencies.cells[index])):
            return code
        return BASE if words.BASE(header) else quoted_in if words.LOCAL(header) else None


def cost_readings(listing: Listing, options: ReadOptions) -> list[list[CostColumn]]:
    """For each column of costs, the ways to read it."""
    block = listing.block

    def read(column: ExportColumn, *roles: Role) -> list[CostColumn]:
        ways = _ways(column, block, options)
        return [CostColumn(column, role, way, True, block) for way in ways for role in roles]

    chosen: dict[Role, str | None] = {
        "total": options.cost_column,
        "unit": options.unit_cost_column,
    }
    if any(chosen.values()):
        return [
            read(column, role)[:1]
            for role, name in chosen.items()
            if name and name != NO_COLUMN and _has_figures(column := chosen_column(block, name))
        ]
    columns = [c for c in _spare(listing) if _is_a_cost(c)]
    columns = [c for c in columns if not words.UNADJUSTED(c.header)] or columns
    return [read(column, "total", "unit") for column in columns[:4]]


def gain_columns(listing: Listing, options: ReadOptions) -> list[CostColumn]:
    if options.cost_column or options.unit_cost_column:
        return []
    block, found = listing.block, list[CostColumn]()
    columns = [*_spare(listing), *(half for c in block.columns for half in _halves(c))]
    columns = [c for c in columns if _is_a_gain(c.header) and not _is_a_cost(c)]
    best = max((_gain_rank(c.header) for c in columns if not _in_percent(c)), default=0)
    for column in columns[:6]:
        values = _ways(column, block, options)[0]
        if _in_percent(column):
            # A workbook holds 5% as 0.05.
            found += [
                CostColumn(column, "percent", v, False, block) for v in (values, 100 * values)
            ]
        elif not _follows_the_day(column, values, listing):
            firm = _gain_rank(column.header) == best > 0
            found.append(CostColumn(column, "gain", values, firm, block))
    return found


def role_by_header(header: str) -> tuple[Role | None, bool]:
    """And whether the header says so in as many words."""
    if words.TOTAL(header) and not re.search(r"(?i)/|\bper\b", header):
        return "total", True
    if _EACH(header) or re.search(r"(?i)/ ?(sh|unit|st[üu]?c?k|aktie|action)", header):
        return "unit", not re.search("(?i)av", header)
    if words.VALUE(header) or words.PERHAPS_VALUE(header):
        return "total", False
    return "unit" if words.PRICE(header) else "total" if _IN_ALL(header) else None, False


def fees_column(listing: Listing) -> ExportColumn | None:
    """What was paid for the purchase, on top of its price."""
    named = words.Words("commission commissions courtage")
    return next((c for c in _spare(listing) if named.make_up(c.header)), None)


def _ways(column: ExportColumn, block: Block, options: ReadOptions) -> list[Floats]:
    mark = options.decimal or block.decimal
    return column.ways(mark)[: 1 if mark else 2]


def _has_figures(column: ExportColumn) -> bool:
    return any(np.isfinite(each).any() for each in column.readings.values())


def _spare(listing: Listing) -> list[ExportColumn]:
    used = listing.figures.used
    return [c for c in listing.block.columns if c not in used and _has_figures(c) and not c.dated]


def _halves(column: ExportColumn) -> list[ExportColumn]:
    """A sum and its percentage may share a cell, as in '+$999.00 (24.97%)'."""
    pairs = [_SUM_AND_PERCENT.fullmatch(cell) for cell in column.cells]
    if column.numeric or 2 * sum(map(bool, pairs)) <= len(column.filled):
        return []
    header = re.sub(r"(?i)%|percent|chg", "", column.header)
    return [
        ExportColumn(column.place, name, [pair[half] if pair else "" for pair in pairs])
        for half, name in ((1, header), (2, f"{header} %"))
    ]


def _in_percent(column: ExportColumn) -> bool:
    named = re.search(r"(?i)%|percent|pct|prozent|procent|率", column.header)
    return bool(named) or any("%" in cell for cell in column.filled[:20])


def _is_a_cost(column: ExportColumn) -> bool:
    header = re.split(r"(?i)\b(?:[ie][nx][ck]l|with|without|ohne)|weighted", column.header)
    text = _OF_THE_DAY.sub(" ", header[0] or header[-1])
    counts = words.QUANTITY(text) and not re.search(r"(?i)/|\b(per|pro|par|je)\b", text)
    aside = words.CHANGE(re.sub(r"(?i)\bpar\b", "", text)) or words.EXCHANGE_RATE(text)
    aside = aside or _NOT_PAID(text) or counts or "+/-" in text or _in_percent(column)
    return (words.COST(text) or _PAID(text)) and not aside


def _is_a_gain(header: str) -> bool:
    named = _GAIN(header) or words.CHANGE(header) or "+/-" in header or "result" in header.lower()
    return named and not (
        _OVER_A_PERIOD(header) or words.QUANTITY(header) or "/sh" in header.lower()
    )


def _gain_rank(header: str) -> int:
    """A return or a change may be the day's, or count the dividends."""
    if not (_GAIN(header) or "unreali" in header.lower()) or _WITH_INCOME.search(header):
        return 0
    if _LOSSES.fullmatch(header):
        return 0
    return 1 + _SO_FAR(header) + ("unreali" in header.lower())


def _follows_the_day(column: ExportColumn, gains: Floats, listing: Listing) -> bool:
    """Whether it is the quantity times the price's change, under a header that does not say."""
    figures, block = listing.figures, listing.block
    if _SO_FAR(column.header):
        return False
    for other in _spare(listing):
        moves = other.ways(block.decimal)[0]
        if figures.price and words.EARLIER(other.header):
            moves = figures.price.values - moves
        elif other is column or not re.search(r"(?i)change|chg|änderung|前日比", other.header):
            continue
        elif _in_percent(other) and figures.price and _OVER_A_PERIOD(other.header):
            moves = figures.price.values * moves / np.maximum(100 + moves, 1)
        known = np.isfinite(gains * moves * figures.shares.values) & (gains != 0)
        fits = np.isclose(gains, moves * figures.shares.values, rtol=0.01, atol=0.011)
        if known.any() and fits[known].mean() > 0.6:
            return True
    return False
