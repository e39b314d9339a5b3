"""Series on different calendars become one table of returns, with nothing filled in."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fuzzyport_core._text import counted, listed
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.frequency import (
    DAILY,
    DAYS_A_YEAR,
    EVERY_DAY,
    Frequency,
    infer_frequency,
    steps_in_days,
)
from fuzzyport_core.market.series import HistoryKind, row_name
from fuzzyport_core.notes import Note, market_data

FEWEST_RETURNS = 2
#: Leaving out more assets than this, to gain rows, is no advice.
FEW_ENOUGH_TO_LEAVE = 5
# Past this share of missing rows, the usual periods a year would misstate yearly figures.
SPARSE_CALENDAR = 0.05


class NoOverlap(InputError):
    """The series share too few dates. Leaving out `asset` is the likeliest cure."""

    def __init__(self, asset: str, message: str) -> None:
        super().__init__(asset, message)
        self.asset, self.message = asset, message

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Aligned:
    returns: pd.DataFrame
    periods_per_year: float | None
    facts: list[Note]


def align(frame: pd.DataFrame, kind: HistoryKind, wanted: Frequency | None = None) -> Aligned:
    """Returns over the periods that every series covers."""
    frame = frame.dropna(how="all")
    empty = frame.columns[frame.isna().all()]
    if len(empty):
        raise InputError(f"There are no {kind} for {listed(empty)}. Leave it out, or add its data.")
    frame, frequency, notes = _at_one_frequency(frame, kind, wanted)
    shared = frame.dropna()
    returns = shared.pct_change().iloc[1:] if kind == "prices" else shared
    if len(returns) < FEWEST_RETURNS:
        raise _too_little_overlap(frame, len(returns))
    notes += [edge.note for edge in short_histories(frame)] + _missing_rows(frame, shared, kind)
    if frequency is None:
        return Aligned(returns, None, notes)
    notes += _holes(shared.index, frequency)
    periods_per_year = float(frequency.periods_per_year)
    observed = (len(shared) - 1) * DAYS_A_YEAR / float(steps_in_days(shared.index).sum())
    spanned = len(frame.loc[shared.index[0] : shared.index[-1]])
    thinned = len(shared) < (1 - SPARSE_CALENDAR) * spanned
    sparse = observed < (1 - SPARSE_CALENDAR) * periods_per_year
    if kind == "prices" and sparse and (thinned or observed < 0.85 * periods_per_year):
        periods_per_year = round(observed, 1)
        notes.append(market_data.sparse_calendar(periods_per_year, frequency.periods_per_year))
    return Aligned(returns, periods_per_year, notes)


@dataclass(frozen=True)
class ShortHistory:
    """The assets that share the latest start or the earliest end, and so cut all the others."""

    assets: tuple[str, ...]
    note: Note


def short_histories(frame: pd.DataFrame) -> list[ShortHistory]:
    present = frame.notna().to_numpy()
    edges: dict[tuple[str, ...], list[tuple[str, int, int]]] = {}
    for rows, labels, verb in (
        (present, frame.index, "start{} late"),
        (present[::-1], frame.index[::-1], "end{} early"),
    ):
        first = rows.argmax(axis=0)
        if (last := int(first.max())) > first.min():
            assets = tuple(frame.columns[first == last])
            what = f"{verb.format('s' if len(assets) == 1 else '')}, at {row_name(labels[last])}"
            gain = last - first[first < last].max()
            edges.setdefault(assets, []).append((what, int(last - first.min()), int(gain)))
    found = []
    for assets, cuts in edges.items():
        whats, losses, gains = zip(*cuts, strict=True)
        few = len(assets) <= FEW_ENOUGH_TO_LEAVE
        note = market_data.short_history(assets, whats, sum(losses), sum(gains), len(frame), few)
        found.append(ShortHistory(assets, note))
    return found


def _at_one_frequency(
    frame: pd.DataFrame, kind: HistoryKind, wanted: Frequency | None
) -> tuple[pd.DataFrame, Frequency | None, list[Note]]:
    if not isinstance(frame.index, pd.DatetimeIndex):
        if wanted:
            raise InputError(f"The rows have no dates, so they cannot be made {wanted.name}.")
        return frame, None, []
    own = _own_frequencies(frame)
    if not own:
        return frame, None, []
    coarsest = min(own.values(), key=lambda frequency: frequency.periods_per_year)
    slow = [name for name, frequency in own.items() if frequency.name == coarsest.name]
    if wanted and wanted.periods_per_year > coarsest.periods_per_year:
        raise InputError(
            f"The data of {listed(slow)} is {coarsest.name}, so it cannot be made {wanted.name}. "
            "Keep the frequency as it is, or load finer data."
        )
    target = wanted or coarsest
    if target in (DAILY, EVERY_DAY):
        return frame, target, []
    notes = []
    if len(slow) < len(own) and not wanted:
        notes.append(market_data.coarsest_frequency(slow, coarsest.name, coarsest.period))
    frame, trimmed = _by_period(frame, kind, target, own)
    return frame, target, notes + trimmed


def _own_frequencies(frame: pd.DataFrame) -> dict[str, Frequency]:
    present = frame.notna().to_numpy()
    usual = infer_frequency(frame.index)
    found = {
        str(name): usual if rows.all() else infer_frequency(frame.index[rows])
        for name, rows in zip(frame.columns, present.T, strict=True)
    }
    return {name: frequency for name, frequency in found.items() if frequency}


def _by_period(
    frame: pd.DataFrame, kind: HistoryKind, target: Frequency, own: dict[str, Frequency]
) -> tuple[pd.DataFrame, list[Note]]:
    """One row a period, dated by its last observation."""
    dates = pd.DatetimeIndex(frame.index)
    periods = dates.to_period(target.pandas_code)
    if not periods.has_duplicates:
        return frame, []
    if kind == "prices":
        merged = frame.groupby(periods).last()
    else:
        merged = (1 + frame).groupby(periods).prod(min_count=1) - 1
    values = merged.to_numpy(copy=True)
    rows = pd.factorize(periods)[0]
    days = dates.to_numpy()
    before = (days - periods.start_time.to_numpy()) / np.timedelta64(1, "D")
    after = (periods.end_time.normalize().to_numpy() - days) / np.timedelta64(1, "D")
    present, trimmed = frame.notna().to_numpy(), False
    # Part of a period must not pass for a whole one.
    for column, name in enumerate(frame.columns):
        if name in own and own[name].periods_per_year > target.periods_per_year:
            slack = min(own[name].longest_step_days, target.longest_step_days / 3)
            first, last = np.flatnonzero(present[:, column])[[0, -1]]
            if after[last] > slack:
                values[rows[last], column], trimmed = np.nan, True
            if kind == "returns" and before[first] > slack:
                values[rows[first], column], trimmed = np.nan, True
    ends = pd.DatetimeIndex(dates.to_series().groupby(periods).max().to_numpy())
    notes = [market_data.incomplete_period(target.period)] if trimmed else []
    return pd.DataFrame(values, ends, frame.columns).dropna(how="all"), notes


def _missing_rows(frame: pd.DataFrame, shared: pd.DataFrame, kind: HistoryKind) -> list[Note]:
    inside = frame.loc[shared.index[0] : shared.index[-1]]
    gaps = inside.isna().sum()
    gaps = gaps[gaps > 0].sort_values(ascending=False, kind="stable")
    if gaps.empty:
        return []
    return [market_data.missing_rows(gaps.items(), len(inside) - len(shared), kind == "prices")]


def _holes(dates: pd.Index, frequency: Frequency) -> list[Note]:
    steps = steps_in_days(dates)
    holes = np.flatnonzero(steps > max(frequency.longest_step_days, 12))
    if not len(holes):
        return []
    worst = holes[steps[holes].argmax()]
    return [
        market_data.long_gaps(
            len(holes), frequency.period, row_name(dates[worst]), row_name(dates[worst + 1])
        )
    ]


def _too_little_overlap(frame: pd.DataFrame, count: int) -> InputError:
    problem = (
        f"The assets share {counted(count, 'return')}, and at least {FEWEST_RETURNS} are needed."
    )
    shortest = frame.count().idxmin()
    rows = frame[shortest].dropna().index
    if frame.shape[1] == 1 or rows.empty or frame.notna().all(axis=None):
        return InputError(f"{problem} Add more history, or choose a longer range of dates.")
    return NoOverlap(
        str(shortest),
        f"{problem} The shortest is {shortest}, from {row_name(rows[0])} to {row_name(rows[-1])}. "
        "Leave out the assets whose dates do not overlap.",
    )
