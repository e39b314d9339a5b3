"""Choosing where the data comes from."""

import datetime
from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core.market.dataset import Dataset
from fuzzyport_core.model.examples import EXAMPLES, Example
from fuzzyport_core.session.setup import Setup
from fuzzyport_core.sources import bundled
from fuzzyport_core.sources.yahoo import DEFAULT_YEARS, fetch_dataset
from fuzzyport_core.ui import state, widgets, work
from fuzzyport_core.ui.file_source import file_source, forget_uploads

CURRENCIES = ["USD", "EUR", "GBP", "CHF", "JPY", "CAD", "AUD", "INR", "SEK", "NOK", "DKK", "PLN"]


def data_sources() -> None:
    views = {"Your files": file_source, "Tickers": _tickers, "Sample and paper examples": _bundled}
    widgets.lazy_tabs("source", views)


def _use(dataset: Dataset) -> None:
    state.adopt(state.setup().on(dataset), even_if_unsolved=True)
    forget_uploads()


def _use_example(example: Example) -> None:
    state.adopt(Setup.of_example(example), even_if_unsolved=True)
    forget_uploads()


def _bundled() -> None:
    state.button(bundled.sample().title, "sample", lambda: _use(bundled.sample()))
    st.caption("Each paper's example opens with its own data and model, in place of your settings.")
    with st.container(horizontal=True):
        for example in EXAMPLES:
            state.button(example.title, example.folder, partial(_use_example, example))


def _tickers() -> None:
    today = datetime.date.today()
    kept: dict[str, Any] = {"persist_state": "session"}
    with st.form("tickers", border=False):
        symbols = st.text_area(
            "Yahoo symbols", placeholder="AAPL MSFT KO VOD.L", height=68, key="symbols", **kept
        )
        first, last, index, base = st.columns(4)
        days: dict[str, Any] = {
            "min_value": "1962-01-01",
            "max_value": today,
            "format": "YYYY-MM-DD",
            **kept,
        }
        start = first.date_input(
            "From",
            today - datetime.timedelta(round(365.25 * DEFAULT_YEARS)),
            key="fetch from",
            **days,
        )
        end = last.date_input("To", today, key="fetch to", **days)
        market = index.text_input("Market index, for beta", "^GSPC", key="fetch market", **kept)
        currency = base.selectbox(
            "Currency",
            CURRENCIES,
            None,
            placeholder="The first ticker's",
            accept_new_options=True,
            key="fetch currency",
            **kept,
        )
        asked = st.form_submit_button(
            "Fetch prices", type="primary", icon=":material/cloud_download:"
        )
    if asked:
        with work.progress("Fetching") as report:
            state.attempt(
                "tickers",
                lambda: _use(fetch_dataset(symbols or "", start, end, market, currency, report)),
            )
        st.rerun()
    state.complaint("tickers")
