"""The asset table: one row per asset, with whatever is known about it besides its history."""

import re
from collections import Counter
from difflib import get_close_matches
from unicodedata import normalize

import numpy as np
import pandas as pd

from fuzzyport_core._text import listed, unknown
from fuzzyport_core.account.account import Account
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.ledger import Ledger
from fuzzyport_core.account.position import Position, symbol_key
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.series import asset_names
from fuzzyport_core.notes import Note, market_data, refusals

CASH = "Cash"
TRIANGLE_PARTS = ("low", "mean", "variance", "high")

# The columns that FuzzyPort gives a meaning, with their labels.
KNOWN_COLUMNS = {
    "name": "Name",
    "sector": "Sector",
    "expected_return": "Expected return",
    "dividend_yield": "Dividend yield",
    "beta": "Beta",
    "currency": "Currency",
    "expense_ratio": "Expense ratio",
    "stock_share": "Share in stocks",
    "min_weight": "Least weight",
    "max_weight": "Greatest weight",
    "min_holding": "Least if held",
    "current_weight": "Current weight",
    "market_weight": "Market weight",
    "fixed_cost": "Fixed cost",
    "shares": "Shares held",
    "last_price": "Last price",
    "lot_size": "Lot size",
    **{
        f"{subject}_{part}": f"{subject.capitalize()}, {part}"
        for subject in ("return", "dividend")
        for part in TRIANGLE_PARTS
    },
}
#: Shares of a fund, each with the most that it can be.
_SHARES = {"expense_ratio": 0.2, "stock_share": 1.0}


def column_label(column: str) -> str:
    return KNOWN_COLUMNS.get(column) or column[:1].upper() + column[1:].replace("_", " ")


def standard_column(header: object) -> str:
    """'Dividend Yield' as 'dividend_yield'. A header that has no meaning here stays as it is."""
    text = str(header).strip()
    key = re.sub(r"[\s,_-]+", "_", text.casefold())
    return key if key in KNOWN_COLUMNS else text


def label_key(label: object) -> str:
    """The same for 'Health Care', 'HEALTHCARE' and 'health-care', but not for A+ and A-."""
    text = normalize("NFKC", str(label)).casefold().replace("&", "and").strip()
    try:
        return repr(float(text))
    except ValueError:
        return re.sub(r"[\s,_/'’·]|(?<!\d)[.–-](?=.)|\.$", "", text)


def spellings(labels: pd.Series) -> dict[str, list[str]]:
    """By key, the ways in which each label is written, the commonest first."""
    found: dict[str, list[str]] = {}
    for label, _ in Counter(labels.dropna().astype(str)).most_common():
        found.setdefault(label_key(label), []).append(label)
    return found


def tidy_table(given: pd.DataFrame) -> pd.DataFrame:
    if not isinstance(given, pd.DataFrame):
        raise InputError("Give the asset table as a pandas table, with one row per asset.")
    table = given.copy()
    # A default index means that the names are still in the first column.
    numbered = isinstance(table.index, pd.RangeIndex) and table.shape[1]
    if numbered and not pd.api.types.is_numeric_dtype(table.iloc[:, 0]):
        table = table.set_index(table.columns[0])
    table.index = asset_names(table.index, "the asset table")
    table.columns = pd.Index([standard_column(header) for header in table.columns], dtype="str")
    if table.columns.has_duplicates:
        repeated = listed(table.columns[table.columns.duplicated()])
        raise InputError(f"The asset table has two columns named {repeated}. Rename one.")
    return table


def matched_table(table: pd.DataFrame, names: pd.Index) -> tuple[pd.DataFrame, list[Note]]:
    """The table's rows for these assets. A row for no asset is reported, or refused as a typo."""
    table = spelt_as(table, names)
    extra = table.index.difference(names)
    unmatched = names.difference(table.index).difference([CASH])
    if "shares" in table:
        # What is held need not be on offer, and shows as outside.
        extra = extra[~(pd.to_numeric(table["shares"][extra], errors="coerce").fillna(0) != 0)]
    if len(extra) == len(table) and len(extra) and len(unmatched):
        typos = list(extra)
    else:
        typos = [name for name in extra[:50] if get_close_matches(name, unmatched, cutoff=0.75)]
    if typos:
        raise InputError(
            f"In the asset table: {unknown('asset', typos[0], unmatched)} "
            "Name its rows as the history names its assets."
        )
    notes = []
    if len(extra):
        notes.append(market_data.rows_without_history(extra))
    return table.reindex(names), notes + _misspelt_columns(table)


def with_checked_shares(table: pd.DataFrame) -> pd.DataFrame:
    """The expense ratio and the share in stocks as fractions, also from text such as '0.2%'."""
    for column in table.columns.intersection(list(_SHARES)):
        text = table[column].astype("str").str.strip()
        percent = pd.to_numeric(text.str[:-1].where(text.str.endswith("%")), errors="coerce")
        cells = table[column].astype(object).mask(percent.notna(), percent / 100)
        shares = numeric_column(cells.to_frame(), column)
        if len(wrong := shares[(shares.round(9) < 0) | (shares.round(9) > _SHARES[column])]):
            raise InputError(
                f"The {KNOWN_COLUMNS[column].lower()} of {wrong.index[0]} is "
                f"{100 * wrong.iloc[0]:.4g}%, and must be from 0% to {_SHARES[column]:.0%}. "
                "Correct it in the asset table."
            )
        table = table.assign(**{column: shares})
    return table


def spelt_as(table: pd.DataFrame, names: pd.Index) -> pd.DataFrame:
    """With a row for BRK.B or brk/b named BRK-B, if that is the asset's name."""
    strangers, free = table.index.difference(names), names.difference(table.index)
    if strangers.empty or free.empty:
        return table
    wanted, given = (Counter(map(symbol_key, each)) for each in (free, strangers))
    own = {key: name for name in free if wanted[key := symbol_key(name)] == 1 == given[key]}
    return table.rename(index={name: own.get(symbol_key(name), name) for name in strangers})


def account_in(table: pd.DataFrame) -> Household | None:
    """The positions that a `shares` column gives."""
    if "shares" not in table:
        return None
    known = table.reindex(columns=["name", "shares", "last_price"])
    figures = known[["shares", "last_price"]].apply(pd.to_numeric, errors="coerce")
    positions = [
        Position(
            symbol=str(symbol),
            name=name if isinstance(name, str) else None,
            shares=float(shares),
            price=float(price) if 0 < price < np.inf else None,
        )
        for symbol, name, (shares, price) in zip(
            table.index, known["name"], figures.to_numpy(dtype=float), strict=True
        )
        if np.isfinite(shares) and shares
    ]
    return Household.of(Account(positions=tuple(positions))) if positions else None


def with_holdings(table: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    own = [each for each in ledger.entries if each.treatment == "same"]
    table = table.copy()
    for column, figures in (
        ("shares", {e.asset: e.position.shares for e in reversed(own)}),
        ("last_price", {e.asset: e.price for e in reversed(own) if e.price_is_own}),
    ):
        given = pd.Series(figures, dtype=float).dropna().reindex(table.index)
        if given.notna().any():
            table[column] = given.where(given.notna(), table[column]) if column in table else given
    return table


def _misspelt_columns(table: pd.DataFrame) -> list[Note]:
    unused = [name for name in KNOWN_COLUMNS if name not in table]
    return [
        market_data.misspelt_column(header, near[0])
        for header in table.columns.difference(list(KNOWN_COLUMNS))
        if (near := get_close_matches(header.casefold().replace(" ", "_"), unused, cutoff=0.85))
    ]


def with_cash(table: pd.DataFrame, rate: float) -> pd.DataFrame:
    """Fill in what is certain about a risk-free asset, in the columns that the table has."""
    table = table.copy()
    certain: dict[str, float | str] = {
        "name": CASH,
        "sector": CASH,
        **dict.fromkeys(("expected_return", "return_low", "return_mean", "return_high"), rate),
        **dict.fromkeys(("dividend_yield", "beta", "fixed_cost", "return_variance"), 0.0),
        "market_weight": 0.0,
        **{f"dividend_{part}": 0.0 for part in TRIANGLE_PARTS},
    }
    for column, value in certain.items():
        if column in table and pd.isna(table.at[CASH, column]):
            if isinstance(value, str):
                table[column] = table[column].astype(object)
            table.at[CASH, column] = value
    return table


def numeric_column(table: pd.DataFrame, column: str) -> pd.Series:
    """A column as numbers, with NaN where it is blank or absent."""
    if column not in table:
        return pd.Series(np.full(len(table), np.nan), index=table.index, copy=False)
    numbers = pd.to_numeric(table[column], errors="coerce").astype(float)
    text = table[column][~np.isfinite(numbers) & table[column].notna()]
    if len(text):
        raise InputError(refusals.text_in_table(column, text.index[0], text.iloc[0]))
    return numbers
