"""A young asset borrows its missing early returns from an older one."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from fuzzyport_core._text import unknown
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.series import HistoryKind, row_name
from fuzzyport_core.notes import Note, market_data


@dataclass(frozen=True)
class Backfilled:
    history: pd.DataFrame
    closes: pd.DataFrame | None
    dividends: pd.DataFrame | None
    facts: tuple[Note, ...] = ()


def backfilled(
    given: Backfilled,
    kind: HistoryKind,
    pairs: Sequence[tuple[str, str]],
    used_from: datetime.date | None,
) -> Backfilled:
    """Each pair is a young asset and its lender. Only an asset's own history is lent."""
    history, closes, dividends = (
        None if each is None else each.copy()
        for each in (given.history, given.closes, given.dividends)
    )
    assert history is not None
    notes = []
    for young, old in pairs:
        for name in (young, old):
            if name not in history:
                raise InputError(unknown("asset", name, history.columns))
        if sum(name == young for name, _ in pairs) > 1:
            raise InputError(f"{young} can borrow from one asset only. Choose one.")
        own, lender = given.history[young], given.history[old]
        early = own.notna().cumsum().eq(0) & lender.notna()
        shared = (own.notna() & lender.notna()).to_numpy()
        if not early.any() or not shared.any():
            raise InputError(
                f"{old} cannot supply the early returns of {young}. Choose an asset that starts "
                "earlier and overlaps with it."
            )
        at = int(shared.argmax())
        scale = own.iloc[at] / lender.iloc[at] if kind == "prices" else 1.0
        history.loc[early, young] = scale * lender[early]
        start = history.index[int(own.notna().argmax())]
        if closes is not None and {young, old} <= set(closes):
            ratios = (closes[young] / closes[old]).dropna()
            scale = ratios.iloc[0] if len(ratios) else scale
            closes[young] = closes[young].mask(closes.index < start, scale * closes[old])
        if dividends is not None and {young, old} <= set(dividends):
            dividends[young] = dividends[young].mask(
                dividends.index < start, scale * dividends[old]
            )
        if used_from and isinstance(history.index, pd.DatetimeIndex):
            early &= history.index >= pd.Timestamp(used_from)
        if not early.any():
            continue
        notes.append(market_data.borrowed_history(young, old, row_name(start), int(early.sum())))
    return Backfilled(history, closes, dividends, tuple(notes))
