"""Choosing where the data comes from."""

import datetime
from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core._types import Progress
from fuzzyport_core.account.household import Household
from fuzzyport_core.market.dataset import Dataset
from fuzzyport_core.model.examples import EXAMPLES
from fuzzyport_core.sources import bundled
from fuzzyport_core.sources.sources import Tickers
from fuzzyport_core.sources.yahoo import DEFAULT_YEARS, symbols_in, tickers_of
from fuzzyport_core.sources.yahoo.broad_funds import MARKET
from fuzzyport_core.sources.yahoo.fetcher import as_ticker
from fuzzyport_core.sources.yahoo.search import search
from fuzzyport_core.ui.common import fetching, state, text, widgets, work
from fuzzyport_core.ui.common.examples import own_data, paper_button
from fuzzyport_core.ui.data.file_source import file_source
from fuzzyport_core.ui.data.source_list import use_sources

CURRENCIES = ["USD", "EUR", "GBP", "CHF", "JPY", "CAD", "AUD", "INR", "SEK", "NOK", "DKK", "PLN"]


def data_sources() -> None:
    views = {"Your files": file_source, "Tickers": _tickers, "Examples": _bundled}
    widgets.lazy_tabs("source", views)


def _use_data(dataset: Dataset) -> None:
    use_sources(state.setup().sources.on_example(dataset))


def _bundled() -> None:
    with st.container(horizontal=True):
        for dataset in (bundled.sample(), bundled.asset_classes()):
            widgets.removing_button(
                dataset.title, partial(_use_data, dataset), own_data(), "example"
            )
    st.caption("Each paper's example opens with its own data and model, in place of your settings.")
    with st.container(horizontal=True):
        for example in EXAMPLES:
            paper_button(example.title, example)
    state.complaint("example")


def _search(symbols_key: str) -> None:
    """Each match is a button that adds its symbol to the list."""

    def add(symbol: str) -> None:
        symbols = symbols_in([st.session_state[symbols_key] or "", symbol])
        st.session_state.update({symbols_key: " ".join(symbols), "find": ""})

    name = st.text_input("Find a symbol by name", key="find", placeholder="Apple", width=420)
    if not (name := name.strip()):
        return
    matches = work.result(
        "Searching", name, lambda _: search(as_ticker(name.upper())), "Search", True
    )
    if matches == []:
        st.caption("Yahoo finds nothing of that name. Try another spelling, or type the symbol.")
    with st.container(horizontal=True):
        for each in {match.symbol: match for match in matches or []}.values():
            label = " · ".join(filter(None, [each.symbol, each.name, each.exchange]))
            st.button(
                text.plain(label),
                f"add {each.symbol}",
                on_click=add,
                args=(each.symbol,),
                icon=":material/add:",
            )


def _tickers() -> None:
    today = datetime.date.today()
    kept: dict[str, Any] = {"persist_state": "session"}
    setup = state.setup()
    account = setup.dataset.account or Household()
    before = setup.sources.tickers or Tickers(
        symbols=tickers_of(account), market=MARKET, currency=account.currency
    )
    key = f"symbols {hash(before)}"
    st.session_state.setdefault(key, " ".join(before.symbols))
    with st.container():
        _search(key)
    with st.container():
        symbols = st.text_area(
            "Yahoo symbols",
            placeholder="AAPL MSFT KO VOD.L",
            height=68,
            key=key,
            **kept,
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
            before.start or today - datetime.timedelta(round(365.25 * DEFAULT_YEARS)),
            key="fetch from",
            **days,
        )
        end = last.date_input("To", today, key="fetch to", **days)
        market = index.text_input(
            "Market index, for beta", before.market or "", key="fetch market", **kept
        )
        currency = base.selectbox(
            "Currency",
            currencies := list(dict.fromkeys(filter(None, [*CURRENCIES, before.currency]))),
            currencies.index(before.currency) if before.currency else None,
            placeholder="The first ticker's",
            accept_new_options=True,
            key=f"fetch currency {before.currency}",
            **kept,
        )

    def fetch(progress: Progress) -> None:
        asked = Tickers(
            symbols=symbols_in(symbols or ""),
            start=start,
            end=end,
            market=market or None,
            currency=currency,
        )
        fetching.fetch(asked, progress)

    fetching.button("Fetch prices", "fetch tickers", fetch, "tickers", type="primary")
    state.complaint("tickers")
