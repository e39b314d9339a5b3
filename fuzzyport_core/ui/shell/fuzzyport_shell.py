"""The frame around every page. Its folder lands on `sys.path`, so it is the only module here."""

from pathlib import Path

import streamlit as st

from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.ui.common import links, state, tables, text
from fuzzyport_core.ui.common.bindings import bindings
from fuzzyport_core.ui.common.proof import follow_proof, watch_proof
from fuzzyport_core.ui.common.toolbar import toolbar
from fuzzyport_core.ui.sessions.persistence import catch_up, saved_session
from fuzzyport_core.ui.sessions.visitor import admit

HERE = Path(__file__).parent
#: In the order of a meeting. A page without an icon is reached by a link, and not from the bar.
PAGES = (
    ("data", "Data", "table_chart", "What is it based on?"),
    ("portfolio", "Portfolio", "donut_small", None),
    ("tradeoffs", "Trade-offs", "balance", "What does more of this cost?"),
    ("rounds", "Rounds", "history", "Which attempt was best?"),
    ("plan", "Plan", "trending_up", "What will it come to?"),
    ("evidence", "Evidence", "fact_check", "Would it have worked?"),
    ("export", "Export", "download", "What do I buy?"),
    ("start", "Guided start", None, "Your goals, in your own words"),
    ("sessions", "Sessions", None, "Sessions"),
)

admit()
# Before anything is sent, or the browser would go through the whole page once without the answer.
catch_up()
pages = [
    st.Page(
        links.path_of(name),
        title=title,
        icon=icon and f":material/{icon}:",
        default=name == "portfolio",
        visibility="visible" if icon else "hidden",
    )
    for name, title, icon, _ in PAGES
]
st.set_page_config(page_title="FuzzyPort", page_icon=str(HERE / "icon.svg"), layout="wide")
st.logo(str(HERE / "logo.svg"), size="large")
st.html(HERE / "style.css")
page = st.navigation(pages, position="top")
name, *_, question = next(each for each in PAGES if each[1] == page.title)
with saved_session():
    bindings().turn_to(name)
    st.session_state[tables.COUNT] = 0
    follow_proof()
    # Portfolio draws these itself, after its answer and where no slider moves under the hand.
    if name != "portfolio":
        toolbar()
        with st.container(gap="xsmall"):
            st.title(question, anchor=False)
            state.notice()
    try:
        page.run()
    except FuzzyPortError as error:
        text.error(error)
st.caption("FuzzyPort works from past data and your own goals. It is not investment advice.")
scripts = "".join(path.read_text(encoding="utf-8") for path in sorted(HERE.glob("*.js")))
st.html(f"<script>{scripts}</script>", unsafe_allow_javascript=True)
bindings().page_drawn()
watch_proof()
