"""The proof behind the answer on the page: starting it, stopping it, and what it found."""

import streamlit as st

from fuzzyport_core.analysis.portfolio.verdict import score_label
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.state.proving import Proof, awaits_proof, same_levels
from fuzzyport_core.session.state.rounds import movements
from fuzzyport_core.ui.common import state, text

LOOK_SECONDS = 0.5


def follow_proof() -> None:
    """Before a page is drawn: one proof at a time, and only of what is shown."""
    setup, proof = state.setup(), _current()
    if proof and proof.setup is not setup:
        proof.cancel()
        proof = None
    if proof and not proof.running and "offer" not in st.session_state:
        st.session_state["offer"] = proof.conclude()
    if proof is None:
        st.session_state.pop("offer", None)
        st.session_state["proof"] = Proof(setup) if awaits_proof(setup) else None


def is_searching() -> bool:
    return _is_followed() and "offer" not in st.session_state


def search_controls() -> None:
    """Within the badge, so that a search that starts or ends moves nothing on the page."""
    if is_searching():
        st.caption("The search goes on, and you can keep working.")
        state.button("Stop the search", "stop proof", _stop, icon=":material/stop:")
    elif _is_followed() and not st.session_state["offer"]:
        st.caption("The search ended early.")
        state.button("Search again", "again", lambda: st.session_state.pop("proof"))


def better_portfolio() -> None:
    """What the search found, if that differs from what is shown."""
    with st.container():
        if _is_followed() and (found := st.session_state.get("offer")):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.info(text.plain(_offer(found)), icon=":material/lightbulb:")
                state.button("Use it", "use proof", lambda: _use(found), type="primary")


def _is_followed() -> bool:
    setup, proof = state.setup(), _current()
    return bool(proof and proof.setup is setup and awaits_proof(setup))


def watch_proof() -> None:
    """After a page is drawn: look in on the proof until it ends."""
    if _current() and "offer" not in st.session_state:
        _look()


@st.fragment(run_every=LOOK_SECONDS)
def _look() -> None:
    if (proof := _current()) and not proof.running and "offer" not in st.session_state:
        st.rerun()


def _current() -> Proof | None:
    proof: Proof | None = st.session_state.get("proof")
    return proof


def _stop() -> None:
    if proof := _current():
        proof.cancel()
        st.session_state["offer"] = None


def _use(found: Solution) -> None:
    # A move that came with the click has made the offer stale.
    if (proof := _current()) and proof.setup is state.setup():
        state.adopt(proof.setup.solved_as(found))


def _offer(found: Solution) -> str:
    setup = state.setup()
    first, moved = setup.solution, movements(setup, setup.solved_as(found), most=3)
    if same_levels(first, found):
        lead = f"The search found a better portfolio. {score_label(setup.problem.method)}"
    else:
        lead = "The search found truer automatic levels, and the best portfolio for them. Score"
    return " · ".join([f"{lead} {first.score:.1%} → {found.score:.1%}", *moved])
