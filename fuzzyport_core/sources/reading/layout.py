"""Step four: which columns are which assets, however the table is laid out."""

from collections import Counter
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from fuzzyport_core._text import listed
from fuzzyport_core.account.position import symbol_key
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.series import MOST_ASSETS, MOST_ROWS
from fuzzyport_core.notes import currencies, files
from fuzzyport_core.sources.reading import dates, stated_currency
from fuzzyport_core.sources.reading.fields import chosen_field
from fuzzyport_core.sources.reading.grid import too_many_assets, too_many_rows
from fuzzyport_core.sources.reading.headers import Heading, headings
from fuzzyport_core.sources.reading.numbers import Numbers, is_missing, looks_numeric, to_numbers
from fuzzyport_core.sources.reading.options import Log
from fuzzyport_core.sources.reading.repeats import without_repeats
from fuzzyport_core.sources.reading.table import Table, period_numbers
from fuzzyport_core.sources.reading.vocabulary import SERIES_ROLES, role

#: The most cells that a long table may spread into.
MOST_SPREAD = 30_000_000


@dataclass(frozen=True)
class Series:
    """The figures as written, with periods down, oldest first, and assets across."""

    values: pd.DataFrame
    #: What the header calls them, such as 'close' or 'return'.
    role: str | None
    #: The assets whose figures carry percent signs.
    percent: frozenset[str]
    closes: pd.DataFrame | None = None
    dividends: pd.DataFrame | None = None
    #: The header of the one field that was read, and the lines above the header.
    titles: tuple[str, ...] = ()
    #: Its one asset has no name but the file's.
    unnamed: bool = False
    #: By asset, where the file says.
    currencies: dict[str, str] = field(default_factory=dict)


def series_of(table: Table, default_name: str, log: Log) -> Series:
    return _Layout(table, default_name, log).series()


class _Layout:
    def __init__(self, table: Table, default_name: str, log: Log) -> None:
        self.table, self.grid, self.rows, self.log = table, table.grid, table.rows, log
        self.default_name = default_name
        self.headings = headings(table)
        if (count := len({h.asset or h.field for h in self.headings})) > MOST_ASSETS + 2:
            raise too_many_assets(count - 1)
        self.index, label_column = self._index()
        others = [j for j in range(len(self.headings)) if j != label_column]
        self.others = [j for j in others if not self._is_row_counter(j)]
        self.symbols = self._symbols()

    def series(self) -> Series:
        numbers = to_numbers(self.grid, self.rows, self.others, self.log)
        numeric = np.flatnonzero(numbers.numeric).tolist()
        filled = [
            k
            for k in numeric
            if numbers.unreadable[:, k].any() or np.isfinite(numbers.values[:, k]).any()
        ]
        if not filled:
            raise InputError("It has no column of numbers. Check that it is the right file.")
        nameless = [k for k in filled if not self._heading(k).field]
        if nameless and len(filled) > 1:
            where = self._where(int(np.isfinite(numbers.values[:, nameless[0]]).argmax()))
            raise InputError(
                f"Column {self.others[nameless[0]] + 1} has a number in {where} but no header. "
                "Name it, or check for separators inside numbers."
            )
        heads = [self._heading(k) for k in filled]
        long = self.symbols is not None and len(set(self.symbols)) > 1
        field = chosen_field(heads, numbers.values[:, filled[:16]], long, self.log)
        if field is None:
            return self._wide(numbers, numeric, filled)
        by_role = {role(self._heading(k).field): self._heading(k).field for k in reversed(filled)}
        main = [k for k in filled if self._heading(k).field == field]
        self.log.details.append(f"column '{field}'" if field else "its one column")
        if role(field) in ("close", "price") and "adjusted" not in by_role and "other" in by_role:
            self.log.notes.append(files.no_adjusted_close())

        if role(field) == "dividend" and "shares" in by_role:
            self.log.notes.append(files.whole_payments(field))

        def beside(wanted: str) -> pd.DataFrame | None:
            columns = [k for k in filled if self._heading(k).field == by_role.get(wanted)]
            if role(field) not in ("adjusted", "close", "price") or not columns or columns == main:
                return None
            return self._frame(numbers, columns, by_field=True, quiet=True)

        values = self._frame(numbers, main, by_field=True)
        percent = "%" in field or numbers.percent[:, main].any()
        unnamed = self.symbols is None and not any(self._heading(k).asset for k in main)
        named = frozenset(values.columns if percent else ())
        return Series(
            values,
            role(field),
            named,
            beside("close"),
            beside("dividend"),
            (field, *self._titles()),
            unnamed,
            self._currencies(main, list(values.columns)),
        )

    def _currencies(self, columns: list[int], names: list[str]) -> dict[str, str]:
        """From a column of currencies, else the header, the lines above it, or a sign."""
        last = self.grid.row(self.rows[-1]) + [""] * len(self.headings)
        found = [
            stated_currency.in_header(self.headings[j].field)
            or stated_currency.around_header(self.table.above[-30:], j)
            or stated_currency.in_figure(last[j])
            for j in (self.others[k] for k in columns)
        ]
        told = [j for j in self.others if stated_currency.names_currencies(self.headings[j].field)]
        cells, read = self._cells(told[0]) if told else None, stated_currency.in_cell
        if self.symbols is None:
            stated = dict(zip(names, found, strict=True))
            rows = {(name, cell) for name in names for cell in set(cells or ())}
        elif cells is None and stated_currency.in_figure(last[self.others[columns[0]]]):
            # Each asset's figures have a sign of their own.
            stated, read = {}, stated_currency.in_figure
            rows = set(
                dict(zip(self.symbols, self._cells(self.others[columns[0]]), strict=True)).items()
            )
        else:
            stated = dict.fromkeys(names, found[0])
            rows = set(zip(self.symbols, cells, strict=True)) if cells else set()
        codes = {(name, code) for name, cell in rows if (code := read(cell))}
        if varied := sorted(
            n for n, count in Counter(name for name, _ in codes).items() if count > 1
        ):
            self.log.notes.append(currencies.currency_varies(varied))
        return {n: code for n, code in (stated | dict(codes)).items() if code and n not in varied}

    def _titles(self) -> tuple[str, ...]:
        return (*(" ".join(row) for row in self.table.above[:-1]), self.headings[0].field)

    def _heading(self, k: int) -> Heading:
        return self.headings[self.others[k]]

    def _where(self, position: int) -> str:
        return self.grid.where(self.rows[position])

    def _cells(self, column: int, most: int | None = None) -> list[str]:
        return self.grid.column(column, self.rows[:most])

    def _index(self) -> tuple[pd.Index, int | None]:
        """The rows' dates or labels, and the column that they are in."""
        column = self.table.date_column
        if column is not None:
            found = dates.to_moments(self._cells(column), self._where, self.log)
            if found.normalize().nunique() > MOST_ROWS:
                raise too_many_rows()
            return found, column
        column = next((j for j, h in enumerate(self.headings) if role(h.field) == "date"), 0)
        labels, header = self._cells(column), self.headings[column].field
        figures = all(looks_numeric(label) or is_missing(label) for label in labels[:50])
        if figures and not period_numbers(labels) and header and role(header) != "date":
            return pd.Index([str(i + 1) for i in range(len(labels))]), None
        if (
            sum(any(c.isdigit() for c in label) and len(label) > 7 for label in labels)
            > len(labels) / 2
        ):
            self.log.notes.append(files.labels_not_dates(labels[0]))
        return pd.Index(labels), column

    def _is_row_counter(self, column: int) -> bool:
        header = self.headings[column].field.casefold()
        unnamed = header in ("", "#", "no", "no.", "nr", "index", "row", "id") or header.startswith(
            "unnamed"
        )
        counts = self._cells(column, 20) if unnamed and column < 2 else []
        return (
            bool(counts)
            and all(cell.isdigit() for cell in counts)
            and bool(period_numbers(counts) or not header)
        )

    def _symbols(self) -> list[str] | None:
        """Each row's asset, in a long table or in one that names its only asset in a column."""
        if any(heading.asset for heading in self.headings) or len(self.others) > 60:
            return None
        ranked = sorted(
            self.others,
            key=lambda j: {"symbol": 0, "name": 1}.get(role(self.headings[j].field) or "", 2),
        )
        found, periods = None, pd.factorize(self.index)[0]
        for column in ranked:
            named = role(self.headings[column].field) in ("symbol", "name")
            if not named and any(map(looks_numeric, self._cells(column, 20))):
                continue
            cells = self._cells(column)
            distinct = set(cells)
            wordy = not any(
                looks_numeric(cell) or dates.parts(cell) or not cell for cell in distinct
            )
            pairs = pd.unique(periods * len(distinct) + pd.factorize(np.array(cells, object))[0])
            tells_apart = len(pairs) > 1.3 * (periods.max() + 1)
            coded = (
                named
                and all(cell.isalnum() for cell in distinct)
                and (tells_apart or len(distinct) == 1)
            )
            if (wordy and (named or tells_apart)) or coded or (named and tells_apart):
                if "" in distinct:
                    where = self.grid.where(self.rows[cells.index("")])
                    raise InputError(
                        f"The row in {where} names no asset. Name it, or remove the row."
                    )
                found = column
                break
        if found is None:
            return None
        self.others.remove(found)
        return _spelt_alike(self._cells(found), self.log)

    def _wide(self, numbers: Numbers, numeric: list[int], filled: list[int]) -> Series:
        skipped = [
            k for k in range(len(self.others)) if k not in set(filled) and self._heading(k).field
        ]
        for k in set(skipped) - set(numeric):
            cells = self._cells(self.others[k], 50)
            if all(dates.parts(cell) for cell in cells if cell):
                if self.table.date_column is None or self._cells(self.others[k]) != self._cells(
                    self.table.date_column
                ):
                    raise InputError(
                        f"Column {self.others[k] + 1} has dates of its own. Give all assets one "
                        "column of dates, or each a file."
                    )
                skipped.remove(k)
        skipped = [
            k for k in skipped if not stated_currency.names_currencies(self._heading(k).field)
        ]
        if skipped:
            names = listed(self._heading(k).field for k in skipped)
            self.log.notes.append(files.columns_without_numbers(names))
        self.symbols = None
        values = self._frame(numbers, filled, by_field=False)
        marked = [self._heading(k).percent or numbers.percent[:, k].any() for k in filled]
        return Series(
            values,
            None,
            frozenset(values.columns[np.array(marked)]),
            titles=self._titles(),
            currencies=self._currencies(filled, list(values.columns)),
        )

    def _frame(
        self, numbers: Numbers, columns: list[int], by_field: bool, quiet: bool = False
    ) -> pd.DataFrame:
        spoilt = np.argwhere(numbers.unreadable[:, columns])
        if len(spoilt):
            row, k = self.rows[spoilt[0][0]], columns[spoilt[0][1]]
            cell = self.grid.column(self.others[k], np.array([row]))[0]
            raise InputError(
                f"'{cell:.40}' in {self.grid.where(row)}, under {self._heading(k).field}, is not a "
                "number written as the others are. Correct or clear it."
            )
        heads = [self._heading(k) for k in columns]
        names = [h.asset or self.default_name if by_field else h.name for h in heads]
        if len(set(names)) < len(names):
            twice = next(name for name in names if names.count(name) > 1)
            raise InputError(f"Two columns are both for {twice}. Rename or remove one.")
        order = self._oldest_first()
        index, values = self.index[order], numbers.values[:, columns][order]
        roles = {role(heading.field) for heading in self.headings}.intersection(SERIES_ROLES)
        payments = self.log.options.kind == "dividends" or roles == {"dividend"}
        once = partial(without_repeats, payments=payments, notes=[] if quiet else self.log.notes)
        if self.symbols is None:
            return once(pd.DataFrame(values, index, names))
        symbols = pd.Series(np.array(self.symbols, dtype=object)[order])
        assets = symbols.groupby(symbols, sort=False).indices
        assets = {name: assets[name] for name in symbols.unique()}
        if len(assets) > MOST_ASSETS:
            raise too_many_assets(len(assets))
        if len(assets) * index.nunique() > MOST_SPREAD:
            raise InputError("Its assets share too few dates to make one table. Split it.")
        each = (pd.DataFrame({name: values[rows, 0]}, index[rows]) for name, rows in assets.items())
        frames, periods = [once(frame) for frame in each], index.unique()
        if isinstance(periods, pd.DatetimeIndex):
            periods = pd.DatetimeIndex(np.unique(np.concatenate([frame.index for frame in frames])))
        return pd.concat([frame.reindex(periods) for frame in frames], axis=1)

    def _oldest_first(self) -> np.ndarray:
        order = np.arange(len(self.index))
        if self.table.date_column is None:
            counts = period_numbers(list(self.index.unique()))
            return order[::-1] if counts and counts[0] > counts[-1] else order
        if self.index[0] > self.index[-1]:
            order = order[::-1]
        return order[np.argsort(self.index.to_numpy()[order], kind="stable")]


def _spelt_alike(names: list[str], log: Log) -> list[str]:
    """'msft' and 'MSFT.' among many 'MSFT' are the same asset, typed differently."""
    usual: dict[str, str] = {}
    meant = {}
    for name, _ in Counter(names).most_common():
        meant[name] = usual.setdefault(symbol_key(name).rstrip("-"), name)
    if merged := [f"'{name}' as {same}" for name, same in meant.items() if name != same]:
        log.notes.append(files.spellings_merged(merged))
    return [meant[name] for name in names]
