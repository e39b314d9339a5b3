"""The dashboard's entry point: `streamlit run app.py`.

The script that draws the pages has a folder of its own, because a `pages/` folder beside it
would take over the navigation.
"""

import streamlit as st
from starlette.middleware import Middleware

from fuzzyport_core._paths import SHELL
from fuzzyport_core.ui.server.gate import Gate
from fuzzyport_core.ui.server.internals import stop_address_lookups
from fuzzyport_core.ui.server.startup import lifespan

stop_address_lookups()
app = st.App(SHELL, lifespan=lifespan, middleware=[Middleware(Gate)])
