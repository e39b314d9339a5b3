"""Your goals, in your own words."""

import streamlit as st

from fuzzyport_core.ui.common import state
from fuzzyport_core.ui.start import draft, questions

left, right = st.columns([5, 3], gap="large")
with left:
    questions.investor()
    for question in (questions.holdings, questions.flows, questions.hopes, questions.bad_year):
        with st.container(border=True, gap="xsmall"):
            question()
    if state.setup().universe.ledger:
        with st.container(border=True, gap="xsmall"):
            questions.cost()
with right, st.container(key="verdict", border=True):
    draft.verdict()
