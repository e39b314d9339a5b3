"""Under a paper's name: what its model rests on, and the way to its example and to the rates."""

import streamlit as st

from fuzzyport_core._text import percent
from fuzzyport_core.forecast.choice import ForecastName
from fuzzyport_core.forecast.rates import rates_of
from fuzzyport_core.model.examples import example_for
from fuzzyport_core.model.presets import PAPERS_MODELS
from fuzzyport_core.session.answers.data import paper_of
from fuzzyport_core.session.edits import goals
from fuzzyport_core.ui.common import state
from fuzzyport_core.ui.common.examples import paper_button


def paper_line(refused: str | None) -> None:
    """`refused` is a model that was asked for, and that the data cannot support."""
    setup = state.setup()
    if (model := refused or setup.model) not in PAPERS_MODELS:
        return
    example, name = example_for(model), setup.problem.forecast.name
    at_home = example is not None and paper_of(setup.dataset) is example
    with st.container(key="paper-line", horizontal=True, vertical_alignment="center"):
        if not refused:
            _forecast(name == "history", at_home)
        if example is None:
            st.caption("The paper prints no data.", width="content")
        elif not at_home:
            paper_button("Load the paper's example", example, model, type="tertiary")
    state.complaint("example", "paper's forecast")


def _forecast(as_in_the_paper: bool, at_home: bool) -> None:
    if not as_in_the_paper:
        st.caption("The paper rests on past averages, and this does not.", width="content")
        _switch("Use past averages", "history")
    elif at_home:
        st.caption(
            "This is the paper's own example, on the figures that it prints.", width="content"
        )
    else:
        st.caption("As in the paper, this rests on past averages.", width="content")
        if paper_of(state.setup().dataset) is None:
            _switch("Use today's rates", "rates")


def _switch(label: str, name: ForecastName) -> None:
    def switch() -> None:
        state.adopt(goals.with_forecast(state.setup(), name))
        if name == "rates" and (rates := rates_of(state.setup().universe)).typical:
            state.tell(
                f"Until you type today's, cash pays {percent(rates.cash_rate)} and bonds "
                f"{percent(rates.bond_yield)}. The badge under the headline has the boxes."
            )

    state.button(label, "paper's forecast", switch, "paper's forecast", type="tertiary")
