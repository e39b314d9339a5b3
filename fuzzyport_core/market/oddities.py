"""Signs that a series is not what it was given as."""

import numpy as np
import pandas as pd

from fuzzyport_core.market.series import HistoryKind, row_name
from fuzzyport_core.market.zeros import zero_return_notes
from fuzzyport_core.notes import Note, market_data

SPLIT_RATIOS = np.array([1.5, 2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 30, 40, 50, 100])
MOST_FOR_BILLS = 0.08


def oddities(
    history: pd.DataFrame, kind: HistoryKind, returns: pd.DataFrame, periods_per_year: float
) -> list[Note]:
    if returns.empty:
        return []
    notes = _jumps(returns)
    constant = returns.columns[returns.max() - returns.min() < 1e-12]
    if len(constant):
        notes.append(market_data.constant_series(constant))
    if kind == "returns":
        notes += zero_return_notes(returns, periods_per_year)
        levels = history.columns[looks_like_levels(history)].difference(constant)
        # Bills look like that too, and are told by a yearly return that bills could have.
        levels = levels[periods_per_year * history[levels].mean().to_numpy() > MOST_FOR_BILLS]
        if len(levels):
            notes.append(market_data.returns_like_levels(levels))
        elif periods_per_year > 1 and np.median(returns.std()) * np.sqrt(periods_per_year) > 3:
            notes.append(market_data.returns_like_percent())
    return notes


def looks_like_levels(frame: pd.DataFrame) -> np.ndarray:
    """Which series are positive and stay near their last value, as prices and yields do."""
    values = frame.to_numpy()
    found = np.zeros(values.shape[1], dtype=bool)
    for column in np.flatnonzero(~(values < 0).any(axis=0)):
        series = values[:, column][~np.isnan(values[:, column])]
        if len(series) > 2:
            steady = len(series) > 11 and np.std(np.diff(series)) < 0.7 * np.std(series)
            found[column] = steady or series.min() > 1
    return found


def _jumps(returns: pd.DataFrame) -> list[Note]:
    """Each asset's largest move, where it is far outside the usual ones."""
    moves = np.log(np.maximum(1 + returns.to_numpy(), 1e-9))
    sizes = np.abs(moves)
    rows = np.nanargmax(sizes, axis=0)
    largest = np.nanmax(sizes, axis=0)
    splits, units, others = [], [], []
    for column in np.flatnonzero(largest > np.log(1.45)):
        usual = np.nanmedian(sizes[:, column])
        ratio = SPLIT_RATIOS[np.abs(np.log(SPLIT_RATIOS) - largest[column]).argmin()]
        near = abs(np.log(ratio) - largest[column]) < np.clip(2 * usual, 0.03, 0.1)
        change = np.expm1(moves[rows[column], column])
        when = row_name(returns.index[int(rows[column])])
        move = f"{returns.columns[int(column)]} ({change:+.0%} at {when})"
        # A fall of a third is also what a bad earnings report looks like.
        rare = largest[column] > (10 if ratio > 1.5 else 25) * usual
        if abs(largest[column] - np.log(100)) < 0.3:
            units.append(move)
        elif near and rare and (change < 0 or ratio > 1.5):
            splits.append(move)
        elif largest[column] > max(np.log(1.8), 15 * usual):
            others.append(move)
    notes = []
    if splits:
        notes.append(market_data.likely_split(splits))
    if units:
        notes.append(market_data.likely_change_of_unit(units))
    if others:
        notes.append(market_data.extreme_jump(others))
    return notes
