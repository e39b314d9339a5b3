"""Better, as it is, or may give: from a word on each goal to portfolios to choose from."""

from functools import partial

import streamlit as st

from fuzzyport_core.analysis.tradeoffs.comparison import goal_labels
from fuzzyport_core.analysis.tradeoffs.reconsidering import Verdict, reconsider
from fuzzyport_core.analysis.tradeoffs.steering import Suggestion
from fuzzyport_core.session.edits.problems import taking
from fuzzyport_core.session.reporting.consequences import loosened_limits
from fuzzyport_core.session.state.rounds import changes, movements
from fuzzyport_core.ui.common import state, text, widgets, work

_KEY = "not satisfied"
_VERDICTS: tuple[Verdict, ...] = ("better", "as it is", "may give")


def not_satisfied() -> None:
    widgets.popover("Not satisfied?", _KEY, _ask, type="primary")


def _ask() -> None:
    setup = state.setup()
    solution, names = setup.solution, goal_labels(setup.solution)
    weakest = min(range(len(names)), key=lambda k: round(solution.goals[k].satisfaction, 3))
    with st.container(width=560, gap="xsmall"):
        verdicts = []
        for k, name in enumerate(names):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"**{text.plain(name)}**", width="stretch")
                said = st.segmented_control(
                    text.plain(name),
                    _VERDICTS,
                    default=_VERDICTS[0 if k == weakest else 2],
                    required=True,
                    format_func=str.capitalize,
                    key=f"verdict {k} {names}",
                    label_visibility="collapsed",
                )
                verdicts.append(said)
        found = work.result(
            "Looking for portfolios",
            (setup, *verdicts),
            lambda _: reconsider(setup.universe, setup.problem, solution, verdicts),
            "Look for portfolios",
            at_once=True,
        )
        if found == []:
            st.info("No portfolio does that. Let another goal give, or loosen a constraint.")
        for index, each in enumerate(found or []):
            _offer(index, each)
        state.complaint(_KEY)


def _offer(index: int, offer: Suggestion) -> None:
    setup = state.setup()
    after = setup.holding(problem=offer.problem).solved_as(offer.solution)
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
        with st.container(gap=None):
            moved = ". ".join(movements(setup, after, most=3))
            st.markdown(f"**{text.plain(offer.text)}.** {text.plain(moved)}.")
            st.caption(text.plain(" · ".join(changes(setup, after))))
            for warning in loosened_limits(setup, offer.solution):
                st.markdown(f":material/warning: **{text.plain(warning)}**")
        label = text.named("Take it", f"offer {index + 1}")
        state.button(label, f"take {index}", partial(_take, offer), _KEY)


def _take(offer: Suggestion) -> None:
    state.adopt(taking(state.setup(), offer.problem, offer.solution.weights))
    st.session_state[_KEY] = False
