"""Stating views on top of the forecast."""

from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core.analysis.portfolio.expectation import forecast_steps
from fuzzyport_core.charts.forecast import forecast_chart
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast.choice import View
from fuzzyport_core.forecast.views import groups_of
from fuzzyport_core.market.today import risky
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.figures import FigureFormat

MOST_SHOWN = 30


def view_controls() -> None:
    forecast = state.setup().answers.forecast
    for index, view in enumerate(forecast.views):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            label, key = text.plain(f"{view}. Confidence"), f"view {index} {view}"
            widgets.percent_slider(
                label, key, view.confidence, partial(_trust, view), complain_as="views"
            )
            state.button(
                text.named("Remove", str(view)),
                f"remove {key}",
                partial(_replace, view),
                "views",
                type="tertiary",
            )
    _new_view()
    state.complaint("views")
    _chart()


def views_in_force() -> None:
    if views := state.setup().problem.forecast.views:
        st.caption(text.plain(f"Your views: {'; '.join(map(str, views))}."))


def _new_view() -> None:
    universe = state.setup().universe
    subjects = list(dict.fromkeys([*universe.names[risky(universe)], *sorted(groups_of(universe))]))
    claims = {"": "will earn"} | {name: f"will beat {name} by" for name in subjects}
    with st.form("new view", clear_on_submit=True, border=False):
        who, claim, figure = st.columns([3, 4, 2], gap="xsmall")
        who.selectbox(
            "Your view", subjects, index=None, key="view of", placeholder="Asset or group"
        )
        claim.selectbox("Claim", claims, format_func=claims.__getitem__, key="view against")
        figure.text_input("% a year", key="view figure", autocomplete="off")
        st.form_submit_button("Add the view", on_click=state.attempt, args=("views", _add))


def _add() -> None:
    subject, rival, typed = (st.session_state[f"view {k}"] for k in ("of", "against", "figure"))
    figure = FigureFormat("percent").read(typed)
    if subject in (None, rival) or figure is None:
        raise InputError("Choose an asset or a group, what it will earn or beat, and by how much.")
    weights = {subject: 1} | ({rival: -1} if rival else {})
    view = View.from_dict({"weights": weights, "return": round(figure / 100, 12)})
    others = [each for each in state.setup().answers.forecast.views if each.weights != view.weights]
    _change(views=[*others, view])


def _trust(view: View, confidence: float) -> None:
    _replace(view, view.changed(confidence=confidence))


def _replace(old: View, new: View | None = None) -> None:
    views = [
        new if str(each) == str(old) else each for each in state.setup().answers.forecast.views
    ]
    _change(views=[each for each in views if each])


def _change(**changes: Any) -> None:
    state.adopt(state.setup().saying(forecast=state.setup().answers.forecast.changed(**changes)))


def _chart() -> None:
    setup = state.setup()
    try:
        steps = forecast_steps(setup.universe, setup.problem)
    except InputError as error:
        st.caption(text.plain(error))
        return
    # Among many assets, those that the views moved or the portfolio holds matter most.
    interest = (steps["with_views"] - steps["forecast"]).abs()
    if isinstance(setup.outcome, Solution):
        interest += setup.outcome.weights / 10
    shown = steps.loc[interest.nlargest(MOST_SHOWN).index].sort_values(
        "with_views", ascending=False
    )
    if not setup.problem.forecast.views:
        shown = shown.drop(columns="with_views")
    widgets.chart(forecast_chart(shown), "forecast-chart", "Each asset's past and its forecast")
    if len(shown) < len(steps):
        st.caption(f"The {len(shown)} assets that you hold most of, or that your views moved most.")
