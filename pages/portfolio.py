"""What should I hold?"""

import streamlit as st

from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.ui.common import links, state, widgets
from fuzzyport_core.ui.common.allocation import allocation_download
from fuzzyport_core.ui.common.frequency import ask_for_frequency
from fuzzyport_core.ui.common.headline import headline, warnings
from fuzzyport_core.ui.common.keeping import keep_round
from fuzzyport_core.ui.common.proof import better_portfolio
from fuzzyport_core.ui.common.rate_controls import forecast_badge
from fuzzyport_core.ui.common.remedy import remedy
from fuzzyport_core.ui.common.toolbar import toolbar
from fuzzyport_core.ui.portfolio import answer, method_controls
from fuzzyport_core.ui.portfolio.change_controls import change_control
from fuzzyport_core.ui.portfolio.constraint_controls import (
    constraint_controls,
    constraints_in_force,
)
from fuzzyport_core.ui.portfolio.forecast_controls import view_controls, views_in_force
from fuzzyport_core.ui.portfolio.goal_cards import goal_cards, goal_picker
from fuzzyport_core.ui.portfolio.holding_controls import holding_controls
from fuzzyport_core.ui.portfolio.not_satisfied import not_satisfied
from fuzzyport_core.ui.portfolio.paper_line import paper_line
from fuzzyport_core.ui.portfolio.round_strip import round_strip
from fuzzyport_core.ui.portfolio.tax_controls import tax_controls
from fuzzyport_core.ui.portfolio.welcome import welcome

setup = state.setup()
proposal = Proposal.of(state.session()) if isinstance(setup.outcome, Solution) else None
page = st.container(gap="xsmall")
top, head = page.container(gap=None), page.container(gap=None)

# Sent in the order in which a moved slider is watched: the number, the pie, then the rest.
with head:
    if proposal:
        headline(proposal, sliders=True)
    else:
        answer.no_answer(setup)
        forecast_badge()
left, right = page.container(key="stacking-loop").columns([10, 7], gap="medium")
result = right.container(key="answer", gap="xsmall")
actions, trace, picture = (result.container(gap="xsmall") for _ in range(3))
if proposal:
    with picture:
        answer.allocation(proposal)

with top:
    toolbar()
    st.container(key="title-portfolio").title("What should I hold?", anchor=False)
    welcome()

with left, st.container(gap="xsmall"):
    model, adding = st.columns(2, gap="xsmall")
    with model:
        method_controls.model_picker()
    with adding:
        goal_picker()
    with st.container():
        paper_line(method_controls.refused_model())
    goal_cards()
    with st.container(gap="xsmall"):
        method_controls.balance_control()
        change_control()
        method_controls.model_remarks()
    with st.container(gap="xsmall"):
        if setup.universe.ledger:
            widgets.fold("What must stay", holding_controls)
            widgets.fold("Tax", tax_controls)
    widgets.fold("Constraints", constraint_controls)
    widgets.fold("Your views", view_controls)
    widgets.fold("Method", method_controls.method_controls)
    constraints_in_force()
    views_in_force()

with actions:
    with st.container(horizontal=True, gap="xsmall"):
        if proposal:
            not_satisfied()
            keep_round()
            allocation_download(setup)
    round_strip()
    state.complaint("keep")
with trace:
    if proposal:
        with st.container(key="last-move"):
            answer.last_move(setup)
    state.notice()
    if proposal:
        remedy(setup)
        better_portfolio()
if proposal:
    with result:
        ask_for_frequency()
        warnings(proposal, with_remedy=False)
        links.data_line(setup)
        widgets.fold("Every weight", lambda: answer.every_weight(setup))
        if setup.universe.ledger or setup.solution.limits:
            widgets.fold("Your limits, and how they are kept", lambda: answer.standing(setup))
