"""What has changed since a round was accepted."""

import pandas as pd
import streamlit as st

from fuzzyport_core.analysis.portfolio.account_words import todays_standing
from fuzzyport_core.charts.portfolio import paired_bars
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.reporting.review import Review
from fuzzyport_core.ui.common import links, state, text, widgets

MOST_SHOWN = 12


def review_view() -> None:
    session = state.session()
    if session.accepted is None:
        return
    if (review := Review.of(session)) is None:
        st.caption(
            text.plain(
                "Load a new list of positions, or newer prices, to see what has changed since "
                f"{session.accepted} was accepted."
            )
        )
        return
    with st.container(border=True, key="review"):
        st.header(text.plain(review.title), anchor=False)
        if review.headline:
            st.markdown(f"**{text.plain(review.headline)}**")
        left, right = widgets.side_by_side("review")
        with left:
            outcome = session.setup.outcome
            known = review.has_new_account and isinstance(outcome, Solution)
            known = known and not review.is_of_a_small_part
            broken = todays_standing(session.setup.solution) if known else []
            st.markdown(text.bullets([*broken, *review.findings]))
            st.caption(text.plain(" ".join(review.reminders)))
            with st.container(horizontal=True):
                links.link("portfolio", "A fresh proposal")
                links.link("export", "Orders and the report")
        if review.is_of_a_small_part:
            return
        with right:
            drift = review.drift[:MOST_SHOWN]
            bars = paired_bars(pd.DataFrame({"Accepted": drift["accepted"], "Now": drift["now"]}))
            widgets.chart(bars, "drift", "The accepted weights beside those of now")
