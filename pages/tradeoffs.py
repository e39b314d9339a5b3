"""What does more of this cost?"""

from collections.abc import Callable
from functools import partial

import streamlit as st

from fuzzyport_core.analysis.tradeoffs.scenarios import has_probabilities
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.ui.common import state, widgets
from fuzzyport_core.ui.common.headline import headline
from fuzzyport_core.ui.tradeoffs import front_view
from fuzzyport_core.ui.tradeoffs.explanation_view import explanation
from fuzzyport_core.ui.tradeoffs.map_view import map_view, mappable
from fuzzyport_core.ui.tradeoffs.mathematics_view import mathematics_view
from fuzzyport_core.ui.tradeoffs.papers_view import papers_view
from fuzzyport_core.ui.tradeoffs.payoff_view import payoff_view
from fuzzyport_core.ui.tradeoffs.scenario_view import scenario_view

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
if len(mappable(state.setup().problem)) > 1:
    views["Map of two settings"] = partial(map_view, solution)
if has_probabilities(state.setup().problem):
    views["Probability scenarios"] = partial(scenario_view, solution)
views["The five papers"] = papers_view
views["Mathematics"] = partial(mathematics_view, solution)
widgets.lazy_tabs("trade-off view", views)
