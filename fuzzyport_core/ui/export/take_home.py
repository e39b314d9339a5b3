"""Which portfolio leaves the meeting, with its report and its files."""

from functools import partial

import streamlit as st

from fuzzyport_core.session.reporting.report import report
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.allocation import allocation_download, rounds_download


def chosen_round() -> str | None:
    """None is the current settings."""
    session = state.session()
    if all(map(session.is_current, session.rounds)):
        return session.accepted
    labels = {"": "The current settings"} | {
        kept.name: f"{kept.name} ({'accepted' if kept.name == session.accepted else 'kept'})"
        for kept in session.rounds
    }
    # After a review, or any change that no round has kept, the current settings lead.
    still_current = (
        session.accepted
        and session.round(session.accepted).setup.dataset is session.setup.dataset
        and any(map(session.is_current, session.rounds))
    )
    default = list(labels).index(session.accepted if session.accepted and still_current else "")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            "Portfolio to export",
            labels,
            default,
            labels.__getitem__,
            f"export {labels} {default}",
            width=420,
            persist_state="session",
        )
        if name and not session.is_current(session.round(name)):
            st.warning(text.plain(f"This is {name}, and not what the Portfolio page shows now."))
    return name or None


def take_home(name: str | None) -> None:
    session = state.session()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for field, label in (("investor", "Report for"), ("adviser", "Prepared by")):
            state.control(
                st.text_input,
                label,
                f"cover {field}",
                getattr(session.cover, field),
                partial(_sign, field),
                placeholder=text.unmarked(session.cover.name) if field == "investor" else None,
                width=240,
            )
        accepted = name is not None and name == session.accepted
        state.button(
            "Accepted" if accepted else "Accept as final",
            "accept",
            session.accept_current if name is None else partial(session.accept, name),
            "accept",
            icon=":material/check:",
            disabled=accepted,
            help="A later review then shows what has changed since.",
        )
        widgets.download(
            "Printable report (HTML)", lambda: report(session, name), "report.html", type="primary"
        )
    state.complaint("accept")


def _sign(field: str, name: str) -> None:
    session = state.session()
    session.cover = session.cover.changed(**{field: name})


def other_files(name: str | None, setup: Setup) -> None:
    with st.container(horizontal=True):
        allocation_download(setup)
        rounds_download()
        widgets.download("Problem file (JSON)", setup.problem.to_json, "problem.json")
    round_flag = " --round NAME" if name else ""
    st.caption(
        "To reproduce the portfolio, save a file under Sessions, and run "
        f"`fuzzyport solve problem.json --session fuzzyport-session.json{round_flag}`."
    )
