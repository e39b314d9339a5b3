"""The pay-off table, whose rows can be adopted."""

from functools import partial

import pandas as pd
import streamlit as st

from fuzzyport_core._text import lowered
from fuzzyport_core.analysis.tradeoffs.comparison import goal_labels
from fuzzyport_core.analysis.tradeoffs.payoff import payoff
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.ui.common import offers, state, text, work
from fuzzyport_core.ui.common.tables import indexed_table
from fuzzyport_core.ui.tradeoffs.front_view import steer


def payoff_view(solution: Solution) -> None:
    setup, names = state.setup(), goal_labels(solution)
    st.header("Each goal at its best (pay-off table)", anchor=False)
    found = work.result(
        "Finding each goal's best",
        setup,
        lambda _: payoff(setup.universe, setup.problem),
        "Find each goal's best",
        at_once=not setup.chooses_holdings,
    )
    if not found:
        return
    rows, portfolios, proven = found
    figures = {f"Best for {lowered(name)}": row for name, row in zip(names, rows, strict=True)}
    figures["Your portfolio"] = tuple(result.value for result in solution.goals)
    units = [result.unit for result in solution.goals]
    shown = [
        [unit.show(value, setup.universe.period) for unit, value in zip(units, row, strict=True)]
        for row in figures.values()
    ]
    indexed_table(pd.DataFrame(shown, list(figures), names), "The pay-off table")
    with st.container(horizontal=True):
        for name, row, weights in zip(names, rows, portfolios, strict=True):
            label = text.plain(f"Adopt the best for {lowered(name)}")
            state.button(label, f"adopt {name}", partial(steer, row, weights), "payoff")
    offers.confirmation("payoff")
    caption = "Each row is one portfolio within your constraints."
    if solution.payoff:
        caption += " Automatic levels run from a column's worst to its best."
    if not proven:
        caption += " A row is the best found, and not proven."
    st.caption(caption)
