"""Looking at the history: growth, statistics and correlations."""

import pandas as pd
import streamlit as st

from fuzzyport_core.charts.assets import correlation_chart, growth_chart
from fuzzyport_core.market import statistics
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.ui.common import state, widgets
from fuzzyport_core.ui.common.tables import percent_table

MOST_PLOTTED = 30


def growth(returns: pd.DataFrame) -> None:
    plot = growth_chart(_plotted(returns), state.setup().colours)
    widgets.chart(plot, "growth", "The growth of 100 invested in each asset")


def summary(returns: pd.DataFrame) -> None:
    table = statistics.summary(returns, state.setup().universe.periods_per_year)
    table = table.rename(columns=statistics.FIGURE_LABELS).rename_axis("Asset")
    percent_table(
        table, "Each asset's statistics", height="content" if len(table) <= MOST_PLOTTED else 600
    )


def correlations(returns: pd.DataFrame) -> None:
    moving = returns.loc[:, returns.max() > returns.min()]
    widgets.chart(correlation_chart(_plotted(moving)), "correlations", "Correlations of returns")


def _plotted(returns: pd.DataFrame) -> pd.DataFrame:
    """All of a few assets, or a choice among many that starts with the largest holdings."""
    if returns.shape[1] <= MOST_PLOTTED:
        return returns
    outcome, names = state.setup().outcome, returns.columns
    ranked = (
        outcome.weights[names].nlargest(12).index if isinstance(outcome, Solution) else names[:12]
    )
    return returns[st.multiselect("Assets shown", names, list(ranked), max_selections=MOST_PLOTTED)]
