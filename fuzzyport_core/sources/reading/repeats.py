"""Dates that a file gives more than once: by mistake, or because it has several rows a day."""

import pandas as pd

from fuzzyport_core.errors import InputError
from fuzzyport_core.market.series import row_name
from fuzzyport_core.market.zeros import without_zero_prices
from fuzzyport_core.notes import Note, files


def without_repeats(frame: pd.DataFrame, payments: bool, notes: list[Note]) -> pd.DataFrame:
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
        notes.append(
            files.repeated_dates(
                len(dates),
                frame.columns[repeated.any()],
                row_name(dates[0]),
                bool(differing.any(axis=None)),
                payments,
            )
        )
    return groups.last().mask(differing, groups.sum()) if payments else groups.last()


def by_day(frame: pd.DataFrame, kind: str, notes: list[Note]) -> pd.DataFrame:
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
    elif kind == "dividends":
        merged = days.sum(min_count=1)
    else:
        merged = days.last()
    if several.any():
        notes.append(files.intraday(kind))
    return merged
