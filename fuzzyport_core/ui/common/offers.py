"""Taking a portfolio that is on show: a point of the front, a row of a table or a map's cell."""

from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from fuzzyport_core.model.problem import Problem
from fuzzyport_core.session.edits.goals import pinning
from fuzzyport_core.session.edits.problems import taking
from fuzzyport_core.session.reporting.consequences import loosened_limits
from fuzzyport_core.session.state.rounds import changes
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.ui.common import state, text, widgets

_WAITING = "offer that waits"


def take(problem: Problem, weights: pd.Series, keep_levels: bool = False) -> None:
    """One that would loosen a limit of the investor's waits for `confirmation`.

    With `keep_levels`, the levels are today's, and are pinned as the switch would pin them.
    """
    before = state.setup()
    base = pinning(before, True) if keep_levels else before
    after = taking(base, problem, weights).answered_at_once()
    if loosened := loosened_limits(before, after.solution):
        st.session_state[_WAITING] = before, after, loosened
    else:
        _adopt(after)


def confirmation(key: str) -> None:
    before, after, loosened = st.session_state.get(_WAITING, (None, None, ()))
    with st.container():
        if before is state.setup():
            st.warning(text.bullets(loosened), icon=":material/warning:")
            with st.container(horizontal=True):
                state.button("Take it all the same", "loosen", partial(_adopt, after), key)
                state.button("Keep my limits", "do not loosen", _forget, key, type="primary")
        state.complaint(key)


def clickable(
    figure: go.Figure,
    key: str,
    about: str,
    choices: Sequence[str],
    pick: Callable[[int], None],
    noun: str = "point",
) -> None:
    """A chart whose markers have their position in `choices`, which a keyboard can reach too."""

    def picked(place: int | None) -> None:
        if place is not None:
            pick(place)

    def clicked() -> None:
        points = st.session_state[key]["selection"]["points"]
        picked(next((point["customdata"] for point in points if "customdata" in point), None))

    confirmation(key)
    # Only another figure drops the selection, and a point that stays selected reports no click.
    figure.layout.uirevision = st.session_state.get("offers declined", 0)
    select = partial(state.attempt, key, clicked)
    widgets.chart(figure, key, about, on_select=select, selection_mode="points")
    widgets.choice(
        f"Click a {noun} to make it your portfolio, or choose it here",
        f"{key} point",
        None,
        dict(enumerate(choices)),
        picked,
        index=None,
        placeholder=f"Choose a {noun}",
    )


def _forget() -> None:
    st.session_state.pop(_WAITING, None)
    st.session_state["offers declined"] = st.session_state.get("offers declined", 0) + 1


def _adopt(after: Setup) -> None:
    before = state.setup()
    st.session_state.pop(_WAITING, None)
    state.adopt(after)
    pinned = ["The levels are now pinned."] if after.pinned and not before.pinned else []
    if told := [*pinned, *(f"{each}." for each in changes(before, after))]:
        # A line on the page would move the chart from under the pointer.
        st.toast(text.plain(" ".join([*told, "Undo takes it back."])), duration=6)
