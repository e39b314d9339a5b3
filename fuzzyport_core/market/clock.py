"""From moments to the days that they belong to."""

import numpy as np
import pandas as pd

from fuzzyport_core.notes import Note, market_data

_HOUR = 3600
#: Midnight in the furthest zone east is this hour of the day before, in UTC.
_EARLIEST_MIDNIGHT = 10


def local_days(moments: pd.DatetimeIndex, in_utc: bool) -> tuple[pd.DatetimeIndex, list[Note]]:
    """East of Greenwich, a local midnight written in UTC falls on the day before.

    A closing time looks the same, so the calendar decides: markets rest at weekends, and months
    start on the 1st. Without a zone, only the last hours of a day are suspected.
    """
    days = moments.normalize()
    seconds = (moments - days).total_seconds().to_numpy()
    late = (seconds >= (_EARLIEST_MIDNIGHT if in_utc else 21) * _HOUR) & (seconds % 900 == 0)
    # In London, only the summer's midnights move.
    times = np.unique((seconds[late] if late.any() else seconds) % (24 * _HOUR))
    if not late.any() or np.ptp(times) > 10 * _HOUR or _several_a_day(moments, days, late):
        return days, []
    moved = days + pd.to_timedelta(late.astype(int), unit="D")
    weekends = [int((each.day_of_week >= 5).sum()) for each in (days, moved)]
    monthly = days.to_period("M").nunique() > 0.9 * days.nunique() > 2
    starts_months = monthly and (moved.day == 1).all() and seconds[late].min() >= 15 * _HOUR
    if (weekends[1] == 0 < weekends[0] and (in_utc or len(days) > 4)) or (starts_months and in_utc):
        note = market_data.utc_midnights()
        return moved, [note]
    unclear = (
        in_utc and weekends[1] <= 1.2 * weekends[0] and not (20 * _HOUR <= times[0] < 22 * _HOUR)
    )
    note = market_data.perhaps_utc_midnights()
    return days, [note] if unclear else []


def _several_a_day(moments: pd.DatetimeIndex, days: pd.DatetimeIndex, late: np.ndarray) -> bool:
    others = (moments != days) & ~late
    return moments.nunique() > 1.3 * days.nunique() and bool(others.any() or late.all())
