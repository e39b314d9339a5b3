"""What do I buy?"""

from functools import partial

import streamlit as st

from fuzzyport_core.session.reporting import tables
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.ui.common import state, widgets
from fuzzyport_core.ui.common.headline import headline, warnings
from fuzzyport_core.ui.common.tables import table
from fuzzyport_core.ui.export.order_view import order_view, worked_out
from fuzzyport_core.ui.export.take_home import chosen_round, other_files, take_home

session = state.session()
with st.container():
    name = chosen_round()
if name is None:
    widgets.solution_or_stop()
chosen = session.round(name).setup if name else session.setup
proposal = Proposal.of(session, chosen)
setup, top = proposal.setup, st.container(gap=None)
take_home(name)
with st.container():
    if setup is not chosen:
        st.info(
            "The account or the prices have changed since this round was kept. These orders "
            "reach its weights from where things stand now."
        )
    warnings(proposal)
    placed = worked_out(proposal)
with top:
    headline(proposal, placed)
allocation = tables.readable_allocation(setup.solution, setup.universe)
widgets.lazy_tabs(
    "export view",
    {
        "Orders": partial(order_view, proposal, placed),
        "Allocation": partial(table, allocation, "The allocation"),
        "Other files": partial(other_files, name, chosen),
    },
)
