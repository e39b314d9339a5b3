"""The money over the years."""

from functools import partial

import streamlit as st

from fuzzyport_core.charts.plan import fan_chart, replay_chart
from fuzzyport_core.session.reporting import glance, plan_words
from fuzzyport_core.session.reporting.proposal import PROPOSED, Proposal
from fuzzyport_core.ui.common import plan_controls, state, text, widgets
from fuzzyport_core.ui.common.headline import lead
from fuzzyport_core.ui.common.rate_controls import forecast_badge
from fuzzyport_core.ui.common.tables import table
from fuzzyport_core.ui.plan.flow_list import flow_list


def plan_headline(proposal: Proposal) -> None:
    with lead(*glance.plan_lead(proposal)):
        forecast_badge()


def plan_boxes(proposal: Proposal) -> None:
    """They are open until something has been typed."""
    unsettled = proposal.setup.derived.conflict or not plan_controls.life().is_told
    opens = st.session_state.setdefault("plan opens", bool(unsettled))
    widgets.fold("Change the plan", partial(_boxes, proposal), expanded=opens)


def _boxes(proposal: Proposal) -> None:
    with st.container(gap="xsmall"):
        if proposal.universe.ledger is None:
            plan_controls.amount_box("amount", width=240)
            state.complaint("amount")
    plan_controls.life_boxes()
    widgets.fold("A sum to reach, and other flows", _more)


def _more() -> None:
    sums, chance = st.columns([2, 1])
    with sums:
        plan_controls.sum_boxes()
    with chance:
        plan_controls.chance_box()
    flow_list()


def outcomes(proposal: Proposal) -> None:
    left, right = widgets.side_by_side("plan", (3, 2))
    with right:
        table(plan_words.outcome_table(proposal), "What the money may come to")
        st.caption(text.plain(plan_words.assumptions(proposal)))
    with left:
        fans, plan = (
            {n: each.percentiles for n, each in proposal.projections.items()},
            proposal.plan,
        )
        chart = fan_chart(fans, plan.sums, proposal.currency, plan.age)
        widgets.chart(chart, "fan", "The range of the money in each year")


def since_1928(proposal: Proposal) -> None:
    found = proposal.replays[PROPOSED]
    st.markdown(text.plain(plan_words.since_1928(proposal)))
    chart = replay_chart(found.ends, found.failed, proposal.currency)
    widgets.chart(chart, "replay", "What was left, by the year in which the plan began")
    st.caption(plan_words.REPLAYED)
