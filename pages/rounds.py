"""Which attempt was best?"""

import streamlit as st

from fuzzyport_core.analysis import comparison
from fuzzyport_core.charts.comparisons import allocation_bars, satisfaction_bars
from fuzzyport_core.session.rounds import comparability
from fuzzyport_core.session.session import Session
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.keeping import keep_round
from fuzzyport_core.ui.rounds.round_list import round_list

#: A session holds its data as text, so it may be larger than any one data file.
MOST_SESSION_MB = 500
session = state.session()


def open_session(key: str) -> None:
    st.session_state["session uploader"] += 1
    if upload := st.session_state[key]:
        vars(session).update(vars(Session.from_json(upload.getvalue())))
        st.session_state["open session"] = False
        st.toast("The session is open.")


def compare() -> None:
    names = [kept.name for kept in session.rounds]
    st.subheader("Compare", anchor=False)
    chosen = st.multiselect(
        "Rounds to compare", names, names[-6:], key=f"compare {names}", persist_state="session"
    )
    rounds = [kept for kept in session.rounds if kept.name in chosen]
    if not rounds:
        return
    if remarks := comparability(rounds):
        st.info(text.bullets(remarks))
    widgets.text_table(
        comparison.side_by_side({r.name: (r.setup.universe, r.solution) for r in rounds})
    )
    st.caption("Satisfaction with a goal is in brackets.")
    solutions = {kept.name: kept.solution for kept in rounds}
    left, right = widgets.side_by_side("rounds", (2, 3))
    with left:
        widgets.chart(satisfaction_bars(solutions), "satisfactions", "Satisfaction by round")
    with right:
        bars = allocation_bars(comparison.weights_of(solutions), session.setup.colours)
        widgets.chart(bars, "allocations", "The allocation by round")


with st.container(horizontal=True):
    keep_round("rounds")
    widgets.download("Save the session", session.to_json, "fuzzyport-session.json")
    with st.popover(
        "Open a session", icon=":material/folder_open:", key="open session", on_change="rerun"
    ):
        uploader = f"session file {st.session_state.setdefault('session uploader', 0)}"
        st.file_uploader(
            "It takes the place of this session's data, settings and rounds.",
            type="json",
            key=uploader,
            max_upload_size=MOST_SESSION_MB,
            on_change=state.attempt,
            args=("open", lambda: open_session(uploader)),
        )
        state.complaint("open")
state.complaint("keep")

if session.rounds:
    round_list()
    compare()
else:
    st.info(
        "No rounds yet. Keep one whenever a portfolio is worth coming back to, then adjust the "
        "levels, the weights, δ, ρ or τ and keep another. You can compare them all here."
    )
