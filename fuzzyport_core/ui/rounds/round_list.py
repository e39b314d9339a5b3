"""Keeping rounds, and the list of those kept."""

from functools import partial

import streamlit as st

from fuzzyport_core.analysis.verdict import score_label
from fuzzyport_core.session.rounds import Round, changes
from fuzzyport_core.session.setup import MODEL_LABELS
from fuzzyport_core.ui.common import state, text
from fuzzyport_core.ui.common.keeping import naming


def round_list() -> None:
    rounds = state.session().rounds
    for earlier, kept in zip((None, *rounds), rounds, strict=False):
        with st.container(border=True, gap="xxsmall"):
            _card(kept, earlier)


def _card(kept: Round, earlier: Round | None) -> None:
    session, key = state.session(), f"round {kept.name}"
    accepted = session.accepted == kept.name
    badges = ":green-badge[Accepted] " * accepted + ":gray-badge[Current]" * _is_current(kept)
    score = f"{score_label(kept.problem.method)} {kept.solution.score:.1%}"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{text.plain(kept.name)}** · {score} {badges}", width="stretch")
        state.button("Restore", f"{key} restore", partial(_restore, kept.name), key)
        accept = partial(session.accept, None if accepted else kept.name)
        state.button("Reopen" if accepted else "Accept as final", f"{key} accept", accept, key)
        naming(
            "Rename",
            f"{key} rename",
            kept.name,
            kept.note,
            partial(session.rename, kept.name),
            key,
            type="tertiary",
        )
        with st.popover("Remove", type="tertiary", key=f"{key} removal"):
            state.button(
                "Remove it for good", f"{key} remove", partial(session.remove, kept.name), key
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
    now = state.setup()
    return (now.dataset, now.selection, now.problem) == (
        kept.setup.dataset,
        kept.setup.selection,
        kept.problem,
    )


def _restore(name: str) -> None:
    state.session().restore(name)
    same = state.setup() is state.session().round(name).setup
    st.toast(text.plain(f"{name} is restored{'' if same else ', on the account as it is now'}."))
