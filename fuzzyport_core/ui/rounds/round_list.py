"""Keeping rounds, and the list of those kept."""

from functools import partial

import pandas as pd
import streamlit as st

from fuzzyport_core._text import satisfied
from fuzzyport_core.analysis.portfolio.verdict import score_label
from fuzzyport_core.analysis.tradeoffs import comparison
from fuzzyport_core.charts.comparisons import allocation_bars, satisfaction_bars
from fuzzyport_core.session.answers.answers import MODEL_LABELS
from fuzzyport_core.session.reporting.glance import money_left_out
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.session.state.rounds import Round, changes, comparability, settings_table
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.keeping import naming, restore
from fuzzyport_core.ui.common.tables import indexed_table


def round_list() -> None:
    rounds = state.session().rounds
    for earlier, kept in zip((None, *rounds), rounds, strict=False):
        with st.container(border=True, gap="xxsmall"):
            _card(kept, earlier)


def _card(kept: Round, earlier: Round | None) -> None:
    session, key = state.session(), f"round {kept.name}"
    accepted = session.accepted == kept.name
    badges = ":green-badge[Accepted] " if accepted else ""
    if _is_current(kept):
        badges += ":gray-badge[Current]"
    score = f"{score_label(kept.problem.method)} {satisfied(kept.solution.score)}"
    if left_out := money_left_out(Proposal.as_it_was(kept.setup)):
        score = text.plain(left_out.finding)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{text.plain(kept.name)}** · {score} {badges}", width="stretch")
        state.button(
            text.named("Restore", kept.name), f"{key} restore", partial(restore, kept.name), key
        )
        accept = partial(session.accept, None if accepted else kept.name)
        verb = "Reopen" if accepted else "Accept as final"
        state.button(text.named(verb, kept.name), f"{key} accept", accept, key)
        naming(
            text.named("Rename", kept.name),
            f"{key} rename",
            kept.name,
            kept.note,
            partial(session.rename, kept.name),
            key,
            type="tertiary",
        )
        remove = partial(session.remove, kept.name)
        state.button(
            text.named("Remove", f"the round {kept.name}"),
            f"{key} remove",
            remove,
            key,
            type="tertiary",
        )
    if kept.note:
        st.markdown(text.plain(kept.note))
    changed = (
        changes(earlier.setup, kept.setup)
        if earlier
        else [MODEL_LABELS[kept.setup.model], kept.setup.dataset.title]
    )
    st.caption(text.plain(" · ".join(changed) or "Nothing changed from the round before."))
    state.complaint(key)


def _is_current(kept: Round) -> bool:
    return kept.setup.answers_as(state.setup())


def comparison_view() -> None:
    session = state.session()
    names = [kept.name for kept in session.rounds]
    st.header("Compare", anchor=False)
    chosen = st.multiselect(
        "Rounds to compare", names, names[-6:], key=f"compare {names}", persist_state="session"
    )
    rounds = [kept for kept in session.rounds if kept.name in chosen]
    if not rounds:
        return
    if remarks := comparability(rounds):
        st.info(text.bullets(remarks))
    solved = {kept.name: (kept.setup.universe, kept.solution) for kept in rounds}
    indexed_table(
        pd.concat([comparison.side_by_side(solved), settings_table(rounds)]),
        "The rounds side by side",
    )
    solutions = {kept.name: kept.solution for kept in rounds}
    left, right = widgets.side_by_side("rounds", (2, 3))
    with left:
        widgets.chart(satisfaction_bars(solutions), "satisfactions", "Satisfaction by round")
    with right:
        bars = allocation_bars(comparison.weights_of(solutions), session.setup.colours)
        widgets.chart(bars, "allocations", "The allocation by round")
