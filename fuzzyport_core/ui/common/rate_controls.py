"""The few figures that the forecast rests on."""

from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core._text import percent
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.forecast.choice import FORECAST_LABELS, FORECAST_MEANINGS, HISTORY, ForecastName
from fuzzyport_core.forecast.rates import rates_of
from fuzzyport_core.session.edits import data, goals
from fuzzyport_core.sources.yahoo import todays_rates
from fuzzyport_core.ui.common import fetching, state, widgets

_LABELS = {
    "cash_rate": "Cash pays (%)",
    "bond_yield": "Ten-year bonds pay (%)",
    "equity_premium": "Stocks beat bonds by (%)",
}


def forecast_badge() -> None:
    """It names the forecast, and opens its controls."""
    setup = state.setup()
    name, rates = setup.problem.forecast.name, rates_of(setup.universe)
    label = f"Forecast: {name}"
    if name == "history" and setup.universe.returns is None:
        label = "Forecast: as in the table"
    if name == "rates":
        whose = "Typical rates, not today's" if rates.typical else "Your rates"
        label = f"{whose}: {percent(rates.cash_rate)} and {percent(rates.bond_yield)}"
    widgets.popover(label, "forecast badge", _forecast, type="tertiary", icon=":material/percent:")


def _forecast() -> None:
    forecast = state.setup().problem.forecast
    with st.container(width=480):
        widgets.choice(
            "Expected returns come from", "forecast", forecast.name, FORECAST_LABELS, _choose
        )
        st.caption(FORECAST_MEANINGS[forecast.name])
        if forecast.name == "rates":
            rate_boxes()
        elif forecast.name == "equilibrium":
            widgets.number(
                "The market's risk aversion",
                "risk aversion",
                forecast.risk_aversion,
                lambda new: _change(risk_aversion=HISTORY.risk_aversion if new is None else new),
                kind="ratio",
            )


def rate_boxes() -> None:
    setup = state.setup()
    rates, forecast = rates_of(setup.universe), setup.answers.forecast
    for (name, label), column in zip(
        _LABELS.items(), st.columns(3, vertical_alignment="bottom"), strict=True
    ):
        given = getattr(forecast, name)
        if name == "cash_rate" and given is None:
            given = setup.answers.risk_free_rate
        with column:
            widgets.number(
                label,
                name,
                given,
                partial(_set, name),
                PERCENT,
                placeholder=f"{100 * getattr(rates, name):.4g}, typical",
                min_value=-5,
                max_value=20 if name == "equity_premium" else 99,
                complain_as="rates",
            )
    if setup.sources.tickers and setup.dataset.currency == "USD":
        fetching.button("Fetch today's two from Yahoo", "fetch rates", lambda _: _fetch(), "rates")
    state.complaint("rates")


def _fetch() -> None:
    cash, bonds = todays_rates()
    _change(bond_yield=bonds)
    _set("cash_rate", cash)


def _set(name: str, rate: float | None) -> None:
    """Where the box shows the rate of the cash among the assets, it changes that."""
    said = state.setup().answers
    shows_asset = said.forecast.cash_rate is None and said.risk_free_rate is not None
    if name == "cash_rate" and shows_asset and rate is not None:
        state.adopt(data.with_cash_rate(state.setup(), rate))
    else:
        _change(**{name: rate})


def _choose(name: ForecastName) -> None:
    state.adopt(goals.with_forecast(state.setup(), name))


def _change(**changes: Any) -> None:
    state.adopt(state.setup().saying(forecast=state.setup().answers.forecast.changed(**changes)))
