"""Kazemi's scenarios."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from fuzzyport_core.analysis.tradeoffs import comparison
from fuzzyport_core.analysis.tradeoffs.scenarios import PAPERS_SCENARIOS, scenarios
from fuzzyport_core.charts.comparisons import allocation_bars
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.ui.common import state, widgets, work
from fuzzyport_core.ui.common.editors import FigureColumn, editor
from fuzzyport_core.ui.common.figures import FigureFormat
from fuzzyport_core.ui.common.tables import indexed_table


def scenario_view(solution: Solution) -> None:
    setup = state.setup()
    st.caption(
        "How sure do you want to be? Each pair is solved at your present levels. The last column "
        "is the plain model, which has levels of its own, so its score does not compare."
    )
    pairs = _pairs()
    run = partial(scenarios, setup.universe, setup.problem, pairs)
    quick = not setup.chooses_holdings
    solved = work.result(
        "Solving scenarios",
        (setup, pairs),
        lambda report: run(progress=report),
        "Solve the scenarios",
        quick,
    )
    if solved:
        columns = {name: (setup.universe, each) for name, each in solved.items()}
        indexed_table(comparison.side_by_side(columns), "The scenarios side by side")
        widgets.chart(
            allocation_bars(comparison.weights_of(solved), setup.colours),
            "scenarios",
            "Each scenario's allocation",
        )


def _pairs() -> tuple[tuple[float, float], ...]:
    session, columns = state.session(), ["Probability for beta", "Probability for return"]
    pairs = session.scenarios or PAPERS_SCENARIOS
    # A spare row to type a new pair into. Clearing a row's cell removes the pair.
    table = 100 * pd.DataFrame(pairs, columns=columns).reindex(range(len(pairs) + 1))

    def change(cells: list[tuple[Any, str, Any]]) -> None:
        edited = table.copy()
        for row, column, value in cells:
            if row == len(pairs):
                edited.loc[row] = edited.loc[row].fillna(50.0)
            edited.loc[row, column] = value
        session.scenarios = tuple(
            (round(b / 100, 6), round(r / 100, 6)) for b, r in edited.dropna().to_numpy().tolist()
        )

    figures = {
        name: FigureColumn(f"{name} (%)", FigureFormat("percent", 1, 99)) for name in columns
    }
    editor(table, f"pairs {len(pairs)}", change, figures, hide_index=True, width=440)
    st.caption("Type in the last row to add a pair. Clear a cell to remove one.")
    return pairs
