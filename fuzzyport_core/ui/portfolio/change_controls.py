"""How much to change: from the least that is good enough to the best at any cost."""

import streamlit as st

from fuzzyport_core._text import sentence
from fuzzyport_core.analysis.portfolio.verdict import show_margin
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.edits import goals
from fuzzyport_core.session.reporting.more_change import more_change
from fuzzyport_core.ui.common import state, text, work

MARGINS = (0.2, 0.1, 0.05, 0.02, 0.01, 0.0)
#: Stands for no `good_enough`, since a slider has no place for None.
AT_ANY_COST = -1.0


def change_control() -> None:
    setup = state.setup()
    if not (isinstance(setup.outcome, Solution) and setup.outcome.change):
        return
    margin = setup.problem.method.good_enough
    place = AT_ANY_COST if margin is None else margin
    places = sorted({*MARGINS, AT_ANY_COST, place}, reverse=True)
    with st.container(key="change"):
        control, words = st.columns(2, gap="medium", vertical_alignment="center")
    with control:
        state.control(
            st.select_slider,
            "Good enough",
            f"good enough {places}",
            place,
            lambda new: state.adopt(goals.with_method(state.setup(), good_enough=_margin(new))),
            options=places,
            format_func=lambda each: sentence(show_margin(_margin(each))),
            help="FuzzyPort takes the cheapest change that scores this near to the best. To the "
            "left it sells less, and to the right it comes closer to your hopes.",
        )
    words.caption(text.plain(more_change(setup, with_cost=work.is_quick())))


def _margin(place: float) -> float | None:
    return None if place == AT_ANY_COST else place
