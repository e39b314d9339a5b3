"""Which attempt was best?"""

import streamlit as st

from fuzzyport_core.ui.common import state
from fuzzyport_core.ui.common.allocation import rounds_download
from fuzzyport_core.ui.common.keeping import keep_round
from fuzzyport_core.ui.rounds.round_list import comparison_view, round_list

with st.container(horizontal=True):
    keep_round(type="primary")
    rounds_download()
state.complaint("keep")

if state.session().rounds:
    round_list()
    comparison_view()
else:
    st.info(
        "No rounds yet. Keep one whenever a portfolio is worth coming back to, then adjust the "
        "levels, the weights, δ, ρ or τ and keep another. You can compare them all here."
    )
