"""Each position's lots, with their costs and dates, and notes on what stays unknown."""

import datetime
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from fuzzyport_core.account.money import show_money
from fuzzyport_core.account.position import Lot, symbol_key
from fuzzyport_core.notes import Note, files
from fuzzyport_core.sources.positions.costs.costs import Cost, Costs, Gap
from fuzzyport_core.sources.positions.costs.days import (
    Calendar,
    ListDate,
    acquired_cell,
    acquired_column,
    is_no_day,
)
from fuzzyport_core.sources.positions.rows.currencies import ExchangeRates
from fuzzyport_core.sources.positions.rows.listing import Listing
from fuzzyport_core.sources.positions.rows.rows import ExportRow, close
from fuzzyport_core.sources.reading.options import Doubt, Log

_WHY: dict[Gap, str] = {
    "not given": "the list does not give it",
    "conflict": "the list's costs and gains do not agree",
    "currency": "the list does not show what was paid in the account's currency",
    "unit": "its figure may be a total, a price or in another unit. Choose the column of costs",
    "total": "the list's costs do not come to its total",
}


class Purchases:
    def __init__(
        self,
        listings: Sequence[Listing],
        details: Sequence[Listing],
        exchange: ExchangeRates,
        calendar: Calendar,
        dated: ListDate | None,
        log: Log,
    ) -> None:
        """`details` are tables that say the positions again, perhaps lot by lot."""
        self._calendar, self._dated, self._log = calendar, dated, log
        self._listings = listings
        self._costs = {each: Costs(each, exchange, log.options) for each in listings}
        spare = log.options.changed(cost_column=None, unit_cost_column=None)
        self._details: dict[str, list[tuple[Listing, list[ExportRow]]]] = defaultdict(list)
        for each in details:
            self._costs[each] = Costs(each, exchange, spare)
            for symbol, rows in _by_symbol(each).items():
                self._details[symbol].append((each, rows))
        self._gaps: dict[Gap, list[str]] = defaultdict(list)
        self._unclear_day = ""
        self._latest = datetime.date.min

    @property
    def date(self) -> datetime.date | None:
        """The list's. One that was only inferred gives way to a later purchase."""
        return self._dated.day if self._dated and self._dated.day >= self._latest else None

    def lots(self, listing: Listing, row: ExportRow) -> tuple[Lot, ...]:
        """Empty where nothing is known."""
        if not (row.identity and row.shares and row.shares > 0):
            return ()
        symbol, whole = row.identity.symbol, self._costs[listing].of(row)
        table, rows = (listing, list(row.lots)) if row.lots else self._told_again(listing, row)
        costs = [self._costs[table].of(each) for each in rows]
        amounts = [each.amount for each in costs]
        if whole.amount is not None and rows != [row]:
            if not any(amounts):
                # The position's cost is worth more than its lots' dates.
                table, rows, costs = table, rows if len(rows) == 1 else [], [whole]
            elif None not in amounts and not _sum_up(amounts, whole.amount, row.shares):
                costs = [Cost(gap="conflict")] * len(rows)
        if not rows or any((each.shares or 0) <= 0 for each in rows):
            table, rows, costs = listing, [row], [whole]
        lots = tuple(
            Lot(
                shares=each.shares or 0.0,
                cost=self._amount(cost, each, symbol),
                acquired=self._acquired(table, each, symbol, under=bool(row.lots)),
            )
            for each, cost in zip(rows, costs, strict=True)
        )
        return lots if any(lot.cost is not None or lot.acquired for lot in lots) else ()

    def _told_again(self, listing: Listing, row: ExportRow) -> tuple[Listing, list[ExportRow]]:
        """The rows of another table that add up to this one, if they say more."""
        assert row.identity and row.shares
        found = [
            (table, run)
            for symbol in (symbol_key(row.identity.symbol), "")
            for table, rows in self._details.get(symbol, ())
            if (run := _run_of(rows, row.shares))
            and (acquired_column(table) or self._costs[listing].source is None)
        ]
        return found[0] if len(found) == 1 and not acquired_column(listing) else (listing, [row])

    def _amount(self, cost: Cost, row: ExportRow, symbol: str) -> float | None:
        if cost.gap and not row.derivative:
            self._gaps[cost.gap].append(symbol)
        if cost.amount is not None and cost.amount < 0:
            self._refuse(
                f"In {row.where}, {symbol} has a cost of {show_money(cost.amount, None)}, and a "
                "cost cannot be negative."
            )
            return None
        return cost.amount

    def _acquired(
        self, table: Listing, row: ExportRow, symbol: str, under: bool
    ) -> datetime.date | None:
        cell = acquired_cell(table, row.index, under)
        if self._calendar.is_unclear(cell):
            self._unclear_day = self._unclear_day or cell
        if is_no_day(cell):
            self._refuse(f"In {row.where}, '{cell}' is not a date.")
        if (day := self._calendar.day(cell)) is None:
            return None
        stated = self._dated.day if self._dated and self._dated.stated else None
        if day > (stated or datetime.date.today()):
            when = f"the list's date, {stated}" if stated else "today"
            self._refuse(f"In {row.where}, {symbol} was acquired on {day}, which is after {when}.")
            return None
        self._latest = max(self._latest, day)
        return day

    def _refuse(self, fault: str) -> None:
        if not self._log.options.bad_lots:
            question = f"{fault} Correct the file, or take such figures as unknown and type them."
            raise Doubt(question, "bad_lots", ("unknown",))
        self._log.notes.append(files.bad_lot_ignored(fault))

    def notes(self) -> Iterator[Note]:
        for gap, symbols in self._gaps.items():
            yield files.cost_missing(dict.fromkeys(symbols), _WHY[gap])
        if self._unclear_day:
            yield (files.lot_dates_unclear(self._unclear_day))

    def details(self) -> Iterator[str]:
        first = self._listings[0]
        if source := self._costs[first].source:
            how = {"gain": "costs from the gains", "unit": "costs per share"}
            yield f"{how.get(source.role, 'costs')} under '{source.column.header}'"
        if column := acquired_column(first):
            yield f"dates under '{column.header}'"


def _sum_up(amounts: Sequence[float | None], whole: float, shares: float) -> bool:
    """The position's cost may come from an average that was rounded to cents."""
    found = math.fsum(filter(None, amounts))
    return close(found, whole, len(amounts)) or abs(found - whole) <= 0.005 * shares


def _by_symbol(listing: Listing) -> dict[str, list[ExportRow]]:
    rows = defaultdict[str, list[ExportRow]](list)
    for row in listing.rows:
        if row.kind == "position" and row.identity and row.shares:
            rows[symbol_key(row.identity.symbol)] += row.lots or [row]
    return rows


def _run_of(rows: list[ExportRow], shares: float) -> list[ExportRow]:
    return rows if math.isclose(sum(row.shares or 0 for row in rows), shares, rel_tol=1e-6) else []
