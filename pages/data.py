"""What is it based on?"""

from collections.abc import Callable
from functools import partial

import streamlit as st

from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.data import asset_editor, data_views
from fuzzyport_core.ui.data.account_view import account_view
from fuzzyport_core.ui.data.data_selection import in_use, selection_controls
from fuzzyport_core.ui.data.data_sources import data_sources
from fuzzyport_core.ui.data.review_view import review_view
from fuzzyport_core.ui.data.source_list import source_list

setup = state.setup()
with st.container():
    review_view()
data_sources()
source_list()
account_view()
with st.container(border=True):
    in_use()
    widgets.fold("Assets, dates, the market and cash", selection_controls)
    state.complaint("selection")
    if isinstance(setup.outcome, FuzzyPortError):
        st.warning(text.plain(f"Your goals have no portfolio on this data yet. {setup.outcome}"))

views: dict[str, Callable[[], None]] = {}
if (returns := setup.universe.returns) is not None:
    views["Growth"] = partial(data_views.growth, returns)
    views["Statistics"] = partial(data_views.summary, returns)
    if returns.shape[1] > 1:
        views["Correlations"] = partial(data_views.correlations, returns)
views["Asset table"] = asset_editor.asset_table
if asset_editor.triangles_apply():
    views["Fuzzy triangles"] = asset_editor.triangles
widgets.lazy_tabs("data view", views)
