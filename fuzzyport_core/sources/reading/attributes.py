"""Tables with one row per asset: the asset table and covariances."""

import re

import numpy as np
import pandas as pd

from fuzzyport_core._text import listed
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import KNOWN_COLUMNS, standard_column, tidy_table
from fuzzyport_core.market.series import MOST_ASSETS
from fuzzyport_core.notes import files
from fuzzyport_core.sources.reading.grid import too_many_assets
from fuzzyport_core.sources.reading.headers import Heading
from fuzzyport_core.sources.reading.numbers import is_missing, looks_numeric, to_numbers
from fuzzyport_core.sources.reading.options import Doubt, Kind, Log
from fuzzyport_core.sources.reading.table import Table, period_numbers
from fuzzyport_core.sources.reading.vocabulary import key, role

# A bare "Price" is left out: in a list of holdings it is as likely the purchase price.
_BY_ROLE = {
    "shares": "shares",
    "current_weight": "current_weight",
    "sector": "sector",
    "close": "last_price",
}
_FRACTIONS = (
    "expected_return",
    "dividend_yield",
    "min_weight",
    "max_weight",
    "min_holding",
    "current_weight",
    "expense_ratio",
    "stock_share",
)
_TEXTS = ("name", "sector", "currency")
#: Hardly a fund costs 3% a year, and many cost 0.03%.
_DEAREST_FUND = 0.03


def per_asset_kind(table: Table) -> Kind | None:
    """Whether the table has one row per asset and no history, and if so of which kind."""
    header = table.above[-1] if table.above else []
    first = _name_column(table)
    labels = table.grid.column(first, table.rows)
    if len(header) < 2 or table.date_column == 0 or len(set(labels)) < 0.9 * len(labels):
        return None
    if len({*map(key, labels)} & {*map(key, header)}) > max(1, 0.7 * len(labels)):
        return "covariance"
    if period_numbers(labels) or role(header[0]) == "date":
        return None
    known = any(_column_name(cell, header) in KNOWN_COLUMNS for cell in header[1:])
    named = not all(map(looks_numeric, labels))
    return "assets" if role(header[first]) in ("symbol", "name") or (known and named) else None


def attribute_table(table: Table, kind: Kind, log: Log) -> pd.DataFrame:
    grid, rows = table.grid, table.rows
    if len(rows) > MOST_ASSETS:
        raise too_many_assets(len(rows))
    header = table.above[-1] if table.above else []
    if (widest := int(grid.lengths[rows].max())) > len(header):
        row = rows[grid.lengths[rows].argmax()]
        raise InputError(
            f"The row in {grid.where(row)} has {widest} cells, and the header {len(header)}. "
            "Name every column, and put text that holds the separator in quotation marks."
        )
    first = _name_column(table)
    names = grid.column(first, rows)
    if "" in names:
        raise InputError(f"The row in {grid.where(rows[names.index('')])} names no asset. Name it.")
    columns = [j for j in range(len(header)) if header[j] and j != first]
    titles = [
        header[j] if kind == "covariance" else _column_name(header[j], header) for j in columns
    ]
    if len(set(titles)) < len(titles):
        raise InputError(f"Two columns are both {max(titles, key=titles.count)}. Rename one.")
    numbers = to_numbers(grid, rows, columns, log)
    content: dict[str, object] = {}
    unmarked = []
    for k, (column, title) in enumerate(zip(columns, titles, strict=True)):
        needs_numbers = kind == "covariance" or (title in KNOWN_COLUMNS and title not in _TEXTS)
        spoilt = numbers.unreadable[:, k]
        if title in _TEXTS or (spoilt.any() and not needs_numbers):
            cells = grid.column(column, rows)
            content[title] = pd.array([None if is_missing(c) else c for c in cells], dtype="str")
        elif spoilt.any():
            row = rows[spoilt][:1]
            raise InputError(
                f"'{grid.column(column, row)[0]:.40}' in {grid.where(row[0])}, under {title}, is "
                "not a number. Correct or clear it."
            )
        else:
            percent = numbers.percent[:, k] | Heading(header[column]).percent
            content[title] = numbers.values[:, k] / np.where(percent, 100, 1)
            if title in _FRACTIONS and not percent.any():
                unmarked.append(title)
    frame = pd.DataFrame(content, index=pd.Index(names, dtype="str"))
    if kind == "covariance":
        return frame
    return tidy_table(_as_fractions(frame, unmarked, log))


def _name_column(table: Table) -> int:
    """The first column, unless that counts the rows, holds figures or is a broker's account."""
    header, cells = table.above[-1] if table.above else [], table.grid.column(0, table.rows)
    roles = [role(cell) for cell in header]
    doubtful = "shares" in roles or all(map(looks_numeric, cells))
    if len(header) < 2 or roles[0] in ("symbol", "name") or not doubtful:
        return 0
    counter = not header[0] and bool(period_numbers(cells))
    return roles.index("symbol") if "symbol" in roles else int(counter)


def _column_name(header: str, all_headers: list[str]) -> str:
    """The standard name for a header, unless another column already has that name."""
    name = standard_column(Heading(header).name)
    meant = _BY_ROLE.get(role(name) or "")
    alternatives = [
        cell
        for cell in all_headers[:200]
        if meant in (standard_column(cell), _BY_ROLE.get(role(cell) or ""))
    ]
    return meant if meant and len(alternatives) == 1 else re.sub(r"\s+", " ", name)


def _looks_like_percent(column: pd.Series) -> bool:
    if column.name == "expense_ratio":
        return bool(column.max() >= _DEAREST_FUND)
    return bool((column.median() if column.name == "expected_return" else column.max()) > 1)


def _as_fractions(frame: pd.DataFrame, unmarked: list[str], log: Log) -> pd.DataFrame:
    """Weights that add up to 100 are percent. A yield of 2.5 may be, so that is asked."""
    large = [name for name in unmarked if _looks_like_percent(frame[name])]
    if unmarked:
        log.applied.add("units")
    if large == ["current_weight"] and abs(frame["current_weight"].sum() - 100) < 1:
        log.details.append("weights in percent")
    elif large and not log.options.units:
        question = f"The figures under {listed(large)} look like percent, but have no percent sign."
        raise Doubt(question, "units", ("fraction", "percent"))
    elif log.options.units == "fraction":
        return frame
    small = [name for name in unmarked if name not in large]
    if large and small:
        log.notes.append(files.mixed_units(large, small))
    return frame.assign(**{name: frame[name] / 100 for name in large})
