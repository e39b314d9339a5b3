"""Dates that a file gives more than once."""

import pandas as pd

from fuzzyport_core._text import counted, listed
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.series import row_name


def without_repeats(frame: pd.DataFrame, payments: bool, notes: list[str]) -> pd.DataFrame:
    """One row a date: the last, or for different payments their sum."""
    if frame.index.is_unique:
        return frame
    if not isinstance(frame.index, pd.DatetimeIndex):
        label = frame.index[frame.index.duplicated()][0]
        raise InputError(f"Two rows are labelled '{label}'. Give each period one row.")
    groups = frame.groupby(level=0, sort=False)
    repeated, differing = groups.count() > 1, groups.max() > groups.min()
    dates = repeated.index[repeated.any(axis=1)]
    if len(dates):
        outcome = "the repeats are identical, and count once"
        if differing.any(axis=None):
            outcome = f"the values differ, and {'are added up' if payments else 'the last is used'}"
        notes.append(
            f"It has {counted(len(dates), 'duplicate date')} for "
            f"{listed(frame.columns[repeated.any()], 3)}, first {row_name(dates[0])}: {outcome}."
        )
    return groups.last().mask(differing, groups.sum()) if payments else groups.last()
