"""Where the limits cannot all be met: the way to a portfolio worth having, in one press."""

from functools import partial

import streamlit as st

from fuzzyport_core.notes import solver
from fuzzyport_core.session.edits import goals
from fuzzyport_core.session.reporting.notes import is_mostly_left_out, pins_at_fault
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.solving.questions.remedy import remedy_for
from fuzzyport_core.ui.common import state, text


def remedy(setup: Setup) -> None:
    missed = any(note.is_a(solver.limit_missed) for note in setup.solution.facts)
    if not missed or setup is not state.setup() or is_mostly_left_out(setup):
        return
    if pins_at_fault(setup):
        words: object = "Let the pins go, and the levels follow the settings again."
        label, edit = "Let the pins go", partial(goals.pinning, pinned=False)
    else:
        moves = setup.memo.get(
            "remedy", lambda: remedy_for(setup.universe, setup.problem, setup.solution)
        )
        words = solver.limits_to_relax(m.in_words(setup.problem.goals[m.goal]) for m in moves)
        # Levels that come from the plan are changed in money, on the guided start.
        of_plan = any(setup.derived.slots[move.goal].limit == "plan" for move in moves)
        label, edit = "" if of_plan else "Use these levels", partial(goals.relaxing, moves=moves)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.info(text.plain(words), icon=":material/lightbulb:")
        if label:
            state.button(label, "remedy", lambda: state.adopt(edit(state.setup())), "remedy")
    state.complaint("remedy")
