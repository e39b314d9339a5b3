"""The programme that is solved, in symbols and figures."""

import streamlit as st

from fuzzyport_core.analysis.mathematics.latex import as_document
from fuzzyport_core.analysis.mathematics.programme import mathematics
from fuzzyport_core.analysis.mathematics.sections import Entry
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.tables import table


def mathematics_view(solution: Solution) -> None:
    setup = state.setup()
    stated = mathematics(setup.universe, setup.problem, solution, setup.model)
    for section in stated.sections:
        st.header(section.title, anchor=False)
        if section.remark:
            st.markdown(text.plain(section.remark))
        for entry in section.entries:
            _entry(entry)
        if section.points:
            st.markdown(text.bullets(section.points))
    st.header("References", anchor=False)
    st.markdown(text.bullets(stated.references))
    widgets.fold("The figures per asset", lambda: table(stated.shown, "The figures per asset"))
    widgets.download("The mathematics (LaTeX)", lambda: as_document(stated), "mathematics.tex")


def _entry(entry: Entry) -> None:
    left, right = st.container(border=True).columns((4, 3), gap="medium")
    with left.container(gap=None):
        st.markdown(f"**{text.plain(entry.label)}**")
        for formula in entry.formulas:
            st.latex(formula, width="content")
    lines = [f"${each.latex}$ &ensp; {text.plain(each.meaning)}" for each in entry.symbols]
    if lines := [*lines, *filter(None, [text.plain(entry.remark)])]:
        right.markdown("\n\n".join(lines))
