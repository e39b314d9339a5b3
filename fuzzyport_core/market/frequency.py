"""How often a series is observed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class Frequency:
    name: str
    period: str
    periods_per_year: int
    pandas_code: str
    longest_step_days: float


DAILY = Frequency("daily", "day", 252, "D", 4)
EVERY_DAY = Frequency("daily", "day", 365, "D", 4)
WEEKLY = Frequency("weekly", "week", 52, "W-SUN", 10)
FORTNIGHTLY = Frequency("fortnightly", "fortnight", 26, "W-SUN", 20)
MONTHLY = Frequency("monthly", "month", 12, "M", 45)
BIMONTHLY = Frequency("two-monthly", "two months", 6, "M", 75)
QUARTERLY = Frequency("quarterly", "quarter", 4, "Q", 135)
HALF_YEARLY = Frequency("half-yearly", "half-year", 2, "Q", 270)
YEARLY = Frequency("yearly", "year", 1, "Y", np.inf)

FREQUENCIES = (DAILY, WEEKLY, FORTNIGHTLY, MONTHLY, BIMONTHLY, QUARTERLY, HALF_YEARLY, YEARLY)
ON_REQUEST = {frequency.name: frequency for frequency in (WEEKLY, MONTHLY)}


def steps_in_days(dates: pd.Index) -> np.ndarray:
    return np.diff(dates.to_numpy().astype("datetime64[D]")).astype(float)


def infer_frequency(index: pd.Index) -> Frequency | None:
    """The frequency of sorted dates, or None for labels or a lone date."""
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        return None
    steps = steps_in_days(index)
    usual = np.quantile(steps, 0.5, method="lower")
    frequency = next(each for each in FREQUENCIES if usual <= each.longest_step_days)
    # A Sunday-to-Thursday market also has weekend dates, but skips two days in seven.
    if frequency is DAILY and len(steps) >= 7 and np.mean(steps == 1) > 0.93:
        return EVERY_DAY
    return frequency


def period_name(periods_per_year: float, dated: bool) -> str:
    """'day', 'week' or 'month', for labelling per-period figures."""
    if not dated and periods_per_year == 1:
        return "period"
    return min(FREQUENCIES, key=lambda f: abs(np.log(f.periods_per_year / periods_per_year))).period
