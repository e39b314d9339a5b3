"""Did the promises hold?"""

import pandas as pd
import streamlit as st

from fuzzyport_core.analysis.evidence.promises import in_a_sentence, promises, summary
from fuzzyport_core.charts.forecast import promise_chart
from fuzzyport_core.session.edits.goals import pinning
from fuzzyport_core.session.reporting.notes import not_about_the_data
from fuzzyport_core.ui.common import state, text, widgets, work
from fuzzyport_core.ui.common.figures import FigureFormat
from fuzzyport_core.ui.common.tables import table

USUAL_YEARS = 5


def promise_view(returns: pd.DataFrame) -> None:
    setup = state.setup()
    year = max(round(setup.universe.periods_per_year), 1)
    years = len(returns) // year
    st.caption(
        "Your goals are solved on each window of the past, and held for the next year. A return "
        "should hold in about half the years, and a level that is 90% sure in nine of ten."
    )
    usual, allowed = min(USUAL_YEARS, (years + 1) // 2), FigureFormat("count", 1, years - 1)
    fit = widgets.setting("Fit on (years)", f"promise years {years}", usual, allowed, width=220)
    problem = pinning(setup, False).problem
    found = work.result(
        "Checking the promises",
        (setup, fit),
        lambda report: promises(setup.universe, problem, max(fit * year, 2), report),
        "Check the promises",
        at_once=work.is_quick(),
    )
    if not found:
        return
    st.markdown(f"**{text.plain(in_a_sentence(found))}**")
    table(summary(found, setup.universe.period), "Promised and delivered")
    index = st.selectbox(
        "Year by year",
        found.years["measure"].unique().tolist(),
        format_func=lambda index: found.measures[index].title,
        width=340,
    )
    rows = found.years[found.years["measure"] == index]
    figures = rows[["promised", "delivered"]].to_numpy()
    by_forecast = rows.groupby("forecast", sort=False)
    for place, (name, own) in zip(widgets.side_by_side("promises"), by_forecast, strict=False):
        with place:
            st.markdown(f"**{str(name).capitalize()}**")
            chart = promise_chart(own, found.measures[index], (figures.min(), figures.max()))
            widgets.chart(chart, f"promises-{name}", f"Promised and delivered under {name}")
    if len(own) < 10:
        st.caption("So few years are mostly luck, whichever way they fall.")
    st.info(text.bullets(not_about_the_data(setup, found.facts)))
