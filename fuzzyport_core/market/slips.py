"""Prices that slip into another unit for a while, such as pence for pounds."""

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats
from fuzzyport_core.market.series import HistoryKind, row_name
from fuzzyport_core.notes import Note, market_data

FOLDS = (100, 1000)
#: The day's real move, in logarithms, that may lie on top of a slip.
REAL_MOVE = 0.3


def slip_factors(moves: Floats) -> Floats | None:
    """From a series' log moves, what each of its values has been multiplied by, if any has.

    Only a slip that is undone counts. One that stays could be a split, or a collapse.
    """
    for fold in FOLDS:
        steps = np.sign(moves) * (np.abs(np.abs(moves) - np.log(fold)) < REAL_MOVE)
        levels = np.append(0, np.cumsum(steps))
        if np.count_nonzero(steps) > 1 and np.ptp(levels) == 1:
            usual = levels[0] if levels[0] == levels[-1] else np.round(np.median(levels))
            return np.asarray(float(fold) ** (levels - usual))
    return None


def without_slips(frame: pd.DataFrame, kind: HistoryKind) -> tuple[pd.DataFrame, list[Note]]:
    values = frame.to_numpy()
    with np.errstate(all="ignore"):
        sizes = values if kind == "prices" else 1 + values
        wide = np.fmax.reduce(sizes) > 50 * np.fmin.reduce(sizes)
    notes, repaired = [], frame
    for name in frame.columns[wide]:
        series = frame[name].dropna()
        with np.errstate(all="ignore"):
            moves = np.diff(np.log(series)) if kind == "prices" else np.log1p(series.to_numpy())
            factors = slip_factors(np.nan_to_num(moves, posinf=0, neginf=0))
        if factors is None:
            continue
        repaired = frame.copy() if repaired is frame else repaired
        if kind == "prices":
            repaired[name] = series / factors
        else:
            repaired[name] = (1 + series) * factors[:-1] / factors[1:] - 1
        wrong = series.index[factors[-len(series) :] != 1]
        fold = max(factors.max(), 1 / factors.min())
        notes.append(market_data.unit_repaired(name, fold, _dates(wrong)))
    return repaired, notes


def _dates(rows: pd.Index) -> str:
    if len(rows) <= 3:
        return f"at {', '.join(map(row_name, rows))}"
    return f"in {len(rows):,} rows from {row_name(rows[0])} to {row_name(rows[-1])}"
