"""Letting an older asset supply a young one's missing early returns."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from fuzzyport_core.market.align import short_histories
from fuzzyport_core.session.edits import data
from fuzzyport_core.ui.common import state, text, widgets

MOST_OFFERED = 3


def backfill_controls() -> None:
    dataset, chosen = state.setup().dataset, state.setup().selection
    history = dataset.chosen_history(chosen)
    if history is None or dataset.history is None:
        return
    history, lenders = history.dropna(how="all"), dict(chosen.backfill)
    cutting = [
        name
        for short in short_histories(history)
        if len(short.assets) <= MOST_OFFERED and short.note in state.setup().universe.facts
        for name in short.assets
        if history[name].isna().iloc[0]
    ]
    if not (young := list(dict.fromkeys([*lenders, *cutting]))):
        return
    starts = dataset.history.notna().reset_index(drop=True).idxmax()
    with st.container(horizontal=True):
        for name in young:
            older = dataset.history[starts.index[starts < starts[name]]]
            likeness = _likeness(older, dataset.history[name], dataset.kind == "prices")
            labels = {"": "Nothing: start when it does"} | {
                str(each): str(each) if pd.isna(alike) else f"{each} (correlation {alike:.2f})"
                for each, alike in likeness.items()
            }
            widgets.choice(
                text.plain(f"Early returns of {name} come from"),
                f"backfill {name}",
                lenders.get(name, ""),
                labels,
                partial(_borrow, name),
                width=340,
                complain_as="selection",
            )


def _likeness(older: pd.DataFrame, young: pd.Series, prices: bool) -> pd.Series:
    """The most alike come first."""
    older, young = older[young.notna()], young.dropna()
    if prices:
        older, young = older.pct_change(), young.pct_change()
    with np.errstate(all="ignore"):
        return older.corrwith(young).sort_values(ascending=False)


def _borrow(young: str, old: str) -> None:
    pairs = dict(data.selection_of(state.setup()).backfill) | {young: old}
    state.adopt(data.selecting(state.setup(), backfill=[pair for pair in pairs.items() if pair[1]]))
