"""CSV in which text stays text: no spreadsheet takes it for a formula, and it reads back whole."""

import re
from collections import UserString
from typing import Any

import pandas as pd

# An apostrophe before these is guarded too, so that reading can take exactly one away.
_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")
# Spreadsheets in other countries split at semicolons and tabs.
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]')
_FIGURE = re.compile(r"[-−+]?(\d{1,3}(,\d{3})+|\d+)(\.\d+)?%?")


def shown_as_csv(table: pd.DataFrame) -> str:
    """For a table whose figures are text already. Those go in so that a spreadsheet can add them.

    The first column names the rows, and so stays text.
    """

    def bare(cell: Any) -> Any:
        if isinstance(cell, str) and _FIGURE.fullmatch(cell):
            return UserString(cell.replace("−", "-").replace(",", ""))
        return cell

    rows = [[row[0], *map(bare, row[1:])] for row in table.astype(object).to_numpy().tolist()]
    return _written([table.columns.tolist(), *rows])


def to_csv(table: pd.DataFrame, decimals: int | None = None) -> str:
    return _written([table.columns.tolist(), *table.astype(object).to_numpy().tolist()], decimals)


def _written(rows: list[list[Any]], decimals: int | None = None) -> str:
    def written(cell: Any) -> str:
        if isinstance(cell, str):
            text = f"'{cell}" if _FORMULA.match(cell) else cell
            return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
        if pd.isna(cell):
            return ""
        return f"{cell:.{decimals}f}" if decimals and isinstance(cell, float) else str(cell)

    return "".join(",".join(map(written, row)) + "\n" for row in rows)
