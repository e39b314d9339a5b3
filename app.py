"""The dashboard's entry point: `streamlit run app.py`.

The script that draws the pages has a folder of its own, because a `pages/` folder beside it
would take over the navigation.
"""

import streamlit as st

from fuzzyport_core._paths import SHELL

app = st.App(SHELL)
