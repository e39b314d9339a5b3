"""What will it come to?"""

from functools import partial

import streamlit as st

from fuzzyport_core.session.reporting.glance import money_left_out
from fuzzyport_core.session.reporting.plan_words import premise
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.ui.common import links, state, text, widgets
from fuzzyport_core.ui.common.frequency import ask_for_frequency
from fuzzyport_core.ui.common.headline import warnings
from fuzzyport_core.ui.plan import plan_view, risk_view

# The boxes keep their place, and stay in reach, while answers in them conflict.
proposal, top = Proposal.of(state.session()), st.container()
with top:
    ready = not ask_for_frequency() and widgets.has_solution()
    if ready:
        plan_view.plan_headline(proposal)
        with st.container():
            warnings(proposal)
        st.markdown(text.plain(premise(proposal)))
plan_view.plan_boxes(proposal)
if ready and not money_left_out(proposal):
    views = {"The years ahead": plan_view.outcomes, "Since 1928": plan_view.since_1928}
    if proposal.universe.returns is not None:
        views["The bad times"] = risk_view.bad_times
    views["Where the risk comes from"] = risk_view.risk_shares
    widgets.lazy_tabs("plan view", {name: partial(view, proposal) for name, view in views.items()})
    links.link("export", "Next: orders and the report")
