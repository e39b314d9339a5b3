"""Any other money that comes or goes: an inheritance, a house, a loan."""

from functools import partial

import streamlit as st

from fuzzyport_core._text import sentence
from fuzzyport_core.analysis.plan.flows import Flow
from fuzzyport_core.errors import InputError
from fuzzyport_core.session.reporting.plan_words import flow_in_words
from fuzzyport_core.ui.common import plan_controls, state, text
from fuzzyport_core.ui.common.figures import FigureFormat

_WAYS = {1: "Comes in", -1: "Goes out"}


def flow_list() -> None:
    plan = plan_controls.current()
    for index, flow in enumerate(plan.flows):
        if flow is not plan.pension:
            words = sentence(flow_in_words(flow, plan))
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.markdown(text.plain(words), width="content")
                label, remove = text.named("Remove", words), partial(_remove, index)
                state.button(label, f"flow {index}", remove, "flows", type="tertiary")
    unit = "year" if plan.age is None else "age"
    with (
        st.form("new flow", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input("Another flow", key="flow name", max_chars=60, placeholder="Inheritance")
        st.selectbox("Way", _WAYS, format_func=_WAYS.__getitem__, key="flow way", width=130)
        st.text_input("Amount", key="flow amount", autocomplete="off", width=130)
        st.text_input(f"First {unit}", key="flow first", autocomplete="off", width=100)
        st.text_input(f"Last {unit}", key="flow last", placeholder="Just once", width=100)
        st.checkbox("Rises with inflation", True, key="flow indexed")
        st.form_submit_button("Add the flow", on_click=state.attempt, args=("flows", _add))
    state.complaint("flows")


def _add() -> None:
    typed, plan = st.session_state, plan_controls.current()
    amount = FigureFormat("sum", 0).read(typed["flow amount"])
    first, last = (FigureFormat("count").read(typed[f"flow {end}"]) for end in ("first", "last"))
    if not amount or first is None:
        raise InputError("Give the flow's amount, and when it first falls.")
    flow = {
        "amount": typed["flow way"] * amount,
        "first": plan_controls.typed_year(int(first)),
        "last": plan_controls.typed_year(int(last or first)),
        "indexed": typed["flow indexed"],
        "name": " ".join(typed["flow name"].split()),
    }
    plan_controls.use(plan.changed(flows=[*plan.flows, Flow.from_dict(flow)]))
    typed.update({f"flow {part}": "" for part in ("name", "amount", "first", "last")})


def _remove(index: int) -> None:
    plan = plan_controls.current()
    plan_controls.use(plan.changed(flows=[*plan.flows[:index], *plan.flows[index + 1 :]]))
