"""Choosing assets, dates and frequency, and what the data has to report."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core._text import listed
from fuzzyport_core.analysis.portfolio.verdict import extent
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.market.align import FEW_ENOUGH_TO_LEAVE, short_histories
from fuzzyport_core.market.currencies.conversion import (
    NEVER_CONVERTED,
    investors_currency,
    own_currencies,
)
from fuzzyport_core.market.currencies.rates import ecb_rates
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.notes import Note, measures
from fuzzyport_core.session.edits import data
from fuzzyport_core.session.reporting.notes import about_the_data
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.frequency import ask_for_frequency
from fuzzyport_core.ui.data.backfill_controls import backfill_controls

FREQUENCIES = {"": "As loaded", "weekly": "Weekly", "monthly": "Monthly"}
_AN_INDEX = re.compile(
    r"(?i)\^\w+|(.* )?(index|indice|indeks|market|markt|mkt|benchmark)|s&?p ?500|spx"
)


def in_use() -> None:
    setup = state.setup()
    universe = setup.universe
    st.header(text.plain(setup.dataset.title), anchor=False)
    st.markdown(text.plain(extent(universe)))
    # The investor's own sources are listed above, each with how it was read.
    if (base := setup.sources.base) and setup.dataset.example:
        st.caption(text.plain(" ".join(base.provenance[:4])))
    from_goals = setup.outcome.facts if isinstance(setup.outcome, Solution) else ()
    short = [n for n in from_goals if n.is_a(measures.short_window, measures.thin_tail)]
    if notes := [*about_the_data(setup), *short]:
        st.info(text.bullets(notes))
    ask_for_frequency()
    if offers := list(_offers(notes)):
        with st.container(horizontal=True):
            for label, name, value in offers:
                state.button(text.plain(label), label, partial(_select, name, value), "selection")
    backfill_controls()


def _offers(notes: list[Note]) -> Iterator[tuple[str, str, Any]]:
    """What one click would settle: its label, and the choice with its new value."""
    dataset, chosen = state.setup().dataset, state.setup().selection
    if (history := dataset.chosen_history(chosen)) is None:
        return
    for short in short_histories(history.dropna(how="all")):
        if short.note in notes and len(short.assets) <= FEW_ENOUGH_TO_LEAVE:
            yield f"Leave out {listed(short.assets)}", "left_out", [*chosen.left_out, *short.assets]
    if dataset.market is None and chosen.market is None and history.shape[1] > 2:
        for name in [name for name in history.columns if _AN_INDEX.fullmatch(name)][:2]:
            yield f"Use {name} as the market, not as an asset", "market", name


def selection_controls() -> None:
    dataset, chosen = state.setup().dataset, state.setup().selection
    same: dict[str, Any] = {"complain_as": "selection"}
    assets, first, last, frequency = st.columns([2, 1, 1, 1])
    with assets:
        options = {"options": list(dataset.names), "placeholder": "None: all are used", **same}
        state.control(
            st.multiselect,
            "Assets to leave out",
            f"left out {hash(tuple(dataset.names))}",
            list(chosen.left_out),
            partial(_select, "left_out"),
            **options,
        )
    if dataset.dated and dataset.history is not None:
        days = [day.date() for day in dataset.history.index[[0, -1]]]
        for column, name, label, default in (
            (first, "start", "First date", days[0]),
            (last, "end", "Last date", days[1]),
        ):
            with column:
                shown = min(max(getattr(chosen, name) or default, days[0]), days[1])
                options = {
                    "min_value": days[0],
                    "max_value": days[1],
                    "format": "YYYY-MM-DD",
                    **same,
                }
                state.control(
                    st.date_input, label, f"{name} {days}", shown, partial(_select, name), **options
                )
        with frequency:
            widgets.choice(
                "Frequency",
                "resample",
                chosen.resample or "",
                FREQUENCIES,
                partial(_pick, "resample"),
                **same,
            )
    _currency()
    market, cash, periods = st.columns([2, 1.5, 1.5])
    with cash:
        label, change = "Cash, at a risk-free rate (% a year)", _set_cash
        widgets.number(
            label,
            "cash",
            chosen.risk_free_rate,
            change,
            PERCENT,
            placeholder="No cash",
            **same,
        )
    if dataset.history is not None:
        with market:
            loaded = "None" if dataset.market is None else str(dataset.market.name)
            labels = {"": loaded} | {name: name for name in dataset.names}
            widgets.choice(
                "Market index, for beta",
                "market",
                chosen.market or "",
                labels,
                partial(_pick, "market"),
                **same,
            )
        with periods:
            automatic = f"{state.setup().universe.periods_per_year:g}"
            change = partial(_select, "periods_per_year")
            widgets.number(
                "Periods a year",
                "periods",
                chosen.periods_per_year,
                change,
                placeholder=automatic,
                **same,
            )


def _currency() -> None:
    """An account says the investor's currency, so only those without one choose it here."""
    setup = state.setup()
    dataset, chosen = setup.dataset, setup.selection
    if (investors_currency(dataset, chosen) and not chosen.currency) or not dataset.dated:
        return
    if dataset.example in NEVER_CONVERTED or not any(own_currencies(dataset, chosen)[0].values()):
        return
    own = () if dataset.rates is None else "/".join(dataset.rates.columns).split("/")
    codes = {*ecb_rates().iloc[-1].dropna().index, *own, *filter(None, [chosen.currency])}
    labels = {"": "As loaded"} | {code: code for code in sorted(codes)}
    widgets.choice(
        "Convert the history to",
        "currency",
        chosen.currency or "",
        labels,
        partial(_pick, "currency"),
        complain_as="selection",
        width=240,
    )


def _select(name: str, value: Any) -> None:
    state.say(data.selecting(state.setup(), **{name: value}))


def _set_cash(rate: float | None) -> None:
    state.say(data.with_cash_rate(state.setup(), rate))


def _pick(name: str, value: str) -> None:
    _select(name, value or None)
