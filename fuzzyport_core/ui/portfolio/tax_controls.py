"""The investor's tax rates, and the most tax that they will pay."""

import math
from typing import Any

import streamlit as st

from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.account.tax import LOT_LABELS, NOT_COUNTED
from fuzzyport_core.analysis.portfolio.tax_limits import most_tax, with_most_tax
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.ui.common import state, widgets


def tax_controls() -> None:
    tax_boxes()
    if tax := state.setup().problem.tax:
        widgets.choice(
            "Which lots are sold", "lots", tax.lots, LOT_LABELS, lambda lots: _change(lots=lots)
        )
    st.caption(NOT_COUNTED)


def tax_boxes() -> None:
    said = state.setup().answers
    most, unrated = most_tax(said.constraints), said.tax_rate is None
    rate: dict[str, Any] = {"min_value": 0, "max_value": 100, "complain_as": "tax"}
    long, short, bound = st.columns(3, vertical_alignment="bottom")
    with long:
        widgets.number(
            "Tax on gains (%)",
            "tax rate",
            said.tax_rate,
            lambda new: _change(tax_rate=new),
            PERCENT,
            placeholder="Not counted",
            help="On what was held for over a year, in a taxable account.",
            **rate,
        )
    with short:
        widgets.number(
            "If short-term (%)",
            "short rate",
            said.short_rate,
            lambda new: _change(short_rate=new),
            PERCENT,
            placeholder="The same",
            disabled=unrated,
            **rate,
        )
    with bound:
        widgets.number(
            "Most tax to pay",
            "most tax",
            None if math.isinf(most) else most,
            lambda new: _change(constraints=with_most_tax(state.setup().answers.constraints, new)),
            kind="sum",
            min_value=0,
            max_value=MOST_MONEY,
            placeholder="No limit",
            disabled=unrated,
            complain_as="tax",
        )
    state.complaint("tax")


def _change(**changes: Any) -> None:
    state.adopt(state.setup().saying(**changes))
