"""The money over the years."""

import streamlit as st

from fuzzyport_core._text import percent
from fuzzyport_core.charts.plan import fan_chart
from fuzzyport_core.session.reporting import money_words
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.sources import bundled
from fuzzyport_core.ui.common import plan_controls, state, text, widgets
from fuzzyport_core.ui.common.tables import table


def plan_boxes(proposal: Proposal) -> None:
    has_account = proposal.universe.ledger is not None
    *amount, flows, sums = widgets.side_by_side(
        "plan-boxes", (4, 2.4) if has_account else (1.2, 4, 2.4)
    )
    for column in amount:
        with column:
            plan_controls.amount_box("amount")
            state.complaint("amount")
    with flows:
        plan_controls.flow_boxes()
    with sums:
        plan_controls.sum_boxes()


def plan_view(proposal: Proposal) -> None:
    st.markdown(
        f"{text.plain(money_words.premise(proposal))} "
        f"**{text.plain(money_words.outcome(proposal))}**"
    )
    left, right = widgets.side_by_side("plan", (2, 1))
    with right:
        table(money_words.outcome_table(proposal), "What the money may come to")
        st.markdown(text.plain(money_words.against_today(proposal)))
        inflation = bundled.inflation_of(proposal.setup.dataset)
        past = (
            ""
            if inflation is None
            else f" Since 1928 inflation has averaged {percent(round(inflation.mean(), 3))}."
        )
        st.caption(text.plain(money_words.assumptions(proposal) + past))
    with left:
        fans = {name: each.percentiles for name, each in proposal.projections.items()}
        chart = fan_chart(fans, proposal.plan.sums, proposal.currency)
        widgets.chart(chart, "fan", "The range of the money in each year")
