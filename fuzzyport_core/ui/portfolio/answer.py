"""The solved portfolio, as the Portfolio page shows it."""

import streamlit as st

from fuzzyport_core._text import lowered
from fuzzyport_core.analysis.portfolio.account_words import account_line, todays_standing
from fuzzyport_core.charts.portfolio import class_key, pies
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.edits import data
from fuzzyport_core.session.reporting import inside_tables, tables
from fuzzyport_core.session.reporting.changes import change_table, weights_table
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.session.state.rounds import changes, movements
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.ui.common import links, state, text, widgets
from fuzzyport_core.ui.common.tables import table


def allocation(proposal: Proposal) -> None:
    weights, classes = weights_table(proposal), proposal.universe.classes.table["class"]
    height = 230 if weights.shape[1] > 1 else 380
    chart = pies(weights, classes, proposal.setup.colours, height, proposal.names)
    widgets.chart(chart, "pie", "The allocation")
    st.html(key) if (key := class_key(weights, classes, proposal.universe.ledger)) else st.empty()
    if len(changed := change_table(proposal)):
        table(changed, "What changes")


def every_weight(setup: Setup) -> None:
    shown = tables.readable_allocation(setup.solution, setup.universe)
    table(shown.filter(["Asset", "Name", "Weight", "Today", "Proposed"]), "Every weight")
    if inside_tables.holds_funds(setup.universe, setup.solution):
        st.markdown("**With funds counted**")
        for title, shares in inside_tables.inside_tables(setup.universe, setup.solution).items():
            table(shares, f"By {title.lower()}, with funds counted")
        st.caption(text.bullets(inside_tables.sources(setup.universe, setup.solution)))


def last_move(setup: Setup) -> None:
    """After a reload, the last kept round is what came before."""
    rounds, earlier = state.session().rounds, state.history().before_the_last_move
    subject = "Last move"
    if earlier is None and rounds and not rounds[-1].setup.asks_as(setup):
        earlier, subject = rounds[-1].setup, f"Since {rounds[-1].name}"
    if not (earlier and isinstance(earlier.result.known, Solution) and _alike(earlier, setup)):
        st.caption("Move a slider, and this line says what it gained and lost.")
        return
    changed = changes(earlier, setup)
    done = "; ".join(map(lowered, changed[:2])) + ("; and more" if len(changed) > 2 else "")
    moved = ". ".join(movements(earlier, setup, most=3)) or "The portfolio stays as it was"
    st.markdown(f"**{text.plain(subject)}:** :gray[{text.plain(done)}.] {text.plain(moved)}.")


def _alike(earlier: Setup, now: Setup) -> bool:
    """Between other data or other goals there is no gain or loss to tell."""
    mine, theirs = ({goal.criterion.name for goal in s.problem.goals} for s in (earlier, now))
    return earlier.dataset is now.dataset and (mine <= theirs or theirs <= mine)


def standing(setup: Setup) -> None:
    """Where the money is, each limit beside its figure, and what today's portfolio breaks."""
    if ledger := setup.universe.ledger:
        st.markdown(text.plain(account_line(ledger)))
    if setup.solution.limits:
        table(tables.constraint_table(setup.solution), "The limits")
    if broken := todays_standing(setup.solution):
        st.markdown(text.bullets(broken))


def no_answer(setup: Setup) -> None:
    text.error(setup.outcome)
    if setup.derived.conflict:
        st.caption("All your answers are kept. There is a portfolio again once they agree.")
        links.link("start", "Change them on the guided start")
    else:
        st.caption("Your settings are kept. Change them here, or add what is missing on Data.")
    state.button(
        "Start afresh on this data",
        "afresh",
        lambda: state.say(data.afresh(setup)),
        icon=":material/restart_alt:",
        help="It clears the goals, their levels and the constraints. Undo brings them back.",
    )
