"""Would it have worked?"""

from collections.abc import Callable
from functools import partial

import streamlit as st

from fuzzyport_core.market.estimated import is_made_up
from fuzzyport_core.ui.common import links, state, widgets
from fuzzyport_core.ui.common.frequency import ask_for_frequency
from fuzzyport_core.ui.evidence.backtest_view import backtest_view
from fuzzyport_core.ui.evidence.evidence_views import holdout_view, stability_view
from fuzzyport_core.ui.evidence.promise_view import promise_view

FEWEST_ROWS = 6

widgets.solution_or_stop()
returns = state.setup().universe.returns
if returns is None or len(returns) < FEWEST_ROWS:
    st.info(f"Evidence needs at least {FEWEST_ROWS} periods of history. Add them on the Data page.")
elif is_made_up(state.setup().universe):
    st.info(
        "Evidence needs real prices, and some of these are estimated. On the Data page, add the "
        "missing prices or switch the estimates off."
    )
elif not ask_for_frequency():
    years = len(returns) // max(round(state.setup().universe.periods_per_year), 1)
    views: dict[str, Callable[[], None]] = {
        "Backtest": partial(backtest_view, returns),
        **({"Did the promises hold?": partial(promise_view, returns)} if years >= 2 else {}),
        "Hold-out check": partial(holdout_view, returns),
        "Stability": stability_view,
    }
    if state.setup().pinned:
        st.info(
            "Pinned levels come from the whole history, so these tests leave them out. They test "
            "the levels that you typed and the automatic ones, which give another portfolio."
        )
    widgets.lazy_tabs("evidence view", views)
    links.data_line(state.setup())
