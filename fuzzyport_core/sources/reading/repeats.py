"""Dates that a file gives more than once: by mistake, or because it has several rows a day."""

import pandas as pd

from fuzzyport_core._text import counted, listed
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.series import row_name
from fuzzyport_core.market.zeros import without_zero_prices


def without_repeats(frame: pd.DataFrame, payments: bool, notes: list[str]) -> pd.DataFrame:
    """One row a moment: the last, or for different payments their sum."""
    if frame.index.is_unique:
        return frame
    if not isinstance(frame.index, pd.DatetimeIndex):
        label = frame.index[frame.index.duplicated()][0]
        raise InputError(f"Two rows are labelled '{label}'. Give each period one row.")
    groups = frame.groupby(level=0, sort=False)
    repeated, differing = groups.count() > 1, groups.max() > groups.min()
    if not payments and len(differing) > 2 and differing.any(axis=1).mean() > 0.5:
        # Most dates have several values, so these are a day's rows with their times left out.
        return frame.set_axis(frame.index + pd.to_timedelta(groups.cumcount().to_numpy(), unit="s"))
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


def by_day(frame: pd.DataFrame, kind: str, notes: list[str]) -> pd.DataFrame:
    """A day's last price, its returns compounded, or its dividends added up."""
    if kind == "prices":
        # First, or a zero could pass for the day's last price.
        frame, zeros = without_zero_prices(frame)
        frame = frame.dropna(how="all") if zeros else frame
        notes += zeros
    if not isinstance(frame.index, pd.DatetimeIndex) or frame.index.normalize().equals(frame.index):
        return frame
    frame = frame.sort_index(kind="stable")
    days = frame.groupby(pd.DatetimeIndex(frame.index).normalize())
    several = days.count().max(axis=1) > 1
    if kind != "dividends" and (several.mean() < 0.1 or (several.sum() == 1 and kind != "returns")):
        # A stray second row, such as the day's live quote, says the same day again.
        return without_repeats(
            frame.set_axis(pd.DatetimeIndex(frame.index).normalize()), False, notes
        )
    if kind == "returns":
        merged = (1 + frame).groupby(pd.DatetimeIndex(frame.index).normalize()).prod(
            min_count=1
        ) - 1
        outcome = "Each day's returns were compounded into one."
    elif kind == "dividends":
        merged, outcome = days.sum(min_count=1), "Each day's dividends were added up."
    else:
        merged, outcome = days.last(), "Each day's last value is used."
    if several.any():
        notes.append(f"It has several rows a day (intraday data). {outcome}")
    return merged
