"""Selling lots at a loss, for the tax that it saves."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from fuzzyport_core._text import listed
from fuzzyport_core.analysis.orders.result import Orders
from fuzzyport_core.notes import for_page
from fuzzyport_core.ui.common import state, text


def offer_to_sell_losses(placed: Orders) -> None:
    if placed.harvest:
        assets = [*state.setup().problem.constraints.sell_losses, *placed.harvest.assets]
        _line(for_page(placed.harvest.offer(placed.currency)), "Sell those lots", assets)


def losses_being_sold() -> None:
    if assets := state.setup().problem.constraints.sell_losses:
        _line(f"The lots of {listed(assets)} that are at a loss are sold.", "Don't sell them", [])


def _line(words: str, label: str, assets: Sequence[str]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(text.plain(words), width="content")
        state.button(label, label, partial(_sell, assets), label)
    state.complaint(label)


def _sell(assets: Sequence[str]) -> None:
    rules = state.setup().answers.constraints.changed(sell_losses=list(dict.fromkeys(assets)))
    state.adopt(state.setup().saying(constraints=rules))
