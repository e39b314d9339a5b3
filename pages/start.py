"""Your goals, in your own words."""

import streamlit as st

from fuzzyport_core.ui.start import questions, verdict

verdict.begin()
left, right = st.columns([2, 1], gap="large")
with left:
    questions.investor()
    for question in (
        questions.holdings,
        questions.life,
        questions.bad_year,
        questions.limits,
        questions.rates,
    ):
        with st.container(border=True, gap="xsmall"):
            question()
with right, st.container(key="verdict", border=True):
    verdict.verdict()
