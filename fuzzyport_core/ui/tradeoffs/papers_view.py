"""The five papers' models side by side."""

import pandas as pd
import streamlit as st

from fuzzyport_core._text import lowered, satisfied
from fuzzyport_core.analysis.portfolio.verdict import STATUS_LABELS
from fuzzyport_core.analysis.tradeoffs import comparison
from fuzzyport_core.analysis.tradeoffs.papers import every_paper
from fuzzyport_core.charts.comparisons import allocation_bars
from fuzzyport_core.forecast.choice import FORECAST_LABELS
from fuzzyport_core.market.today import risky
from fuzzyport_core.model.presets import PRESETS
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.notes import for_page
from fuzzyport_core.session.answers.data import paper_of
from fuzzyport_core.session.reporting.tables import goal_table
from fuzzyport_core.ui.common import state, text, widgets, work
from fuzzyport_core.ui.common.tables import indexed_table, percent_table, table

#: With more assets, the searches for skewness take long enough to be asked for.
MOST_UNASKED = 50


def papers_view() -> None:
    setup = state.setup()
    universe, problem = setup.universe, setup.problem
    st.caption(
        text.plain(
            "Each model has its own goals, method and automatic levels, so the scores do not "
            "compare. All have your data, your constraints and your forecast "
            f"({lowered(FORECAST_LABELS[problem.forecast.name])})."
        )
    )
    found = work.result(
        "Solving the models",
        (setup.dataset, setup.selection, problem.constraints, problem.forecast, problem.tax),
        lambda report: every_paper(universe, problem, paper_of(setup.dataset), report),
        "Solve all the models",
        len(universe.names) <= MOST_UNASKED,
    )
    if found is None:
        return
    solved = {PRESETS[k].label: each for k, each in found.items() if isinstance(each, Solution)}
    if solved:
        rows = {
            label: comparison.yardsticks(universe, each)
            | {"Own score": satisfied(each.score), "Standing": STATUS_LABELS[each.status]}
            for label, each in solved.items()
        }
        indexed_table(pd.DataFrame(rows).T, "The models side by side")
    remarks = []
    for name, each in found.items():
        model = PRESETS[name]
        if not isinstance(each, Solution):
            remarks.append(f"{model.label} has no portfolio here. {for_page(each)}")
        elif len(each.goals) < len(model.goals):
            remarks.append(f"{model.label} lacks its dividend goal, since the data has none.")
    if risky(universe).all() and any(
        PRESETS[k].wants_cash for k in found if PRESETS[k].label in solved
    ):
        remarks.append(
            "Jana's paper also has cash. Add it on the Data page, and every model gets it."
        )
    st.markdown(text.bullets(remarks))
    if solved:
        weights = comparison.weights_of(solved)
        widgets.chart(allocation_bars(weights, setup.colours), "papers", "Each model's allocation")
        held = weights.loc[:, weights.max() > 0].T.rename_axis("Asset")
        widgets.fold("Each model's weights", lambda: percent_table(held, "Each model's weights"))
        widgets.fold("Each model's goals", lambda: _goals(solved))


def _goals(solved: dict[str, Solution]) -> None:
    period = state.setup().universe.period
    each = {label: goal_table(solution, period) for label, solution in solved.items()}
    table(pd.concat(each, names=["Model"]).reset_index(level=0), "Each model's goals")
