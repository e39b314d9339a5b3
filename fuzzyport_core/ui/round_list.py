"""Keeping rounds, and the list of those kept."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core.analysis.verdict import score_label
from fuzzyport_core.session.rounds import Round, changes
from fuzzyport_core.session.setup import MODEL_LABELS
from fuzzyport_core.ui import state, text


def keep_round(where: str) -> None:
    """A button that opens a small form. The caller shows the complaint 'keep'."""
    key = f"keep {where}"

    def keep(name: str, note: str) -> None:
        kept = state.session().keep(name, note)
        st.toast(text.plain(f"Kept as {kept.name}."), icon=":material/bookmark_added:")

    _naming(
        "Keep this round", key, "", "", keep, "keep", type="primary", icon=":material/bookmark_add:"
    )


def _naming(
    label: str,
    key: str,
    name: str,
    note: str,
    save: Callable[[str, str], object],
    complain_as: str,
    **style: Any,
) -> None:
    def submitted() -> None:
        save(st.session_state[f"{key} name"], st.session_state[f"{key} note"])
        st.session_state[key] = False

    popover = st.popover(label, key=key, on_change="rerun", **style)
    if popover.open:
        with popover, st.form(f"{key} form", border=False, width=320):
            st.text_input(
                "Name",
                name,
                60,
                f"{key} name",
                placeholder=f"Round {len(state.session().rounds) + 1}",
            )
            st.text_input(
                "Note", note, 500, f"{key} note", placeholder="What you liked, or did not"
            )
            st.form_submit_button("Save", on_click=state.attempt, args=(complain_as, submitted))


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
        _naming(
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
