"""What will it come to?"""

import streamlit as st

from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.ui.common import links, state, widgets
from fuzzyport_core.ui.common.frequency import ask_for_frequency
from fuzzyport_core.ui.common.headline import warnings
from fuzzyport_core.ui.plan.plan_view import plan_boxes, plan_view
from fuzzyport_core.ui.plan.risk_view import bad_times, risk_shares

widgets.solution_or_stop()
proposal = Proposal.of(state.session())
if not ask_for_frequency():
    with st.container(key="planning"):
        plan_boxes(proposal)
        with st.container():
            warnings(proposal)
        plan_view(proposal)
    if proposal.universe.returns is not None:
        bad_times(proposal)
    risk_shares(proposal)
    links.data_line(proposal.setup)
    links.link("export", "Next: orders and the report")
