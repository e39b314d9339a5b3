"""What should I hold?"""

import time

import streamlit as st

from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.ui.common import links, state, widgets
from fuzzyport_core.ui.common.frequency import ask_for_frequency
from fuzzyport_core.ui.common.headline import headline, warnings
from fuzzyport_core.ui.common.toolbar import toolbar
from fuzzyport_core.ui.portfolio import answer
from fuzzyport_core.ui.portfolio.change_controls import change_control
from fuzzyport_core.ui.portfolio.constraint_controls import (
    constraint_controls,
    constraints_in_force,
)
from fuzzyport_core.ui.portfolio.forecast_controls import forecast_controls, views_in_force
from fuzzyport_core.ui.portfolio.goal_cards import goal_cards
from fuzzyport_core.ui.portfolio.holding_controls import holding_controls
from fuzzyport_core.ui.portfolio.method_controls import (
    balance_control,
    method_controls,
    model_picker,
)
from fuzzyport_core.ui.portfolio.tax_controls import tax_controls
from fuzzyport_core.ui.portfolio.welcome import welcome

#: The browser draws in one go what arrives together, so a pause lets what was sent show first.
AFTER_NUMBER_SECONDS, AFTER_CHARTS_SECONDS = 0.03, 0.06

setup = state.setup()
top = st.container()
controls, right = st.columns([8, 13], gap="medium")
result = right.container(key="answer", gap="xsmall")

# Sent in the order in which a moved slider is watched: the number, the charts, then the rest.
with result:
    st.header("Your portfolio", anchor=False)
    if isinstance(setup.outcome, Solution):
        headline(setup, setup.outcome)
        time.sleep(AFTER_NUMBER_SECONDS)
    else:
        answer.no_answer(setup)
    with st.container():
        state.notice()
    if isinstance(setup.outcome, Solution):
        ask_for_frequency()
        change = st.container()
        answer.charts(setup, setup.outcome)
        time.sleep(AFTER_CHARTS_SECONDS)

with top:
    toolbar()
    st.container(key="title-portfolio").title("What should I hold?", anchor=False)
    welcome()

with controls, st.container(gap="xsmall"):
    st.header("Your goals", anchor=False)
    model_picker()
    goal_cards()
    balance_control()
    holding_controls()
    if setup.universe.ledger:
        widgets.fold("Tax", tax_controls)
    widgets.fold("Constraints", constraint_controls)
    widgets.fold("Forecast and your views", forecast_controls)
    widgets.fold("Method", method_controls)
    constraints_in_force()
    views_in_force()

if isinstance(setup.outcome, Solution):
    with change:
        change_control()
    with result:
        answer.actions(setup, setup.outcome)
        warnings(Proposal.of(state.session()))
        answer.standing(setup, setup.outcome)
        answer.since_last_round(setup, setup.outcome)
        links.data_line(setup)
