"""Checks that a table of series holds what it claims to hold."""

import datetime
from typing import Literal

import numpy as np
import pandas as pd

from fuzzyport_core._text import counted, listed
from fuzzyport_core.errors import InputError
from fuzzyport_core.notes import refusals

HistoryKind = Literal["prices", "returns"]
MOST_ASSETS = 5_000
MOST_ROWS = 100_000


def row_name(label: object) -> str:
    return label.date().isoformat() if isinstance(label, pd.Timestamp) else str(label)


def asset_names(labels: pd.Index, where: str) -> pd.Index:
    names = pd.Index([str(label).strip() for label in labels], dtype="str")
    if names.has_duplicates:
        repeated = listed(names[names.duplicated()].unique())
        raise InputError(f"{repeated} appears twice in {where}. Give each asset its own name.")
    if (names == "").any():
        raise InputError(f"An asset in {where} has no name. Name it, or remove it.")
    if len(names) > MOST_ASSETS:
        raise InputError(
            f"There are {len(names):,} assets in {where}, and the limit is {MOST_ASSETS:,}. "
            "Remove some."
        )
    return names


def tidy_series(given: pd.DataFrame | pd.Series, what: str) -> pd.DataFrame:
    """A float copy with text names, local dates, oldest first, and each date once."""
    if not isinstance(given, pd.DataFrame | pd.Series):
        raise InputError(f"Give the {what} as a pandas table, with one column per asset.")
    frame = pd.DataFrame(given)
    if frame.empty:
        raise InputError(f"The {what} are empty. Give at least one asset with some history.")
    if len(frame) > MOST_ROWS:
        raise InputError(
            f"The {what} have {len(frame):,} rows, and the limit is {MOST_ROWS:,}. Remove some."
        )
    names = asset_names(frame.columns, f"the {what}")
    frame = pd.DataFrame(_numbers(frame, what), index=_local_dates(frame.index), columns=names)
    if isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.sort_index(kind="stable")
    if frame.index.has_duplicates:
        frame = _merge_repeated_rows(frame, what)
    return frame


def check_history(frame: pd.DataFrame, kind: HistoryKind) -> None:
    """Refuse prices that are not positive, and losses of more than everything."""
    values = frame.to_numpy()
    impossible = values <= 0 if kind == "prices" else values < -1
    if impossible.any():
        row, column = np.argwhere(impossible)[0]
        if row and np.nanmax(np.abs(values[row:, column])) == 0 < np.nansum(values[:row, column]):
            raise InputError(
                f"The price of {frame.columns[column]} is 0 from {row_name(frame.index[row])} to "
                "its end, which could be a halt in trading or a total loss. For a halt, clear "
                "those cells or choose dates that end before them. For a loss, leave it out, or "
                "give returns that end with -100%."
            )
        found = (
            f"{frame.columns[column]} is {values[row, column]:g} at {row_name(frame.index[row])}"
        )
        raise InputError(
            f"{found}, but a price must be above zero. Correct or clear that cell; "
            "if these are returns, load them as returns."
            if kind == "prices"
            else refusals.impossible_return(found)
        )


def paying_days(dividends: pd.DataFrame) -> pd.DataFrame:
    """The dates with a dividend. The first row stays, so that 'none' differs from 'unknown'."""
    paid = dividends.fillna(0.0)
    paying = np.array(paid.any(axis=1))
    paying[0] = True
    return paid.iloc[np.flatnonzero(paying)]


def _numbers(frame: pd.DataFrame, what: str) -> np.ndarray:
    for name, dtype in frame.dtypes.items():
        if not pd.api.types.is_numeric_dtype(dtype):
            column = frame[name]
            text = column[pd.to_numeric(column, errors="coerce").isna() & column.notna()]
            if len(text) or pd.api.types.is_datetime64_any_dtype(dtype):
                example = (text if len(text) else column).iloc[0]
                raise InputError(
                    f"Column {name} of the {what} holds '{example}', "
                    "which is not a number. Correct it; dates belong in the index."
                )
    values = frame.to_numpy(dtype=float, na_value=np.nan, copy=True)
    if np.isinf(values).any():
        name = frame.columns[np.isinf(values).any(axis=0)][0]
        raise InputError(f"{name} has an infinite value in the {what}. Correct or clear it.")
    return values


def _local_dates(index: pd.Index) -> pd.Index:
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp(how="end")
    elif all(isinstance(label, datetime.date) for label in index):
        if not isinstance(index, pd.DatetimeIndex):
            index = pd.DatetimeIndex([pd.Timestamp(label).tz_localize(None) for label in index])
    elif index.astype(str).str.fullmatch(r"\d{4}-\d\d(-\d\d)?").all():
        index = pd.to_datetime(index, format="ISO8601", errors="coerce")
    if not isinstance(index, pd.DatetimeIndex):
        labels: pd.Index = index.astype(str).rename(None)
        return labels
    if index.hasnans:
        raise InputError("A row has no valid date. Give it one, or remove it.")
    return pd.DatetimeIndex(index.tz_localize(None).normalize().as_unit("s").to_numpy())


def _merge_repeated_rows(frame: pd.DataFrame, what: str) -> pd.DataFrame:
    rows = frame.groupby(level=0, sort=False)
    clashes = (rows.max() > rows.min()).any(axis=1)
    if clashes.any():
        raise InputError(
            f"The {what} give different values for the same date on "
            f"{counted(int(clashes.sum()), 'date')}, first {row_name(clashes.idxmax())}. "
            "Keep one row for each date."
        )
    return rows.last()
