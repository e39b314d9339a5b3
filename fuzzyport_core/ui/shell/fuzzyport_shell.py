"""The frame around every page. Its folder lands on `sys.path`, so it is the only module here."""

from pathlib import Path

import streamlit as st

from fuzzyport_core._paths import APP_FOLDER
from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.ui.common import text
from fuzzyport_core.ui.common.bindings import bindings
from fuzzyport_core.ui.sessions.persistence import saved_session

HERE = Path(__file__).parent
PAGES = (
    ("portfolio", "Portfolio", "donut_small"),
    ("data", "Data", "table_chart"),
    ("tradeoffs", "Trade-offs", "balance"),
    ("rounds", "Rounds", "history"),
    ("evidence", "Evidence", "fact_check"),
    ("export", "Export", "download"),
)

st.set_page_config(page_title="FuzzyPort", page_icon=str(HERE / "icon.svg"), layout="wide")
st.logo(str(HERE / "logo.svg"), size="large")
st.html(HERE / "style.css")
pages = [
    st.Page(APP_FOLDER / "pages" / f"{name}.py", title=title, icon=f":material/{icon}:")
    for name, title, icon in PAGES
]
page = st.navigation(pages, position="top")
with saved_session():
    try:
        page.run()
    except FuzzyPortError as error:
        text.error(error)
st.caption("FuzzyPort works from past data and your own goals. It is not investment advice.")
bindings().page_drawn()
