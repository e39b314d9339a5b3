"""The kept rounds as a strip of chips, and the portfolios between two of them."""

import streamlit as st

from fuzzyport_core.analysis.tradeoffs.reconsidering import blend, can_blend
from fuzzyport_core.session.edits.problems import taking
from fuzzyport_core.session.state.rounds import Round
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.keeping import restore

MOST_CHIPS = 8


def round_strip() -> None:
    rounds, setup = state.session().rounds[-MOST_CHIPS:], state.setup()
    if not rounds:
        return
    names = [each.name for each in rounds]
    current = [each.name for each in rounds if each.setup.answers_as(setup)]
    picked = st.session_state.get("picked round")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        state.control(
            st.pills,
            "Kept rounds",
            f"chips {hash(tuple(names))}",
            picked if picked in current else next(reversed(current), None),
            _pick,
            "keep",
            options=names,
            format_func=text.plain,
            label_visibility="collapsed",
        )
        if len(_blendable()) > 1:
            widgets.popover("Blend two", "blend", _blending, type="tertiary")


def _pick(name: str | None) -> None:
    if name is not None:
        st.session_state["picked round"] = name
        restore(name)


def _blendable() -> dict[str, Round]:
    setup = state.setup()
    return {
        each.name: each
        for each in state.session().rounds
        if each.setup.dataset is setup.dataset
        and can_blend(each.problem, setup.problem)
        and (each.setup.plan == setup.plan or not setup.rests_on_the_plan)
    }


def _blending() -> None:
    rounds = _blendable()
    names = list(rounds)
    with st.container(width=380):
        left, right = st.columns(2)
        first = rounds[left.selectbox("From", names, len(names) - 2, key=f"blend from {names}")]
        second = rounds[right.selectbox("To", names, len(names) - 1, key=f"blend to {names}")]
        key, ends = (
            f"blend {first.name} {second.name}",
            [(r.problem, r.solution) for r in (first, second)],
        )

        def move(share: float) -> None:
            state.adopt(taking(state.setup(), blend(ends[0], ends[1], share)))
            st.session_state[f"{key} at"] = share

        at = 0.0 if first.setup.asks_as(state.setup()) else st.session_state.get(f"{key} at", 1.0)
        at = 1.0 if second.setup.asks_as(state.setup()) else at
        widgets.percent_slider("Share of the way", key, at, move, step=5.0)
