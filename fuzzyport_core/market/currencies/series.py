"""Prices, returns and dividends, each at its own day's exchange rate."""

from collections import defaultdict

import numpy as np
import pandas as pd

from fuzzyport_core.market.currencies.rates import Rate
from fuzzyport_core.market.frequency import infer_frequency


def in_target(frame: pd.DataFrame, kind: str, names: list[str], rate: Rate | None) -> pd.DataFrame:
    """Without a rate, the figures are in hundredths."""
    columns = frame.columns.isin(names)
    if not columns.any() or (rate is None and kind == "returns"):
        return frame
    values = frame.to_numpy(dtype=float, copy=True)
    if rate is None:
        values[:, columns] /= 100
    elif kind == "dividends":
        if isinstance(frame.index, pd.DatetimeIndex):
            values[:, columns] *= np.nan_to_num(rate.on(frame.index))[:, None]
    else:
        # Series with one calendar are converted together.
        calendars = defaultdict(list)
        for column in np.flatnonzero(columns):
            calendars[np.isfinite(values[:, column]).tobytes()].append(column)
        for alike in calendars.values():
            rows = np.flatnonzero(np.isfinite(values[:, alike[0]]))
            if len(rows):
                starts, ends = _spans(pd.DatetimeIndex(frame.index[rows]))
                cells, now = np.ix_(rows, alike), rate.on(ends)[:, None]
                if kind == "prices":
                    values[cells] *= now
                else:
                    values[cells] = (1 + values[cells]) * now / rate.on(starts)[:, None] - 1
    return pd.DataFrame(values, frame.index, frame.columns)


def _spans(days: pd.DatetimeIndex) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex]:
    """The days from which and to which each row's return runs."""
    frequency = infer_frequency(days)
    per_year = frequency.periods_per_year if frequency else 252
    months = round(12 / per_year)
    if per_year > 12:
        before = days - pd.Timedelta(days=round(365 / per_year))
    elif (days.day == 1).all():
        # A row that is dated by its month or year stands for that period's end.
        return days - pd.Timedelta(days=1), days + pd.offsets.MonthEnd(months)
    else:
        before = days - pd.DateOffset(months=months)
        before = before + pd.offsets.MonthEnd(0) if (days.day > 24).all() else before
    previous = np.append(before[:1].to_numpy(), days[:-1].to_numpy())
    # A return runs from the row before it, unless a period's row is missing.
    follows = before.to_numpy() - previous < np.timedelta64(10 if per_year <= 12 else 6, "D")
    return pd.DatetimeIndex(np.where(follows, previous, before)), days
