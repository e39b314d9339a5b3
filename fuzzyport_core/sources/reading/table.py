"""Step two: find the table among titles, notes and other tables."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import dropwhile, pairwise, zip_longest

import numpy as np

from fuzzyport_core._types import Indices
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.series import MOST_ROWS
from fuzzyport_core.notes import files
from fuzzyport_core.sources.reading import dates
from fuzzyport_core.sources.reading.grid import Grid, too_many_rows
from fuzzyport_core.sources.reading.numbers import is_missing, is_units_row, looks_numeric
from fuzzyport_core.sources.reading.options import Log
from fuzzyport_core.sources.reading.vocabulary import role

#: How far down a table may start, and how many cells of a row are enough to judge it by.
HEAD_ROWS, ENOUGH_CELLS = 200, 40
_PERIOD = re.compile(r"(?i)(t|p|m|w|d|y|q|period|month|week|day|year|quarter|)[ _-]?(\d{1,6})")


@dataclass(frozen=True)
class Table:
    grid: Grid
    #: The rows of data.
    rows: Indices
    #: The rows that may be its header, the nearest last.
    above: list[list[str]]
    #: The column of dates, if it has one.
    date_column: int | None = None


def find_table(grid: Grid, log: Log, dated: bool = True) -> Table:
    if not len(grid):
        raise InputError("It is empty. Give a file with a header and some rows.")
    if dated and (rows := _periods_across(grid, log)) is not None:
        grid = grid.transposed(rows)
        log.details.append("assets in rows")
    column = _date_column(grid) if dated else None
    rows = _plain_rows(grid, log) if column is None else _dated_rows(grid, column, log)
    if column is None and len(rows) > MOST_ROWS:
        raise too_many_rows()
    if len(rows) > 1 and column is None and _gives_units(grid.row(rows[0])):
        rows = rows[1:]
    above = [grid.row(i) for i in range(max(rows[0] - 6, 0), rows[0])]
    if grid.place == "column":
        above = above[:1]
    while column is not None and len(above) > 1 and _is_summary(above[-1], above[-2], column):
        log.notes.append(files.undated_row_above(above.pop()[column]))
    if len(above) > 1 and _gives_units(above[-1]) and len(above[-2]) >= len(above[-1]):
        pairs = zip_longest(above[-2], above[-1], fillvalue="")
        above[-2:] = [[f"{name} %" if "%" in unit else name for name, unit in pairs]]
    return Table(grid, rows, above, column)


def _is_summary(row: list[str], upper: list[str], column: int) -> bool:
    """Whether it is a row such as 'Latest' or 'YTD' under the header, and not numeric tickers."""
    figures = [cell for cell in row[:column] + row[column + 1 :] if not is_missing(cell)]
    labelled = len(row) > column and row[column] and role(row[column]) not in ("date", "symbol")
    return bool(
        labelled and figures and all(map(looks_numeric, figures)) and len(upper) >= len(row)
    )


def _gives_units(row: list[str]) -> bool:
    return is_units_row(row) and (is_units_row(["", row[0], "-"]) or role(row[0]) == "date")


def period_numbers(labels: Sequence[str]) -> list[int] | None:
    """The numbers of labels such as T1, T2, T3, if they count steadily up or down."""
    found = [_PERIOD.fullmatch(label) for label in labels]
    numbers = [int(match[2]) for match in found if match]
    steps = {b - a for a, b in pairwise(numbers)}
    return numbers if all(found) and steps in ({1}, {-1}) else None


def _periods_across(grid: Grid, log: Log) -> Indices | None:
    """The rows of a table whose periods run along its header."""
    if log.options.assets_in == "columns":
        return None
    for index in range(min(len(grid) - 1, 30)):
        row = grid.row(index)[:ENOUGH_CELLS]
        # The asset's name, and perhaps a few words about it, come before the periods.
        periods = list(dropwhile(lambda cell: not any(map(str.isdigit, cell)), row[1:]))
        # Columns such as 'YTD' or 'Average' may follow them.
        while periods and not (dates.parts(periods[-1], True) or _PERIOD.fullmatch(periods[-1])):
            periods.pop()
        if len(periods) < 2 or len(row) - len(periods) > 7:
            continue
        if dates.parts(row[0], bare=True) or looks_numeric(row[0]):
            return None
        below = grid.column(0, np.arange(index + 1, min(len(grid), index + ENOUGH_CELLS)))
        named = not period_numbers(below) and not any(dates.parts(cell, True) for cell in below)
        leads = index == 0 or grid.lengths[index - 1] < grid.lengths[index]
        bare = all(dates.parts(cell, True) for cell in periods) and _steady(periods)
        counted_off = leads and (bare or (len(periods) > 2 and period_numbers(periods)))
        across = named and (counted_off or all(map(dates.parts, periods)))
        if across or (
            log.options.assets_in == "rows" and grid.lengths[index] >= grid.lengths[index + 1]
        ):
            return np.array([index, *(index + 1 + np.flatnonzero(grid.lengths[index + 1 :] > 1))])
    return None


def _date_column(grid: Grid) -> int | None:
    head = np.arange(min(len(grid), HEAD_ROWS))
    best, most = None, 0.0
    for column in sorted({*range(min(grid.width, 12)), *range(max(grid.width - 4, 0), grid.width)}):
        cells = grid.column(column, head)
        named = any(role(cell) == "date" for cell in cells if not looks_numeric(cell))
        written = sum(bool(dates.parts(cell)) for cell in cells)
        # Plain numbers are dates only where the header says so, or where they lead in order.
        numbers = [cell for cell in cells if looks_numeric(cell)]
        bare = [cell for cell in numbers if dates.parts(cell, bare=True)]
        leading = column == 0 and len(bare) > 1 and _steady(bare[:12])
        count = written
        if (named or leading) and len(bare) > 0.9 * len(numbers):
            count += len(bare)
        data_rows = sum(bool(cell) and any(c.isdigit() for c in cell) for cell in cells)
        enough = count >= 0.5 * data_rows and (named or count >= max(2, 0.3 * len(head)))
        if enough and count * (1 + named) > 1.2 * most:
            best, most = column, count * (1 + named)
    return best


def _steady(numbers: list[str]) -> bool:
    days = [dates.parts(number, bare=True) for number in numbers if len(number) == len(numbers[0])]
    keys = [tuple(map(int, day.numbers)) for day in days if day]
    whole = all(number.removesuffix(".0").isdigit() for number in numbers)
    return whole and keys in (sorted(keys), sorted(keys)[::-1]) and len(set(keys)) > 1


def _dated_rows(grid: Grid, column: int, log: Log) -> Indices:
    cells = grid.column(column)
    known = {cell: bool(dates.parts(cell, bare=True)) for cell in set(cells)}
    is_dated = np.array([known[cell] for cell in cells])
    # A title can be a date too, but it stands above the header.
    blocks: list[list[int]] = []
    header: list[str] = []
    strays: list[int] = []
    fresh = True
    for index in range(len(grid)):
        if is_dated[index]:
            if fresh:
                blocks.append([])
            blocks[-1].append(index)
            fresh = False
        elif (
            any(
                map(
                    looks_numeric,
                    (row := grid.row(index))[:column] + row[column + 1 :][:ENOUGH_CELLS],
                )
            )
            and not fresh
            and role(cells[index]) != "date"
        ):
            strays.append(index)
        elif sum(not is_missing(cell) for cell in row) > 1:
            # The same header again is a page break, and another one starts a new table.
            titled = index > 0 and not is_dated[index - 1] and grid.lengths[index - 1] == 1
            fresh = fresh or row != header or titled
            header = row
    largest = max(map(len, blocks))
    rows = next(block for block in blocks if len(block) >= min(largest, max(3, largest / 20)))
    if later := sum(block[0] > rows[0] for block in blocks):
        log.notes.append(files.first_table_read(grid.where(rows[0]), grid.lines[rows[-1]], later))
    _report_strays(grid, cells, rows, strays, log)
    return np.array(rows)


def _report_strays(
    grid: Grid, cells: list[str], rows: list[int], strays: list[int], log: Log
) -> None:
    """Rows with numbers but no date: a fault inside the table, and a total or a note below it."""
    before = rows[0] - 1
    # A first row whose date is spoilt would otherwise pass for the header.
    if (
        before > 0
        and re.search(r"\d[-/.]\w+[-/.]\d", cells[before])
        and looks_numeric(grid.row(before)[-1])
    ):
        strays = [before, *strays]
    for index in strays:
        if index < rows[-1] and index >= before:
            found = f"has '{cells[index]}' for its date" if cells[index] else "has no date"
            raise InputError(
                f"The row in {grid.where(index)} {found}. Correct it, or remove the row."
            )
    if below := [index for index in strays if rows[-1] < index <= rows[-1] + 5]:
        log.notes.append(files.undated_row_below(grid.where(below[0])))


def _plain_rows(grid: Grid, log: Log) -> Indices:
    """In a table without dates, the rows after the first that spans it."""
    usual = int(np.median(grid.lengths[grid.lengths > 1])) if grid.width > 1 else 1
    head = range(min(len(grid), HEAD_ROWS))
    filled = [sum(map(bool, grid.row(index)[:ENOUGH_CELLS])) for index in head]
    wide = [
        i
        for i in head
        if filled[i] >= 0.6 * min(usual, ENOUGH_CELLS) and grid.lengths[i] >= usual - 1
    ]
    wide = [i for i in wide if grid.lengths[i] >= min(2, usual)] or list(head)
    # Of two rows of words with figures below, the first is a title.
    start = wide[0]
    for this, following in pairwise(wide[:8]):
        if _has_figures(grid, following) or not any(_has_figures(grid, i) for i in wide[:12]):
            break
        if grid.lengths[this] < grid.lengths[following] or filled[this] < filled[following] - 1:
            start = following
    rows = np.arange(start + 1, len(grid))
    if not len(rows):
        raise InputError("It has no table in it. Give a header with rows of figures below it.")
    # A lone sentence under the table is a note, where a lone word is a row with empty cells.
    while len(rows) > 1 and grid.width > 1 and _is_remark(grid, int(rows[-1])):
        rows = rows[:-1]
    if len(rows) > 1 and re.fullmatch(
        r"(?i)((account|grand|portfolio) )?(total|sum|summe|gesamt|average|mean|ytd)s?:?",
        grid.row(rows[-1])[0],
    ):
        log.details.append("without its last row, a total")
        rows = rows[:-1]
    return rows


def _has_figures(grid: Grid, index: int) -> bool:
    return any(map(looks_numeric, grid.row(index)[1:ENOUGH_CELLS]))


def _is_remark(grid: Grid, index: int) -> bool:
    row = grid.row(index)
    wordy = len(row[0].split()) > 2 or bool(re.search(r"^[^\w^]|:", row[0]))
    return wordy and (len(row) == 1 or (len(row) < grid.width and not _has_figures(grid, index)))
