"""Any other money that comes or goes: an inheritance, a house, a loan."""

from functools import partial

import streamlit as st

from fuzzyport_core._text import sentence
from fuzzyport_core.analysis.plan.life import OtherFlow
from fuzzyport_core.errors import InputError
from fuzzyport_core.session.reporting.plan_words import flow_in_words
from fuzzyport_core.ui.common import plan_controls, state, text
from fuzzyport_core.ui.common.figures import FigureFormat

_WAYS = {1: "Comes in", -1: "Goes out"}


def flow_list() -> None:
    life = plan_controls.life()
    for index, flow in enumerate(life.others):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(text.plain(words := _in_words(flow)), width="content")
            # A second click on a row that is gone must find no button.
            key, remove = f"flow {index} {hash(life.others)}", partial(_remove, index)
            state.button(text.named("Remove", words), key, remove, "flows", type="tertiary")
    unit = "year" if life.age is None else "age"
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


def _in_words(other: OtherFlow) -> str:
    setup, name = state.setup(), other.name or f"A flow of {abs(other.amount):,.0f}"
    try:
        flow = setup.answers.life.flow(other, setup.derived.years_passed)
    except InputError:
        return f"{name} is tied to an age, so it needs yours"
    return sentence(flow_in_words(flow, setup.plan)) if flow else f"{name} is in the past"


def _add() -> None:
    typed, life = st.session_state, plan_controls.life()
    amount = FigureFormat("sum", 0).read(typed["flow amount"])
    first, last = (FigureFormat("count").read(typed[f"flow {end}"]) for end in ("first", "last"))
    if not amount or first is None:
        raise InputError("Give the flow's amount, and when it first falls.")
    if last is not None and last < first:
        raise InputError("This flow ends before it starts. Change its first or its last year.")
    flow = {
        "amount": typed["flow way"] * amount,
        "first": plan_controls.typed_time(int(first), life.age is not None),
        "last": plan_controls.typed_time(int(last or first), life.age is not None),
        "indexed": typed["flow indexed"],
        "name": " ".join(typed["flow name"].split()),
    }
    plan_controls.tell("others", [*life.others, OtherFlow.from_dict(flow)])
    typed.update({f"flow {part}": "" for part in ("name", "amount", "first", "last")})


def _remove(index: int) -> None:
    others = plan_controls.life().others
    plan_controls.tell("others", [*others[:index], *others[index + 1 :]])
