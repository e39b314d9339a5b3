"""The bad times, and where the risk comes from."""

import pandas as pd
import streamlit as st

from fuzzyport_core.charts.portfolio import paired_bars
from fuzzyport_core.charts.style import GREY, HIGHLIGHT, OTHER
from fuzzyport_core.session.reporting import money_words
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.ui.common import text, widgets
from fuzzyport_core.ui.common.tables import table

MOST_SHOWN = 14


def bad_times(proposal: Proposal) -> None:
    table(money_words.loss_table(proposal), "What a bad year costs")
    st.caption(text.plain(money_words.how_crashes_are_known(proposal)))
    stretches = money_words.stretch_table(proposal)
    if stretches.empty:
        st.caption("The portfolio never fell in this history.")
        return
    table(stretches, "The worst stretches")
    st.caption(text.plain(money_words.REPLAYED))


def risk_shares(proposal: Proposal) -> None:
    st.caption(
        "An asset's share of the ups and downs. It is negative for one that steadies the rest."
    )
    shares, names = money_words.risk_table(proposal), list(proposal.portfolios)
    for name, column in zip(names, widgets.side_by_side("risk"), strict=False):
        own = pd.DataFrame(
            {f"Share of the {part}": shares[part, name] for part in ("money", "risk")}
        )
        own = own.loc[
            own.abs().max(axis=1).loc[lambda size: size > 0].sort_values(ascending=False).index
        ]
        if len(rest := own[MOST_SHOWN:]) > 1:
            own = pd.concat([own[:MOST_SHOWN], rest.sum().to_frame(f"{OTHER} ({len(rest)})").T])
        with column:
            st.subheader(name, anchor=False)
            about = f"{name}: each asset's share of the money and of the risk"
            widgets.chart(paired_bars(own, (GREY, HIGHLIGHT)), f"risk-{name}", about)
