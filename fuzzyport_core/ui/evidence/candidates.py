"""Which settings a check is run on."""

import pandas as pd
import streamlit as st

from fuzzyport_core._text import listed
from fuzzyport_core.analysis.evidence.backtest import TRACK_LABELS
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.ui.common import state, text

CURRENT = "Current settings"


def candidate_portfolios(returns: pd.DataFrame) -> dict[str, Setup]:
    setups, other_dates = {CURRENT: state.setup()}, []
    for kept in state.session().rounds:
        own = kept.setup.universe.returns
        if own is not None and own.index.equals(returns.index):
            taken = kept.name in (CURRENT, *TRACK_LABELS.values())
            setups[f"{kept.name} (kept)" if taken else kept.name] = kept.setup
        else:
            other_dates.append(kept.name)
    names = [CURRENT]
    if len(setups) > 1:
        names = st.multiselect(
            "Portfolios to test", setups, names, key=f"tested {[*setups]}", persist_state="session"
        )
    if other_dates:
        st.caption(text.plain(f"To test {listed(other_dates)}, on other dates, restore it first."))
    return {name: setups[name] for name in names}
