"""The question that rows without dates raise."""

from functools import partial

import streamlit as st

from fuzzyport_core.notes import market_data
from fuzzyport_core.session.edits import data
from fuzzyport_core.ui.common import state

SPANS = {"A day": 252, "A week": 52, "A month": 12, "A quarter": 4, "A year": 1}


def ask_for_frequency() -> bool:
    """Whether it is still open how much time a row spans, in which case this asks."""
    if market_data.undated() not in state.setup().universe.facts:
        return False
    st.warning("The rows have no dates. How much time does each span?", icon=":material/help:")
    with st.container(horizontal=True):
        for label, periods in SPANS.items():
            state.button(label, f"rows of {periods}", partial(_set, periods))
    return True


def _set(periods: int) -> None:
    state.say(data.selecting(state.setup(), periods_per_year=periods))
