"""Fetching from Yahoo, with a bar and a Stop button."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from fuzzyport_core._text import listed
from fuzzyport_core._types import Progress
from fuzzyport_core.session.edits import data
from fuzzyport_core.session.edits.fetching import beside_the_files, to_fetch, with_fetched
from fuzzyport_core.sources.sources import Tickers
from fuzzyport_core.sources.yahoo import fetch_dataset
from fuzzyport_core.ui.common import state, text, work


def button(
    label: str, key: str, action: Callable[[Progress], object], complain_as: str, **options: Any
) -> None:
    """The action runs in the page and not in a callback, where it could not be stopped."""
    pressed = st.button(label, key=key, icon=":material/cloud_download:", **options)
    if pressed:
        with work.progress("Fetching") as report:
            state.attempt(complain_as, lambda: action(report))
        st.rerun()


def fetch(asked: Tickers, progress: Progress) -> None:
    fetched = fetch_dataset(**dict(asked), progress=progress, account=state.setup().dataset.account)
    sources = beside_the_files(state.setup().sources, asked, fetched)
    state.say(data.on(state.setup(), sources))


def fetch_button(key: str = "fetch held") -> None:
    """One press for the histories that the lists lack. Where they lack none, it draws nothing."""
    if not (asked := to_fetch(state.setup())):
        return

    def fetch_held(progress: Progress) -> None:
        account = state.setup().dataset.account
        fetched = fetch_dataset(**dict(asked), progress=progress, account=account)
        state.say(with_fetched(state.setup(), asked, fetched))

    with st.container():
        sent = f"Asks Yahoo for {listed(asked.symbols, 12)}. Your amounts are not sent."
        button("Fetch real prices", key, fetch_held, key, help=text.plain(sent))
        state.complaint(key)
