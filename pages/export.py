"""What do I buy?"""

from functools import partial

import streamlit as st

from fuzzyport_core.analysis.account_words import account_line
from fuzzyport_core.session import tables
from fuzzyport_core.session.report import report
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.headline import headline
from fuzzyport_core.ui.export.order_view import order_view

session = state.session()
labels = {"": "The current settings"} | {
    kept.name: f"{kept.name} (accepted)" if kept.name == session.accepted else f"{kept.name} (kept)"
    for kept in session.rounds
}
default = list(labels).index(session.accepted or "")
name = st.selectbox(
    "Portfolio to export",
    labels,
    default,
    labels.__getitem__,
    f"export {labels}",
    width=420,
    persist_state="session",
)
setup = session.round(name).setup if name else session.setup
solution = setup.solution if name else widgets.solution_or_stop()
headline(setup, solution)
if ledger := setup.universe.ledger:
    st.markdown(text.plain(account_line(ledger)))

with st.container(horizontal=True):
    widgets.download(
        "Allocation (CSV)",
        lambda: tables.allocation_csv(solution, setup.universe),
        "allocation.csv",
    )
    widgets.download(
        "All rounds (CSV)",
        lambda: tables.allocations_csv({kept.name: kept.solution for kept in session.rounds}),
        "rounds.csv",
        disabled=not session.rounds,
    )
    widgets.download(
        "Printable report (HTML)", lambda: report(session, name or None), "report.html"
    )
    widgets.download("Problem file (JSON)", setup.problem.to_json, "problem.json")
round_flag = " --round NAME" if name else ""
st.caption(
    "To reproduce the portfolio, save the session on the Rounds page, and run "
    f"`fuzzyport solve problem.json --session fuzzyport-session.json{round_flag}`."
)
widgets.lazy_tabs(
    "export view",
    {
        "Orders": partial(order_view, setup),
        "Allocation": partial(widgets.table, tables.readable_allocation(solution, setup.universe)),
    },
)
