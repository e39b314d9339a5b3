"""What is it based on?"""

from functools import partial

import streamlit as st

from fuzzyport_core.data import bundled
from fuzzyport_core.data.load import load_dataset
from fuzzyport_core.model.examples import EXAMPLES
from fuzzyport_core.session.setup import Setup
from fuzzyport_core.ui import answer, asset_editor, data_views, state, widgets

setup = state.setup()
answer.data_line(setup)
state.button("Use the sample", "sample", lambda: state.adopt(setup.on(bundled.sample()), True))
for example in EXAMPLES:
    state.button(example.title, example.folder, partial(state.adopt, Setup.of_example(example)))
files = {kind: st.file_uploader(kind.capitalize()) for kind in ("prices", "returns", "assets")}
state.button("Use these files", "files", lambda: state.adopt(setup.on(load_dataset(**files)), True))
views = {"Asset table": asset_editor.asset_table, "Fuzzy triangles": asset_editor.triangles}
if (returns := setup.universe.returns) is not None:
    views = {
        "Growth": partial(data_views.growth, returns),
        "Statistics": partial(data_views.summary, returns),
        "Correlations": partial(data_views.correlations, returns),
    } | views
widgets.lazy_tabs("data view", views)
