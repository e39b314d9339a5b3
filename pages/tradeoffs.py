"""What does more of this cost?"""

from collections.abc import Callable
from functools import partial

import streamlit as st

from fuzzyport_core.analysis.tradeoffs.scenarios import has_probabilities
from fuzzyport_core.analysis.tradeoffs.sweep import settings
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.ui.common import state, widgets
from fuzzyport_core.ui.common.headline import headline
from fuzzyport_core.ui.tradeoffs import front_view
from fuzzyport_core.ui.tradeoffs.explanation_view import explanation
from fuzzyport_core.ui.tradeoffs.payoff_view import payoff_view
from fuzzyport_core.ui.tradeoffs.what_if_views import scenario_view, sweep_view

solution = widgets.solution_or_stop()
headline(Proposal.of(state.session()))
count = len(solution.goals)


def front_and_reasons() -> None:
    left, right = widgets.side_by_side("front", (3, 2))
    with right:
        explanation(solution)
    with left:
        if count > 1:
            front_view.front_of_two(solution)
        else:
            st.info("One goal has nothing to trade against. Add another on the Portfolio page.")


views: dict[str, Callable[[], None]] = {"Front of two goals": front_and_reasons}
if count > 1:
    views["Pay-off table"] = partial(payoff_view, solution)
if count > 2:
    views["All goals at once"] = partial(front_view.all_goals, solution)
if count > 1 or len(settings(state.setup().problem)) > 1:
    views["Sweep a setting"] = partial(sweep_view, solution)
if has_probabilities(state.setup().problem):
    views["Probability scenarios"] = partial(scenario_view, solution)
widgets.lazy_tabs("trade-off view", views)
