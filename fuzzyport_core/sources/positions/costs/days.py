"""The day on which each lot was acquired, and the day of the list itself."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

from fuzzyport_core.sources.positions.cells import ExportColumn
from fuzzyport_core.sources.positions.rows.listing import Listing
from fuzzyport_core.sources.positions.rows.surroundings import Line
from fuzzyport_core.sources.reading import words
from fuzzyport_core.sources.reading.dates import day_by_order
from fuzzyport_core.sources.reading.options import DateOrder, Log

_ACQUIRED = words.Words(
    """acqui* acq purchas* bought buy open opened opening entry tradedate* lotdate* holdingperiod*
    kauf* anschaff* einstand* achat compra acquisto aankoop* inkop* kop* kjop* kob* hankinta*
    osto* zakup* nabyci* nakup* alis покупки приобрет* 取得 買付 买入 매수 매입"""
)
_OTHER_DAY = words.Words(
    """grant* award* offer* availab* expir* matur* settle* first initial last latest dividend* ex
    sale sold verkauf* realized account* erst* letzt*"""
)
#: After a wash sale, the holding period starts before the purchase.
_ADJUSTED = words.Words("adjusted adj holdingperiod*")
_DAY = words.Words("date* datum* dato day fecha data tarih* pvm дата 日 일")
_AS_OF = words.Words(
    """asof* asat* ason* cob reportdate* statementdate* valuationdate* positiondate* todate stand
    stichtag* bewertungs* situation arrete* 基準日 截至 기준일"""
)
_MADE = words.Words(
    """generated download* created export* printed updated retrieved erstellt exportiert
    aangemaakt skapad 出力 作成"""
)
_OF_THE_LIST = words.Words(
    """position* holding* portfolio* statement period valuation date datum per vom am au al op
    fecha data depot* portefeuille cartera innehav"""
)
_ABOUT_ANOTHER = words.Words(
    """since before after prior opened inception birth acquired purchased next due from effective
    expir* matur* seit"""
)
_PLACEHOLDERS = {datetime.date(*day) for day in ((1899, 12, 30), (1900, 1, 1), (1970, 1, 1))}
_MONTH = r"[^\W\d_]{3,10}\.?"
_IN_TEXT = re.compile(
    r"(?<![\d/])(?:\d{4}[-/._年]\d\d?[-/._月]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d(?![-/.]))"
    rf"|\d\d?(?:st|nd|rd|th|\.)?[ -]?{_MONTH}[ ,-]*(?:\d{{4}}|(?<=-)\d\d)"
    rf"|{_MONTH}[ -]\d\d?(?:st|nd|rd|th)?(?:, ?| |-)\d{{4}}|20\d\d[01]\d[0-3]\d)(?!\d)"
)


@lru_cache(maxsize=8192)
def _readings(cell: str) -> dict[DateOrder, datetime.date]:
    """The day in each order that gives one. A month alone, or 'Various', gives none."""
    text = cell.strip(" *")
    # A time, a footnote's letter or a term may follow.
    found = _IN_TEXT.match(text)
    if found and len(_IN_TEXT.findall(text)) == 1:
        text = found[0].replace("_", "-")
    elif not re.fullmatch(r"\d{5}(\.\d+)?|\d\d?/\d\d?/\d\d?", text):
        return {}
    # Some systems write their own first day where they know none.
    return {o: day for o, day in day_by_order(text).items() if day not in _PLACEHOLDERS}


@dataclass(frozen=True)
class Calendar:
    """How one file writes its dates."""

    #: Those that all of its dates allow.
    orders: tuple[DateOrder, ...]

    @classmethod
    def of(cls, listings: Sequence[Listing], lines: Sequence[Line], log: Log) -> Self:
        cells = {cell for each in listings for cell in _written_days(each)}
        stated = {found for line in lines for found in _IN_TEXT.findall(line.text)}
        orders: tuple[DateOrder, ...] = ("dmy", "mdy")
        if any(len(set(_readings(cell).values())) > 1 for cell in cells | stated):
            log.offers["date_order"] = orders
            if asked := log.applying("date_order"):
                return cls((asked,))  # type: ignore[arg-type]
        # The table's own dates say more than those of a title.
        for written in (cells, stated):
            days = [each for cell in written if (each := _readings(cell))]
            possible = tuple(o for o in orders if all(o in each for each in days))
            if len(possible) < 2 and (possible or written is cells):
                return cls(possible or orders)
        dotted = [bool(re.match(r"\d\d?\.\d\d?\.", cell)) for cell in cells or stated]
        return cls(("dmy",) if dotted and any(dotted) else orders)

    def day(self, cell: str) -> datetime.date | None:
        days = self._days(cell)
        return days.pop() if len(days) == 1 else None

    def is_unclear(self, cell: str) -> bool:
        return len(self._days(cell)) > 1

    def _days(self, cell: str) -> set[datetime.date]:
        readings = _readings(cell)
        return {readings[o] for o in self.orders if o in readings} or set(readings.values())


def _written_days(listing: Listing) -> Iterator[str]:
    for column in listing.block.columns:
        if column.dated or column is acquired_column(listing) or column in listing.names.used:
            yield from (cell for cell in set(column.filled) if any(map(str.isdigit, cell[:8])))


@lru_cache(maxsize=16)
def acquired_column(listing: Listing) -> ExportColumn | None:
    def has_days(column: ExportColumn) -> bool:
        # A spreadsheet may write a day as a number.
        spelt = column.dated or not column.numeric or _DAY(column.header)
        spelt = spelt and not words.CHANGE(column.header)
        return bool(spelt and any(map(_readings, column.filled[:200])))

    others = [c for c in listing.block.columns if c not in listing.figures.used]
    dated = [c for c in others if not (_OTHER_DAY(c.header) or _AS_OF(c.header)) and has_days(c)]
    named = [c for c in dated if _ACQUIRED(c.header)]
    if named:
        return max(named, key=lambda c: _ADJUSTED(c.header) - words.UNADJUSTED(c.header))
    # A plain 'Date' may be the quote's, which one security has only one of.
    bare = [c for c in dated if _DAY.make_up(c.header) or c.header.casefold() == "date"]
    return next((c for c in bare if _differs_within_a_security(c, listing)), None)


def _differs_within_a_security(column: ExportColumn, listing: Listing) -> bool:
    held = [
        (row, lot) for row in listing.rows if row.kind == "position" for lot in row.lots or (row,)
    ]
    pairs = {(row.identity, *_readings(column.cells[lot.index]).values()) for row, lot in held}
    dated = [pair[0] for pair in pairs if len(pair) > 1]
    return len(dated) > len(set(dated)) or any(row.lots for row, _ in held)


def acquired_cell(listing: Listing, index: int, under_its_position: bool) -> str:
    """A lot under its position may have its date in the symbol's place."""
    columns = [*filter(None, [acquired_column(listing)])]
    if under_its_position:
        columns += listing.names.used
    cells = [_with_its_century(column.cells[index], column.header) for column in columns]
    return next(filter(_readings, cells), next(filter(is_no_day, cells), ""))


def _with_its_century(cell: str, header: str) -> str:
    """In East Asia the year comes first, even with two digits."""
    short = re.fullmatch(r"[0-6]\d[-/.]\d\d?[-/.]\d\d?", cell)
    return f"20{cell}" if short and max(header, default="") > "\u2e00" else cell


def is_no_day(cell: str) -> bool:
    """Whether it is written as a date, but no calendar has it."""
    written = _IN_TEXT.fullmatch(cell) and re.search(r"(?<!\d)(19|20)\d\d(?!\d)", cell)
    return bool(written and not day_by_order(cell))


@dataclass(frozen=True)
class ListDate:
    day: datetime.date
    #: The file says that it is the list's. Otherwise it is only a quote's, or in the file's name.
    stated: bool


def list_date(
    listings: Sequence[Listing], lines: Sequence[Line], file_name: str, calendar: Calendar
) -> ListDate | None:
    ranked = [
        (rank, calendar.day(cell))
        for rank, cell in (*_in_lines(lines), *_in_columns(listings), *_in_name(file_name))
    ]
    best = max((rank for rank, _ in ranked), default=0)
    days = [day for rank, day in ranked if rank == best and day]
    return ListDate(max(days), best > 1) if days else None


def _rank(label: str) -> int:
    if _ABOUT_ANOTHER(label):
        return 0
    return 4 if _AS_OF(label) else 3 if _MADE(label) else 2 if _OF_THE_LIST(label) else 0


def _in_lines(lines: Sequence[Line]) -> Iterator[tuple[int, str]]:
    for line in lines:
        if line.block and len(line.cells) > 3:
            pairs = zip(line.block.header, line.cells, strict=False)
            yield from ((3, cell) for head, cell in pairs if _AS_OF(head) and _readings(cell))
            continue
        found = [each for each in _IN_TEXT.finditer(line.text) if _readings(each[0])]
        if found and len(line.text.split()) <= 25:
            label = " ".join(line.text[: found[0].start()].split()[-8:])
            # Eight digits may be an account's number.
            rank = 0 if found[-1][0].isdigit() and _rank(label) < 3 else _rank(label)
            if rank or not (label or found[-1][0].isdigit() or len(line.cells) > 1):
                yield rank or 1, found[-1][0]


def _in_columns(listings: Sequence[Listing]) -> Iterator[tuple[int, str]]:
    for each in listings:
        for column in each.block.columns:
            header = column.header
            quoted = _DAY.make_up(header) or (_DAY(header) and words.PRICE(header))
            if _AS_OF(header) or (quoted and column is not acquired_column(each)):
                days = {cell for cell in column.filled if _readings(cell)}
                priced = words.PRICE(header) or len({*map(_first_reading, days)}) == 1
                if _AS_OF(header) or (priced and len(each.held) > 1):
                    yield from ((4 if _AS_OF(header) else 1, cell) for cell in days)


def _first_reading(cell: str) -> datetime.date:
    return next(iter(_readings(cell).values()))


def _in_name(file_name: str) -> Iterator[tuple[int, str]]:
    """A broker writes the date in a file's name in a way of its own."""
    for found in _IN_TEXT.findall(file_name)[-1:]:
        if len(set(_readings(found).values())) == 1:
            yield 1, _first_reading(found).isoformat()
