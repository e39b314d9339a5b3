"""CSV in which text stays text: no spreadsheet takes it for a formula, and it reads back whole."""

import re
from typing import Any

import pandas as pd

# An apostrophe before these is guarded too, so that reading can take exactly one away.
_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")
# Spreadsheets in other countries split at semicolons and tabs.
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]')


def to_csv(table: pd.DataFrame, decimals: int | None = None) -> str:
    def written(cell: Any) -> str:
        if isinstance(cell, str):
            text = f"'{cell}" if _FORMULA.match(cell) else cell
            return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
        if pd.isna(cell):
            return ""
        return f"{cell:.{decimals}f}" if decimals and isinstance(cell, float) else str(cell)

    rows = (table.columns.tolist(), *table.astype(object).to_numpy().tolist())
    return "".join(",".join(map(written, row)) + "\n" for row in rows)
