"""The model picker, and how the goals are balanced."""

from typing import Any

import streamlit as st

from fuzzyport_core.model.examples import EXAMPLES
from fuzzyport_core.model.method import LEVEL_LABELS, METHOD_LABELS
from fuzzyport_core.model.presets import PRESETS
from fuzzyport_core.session.state.setup import MODEL_LABELS
from fuzzyport_core.ui.common import state, widgets


def model_picker() -> None:
    setup = state.setup()
    preset = PRESETS.get(setup.model)
    widgets.choice(
        "Model",
        "model",
        setup.model,
        MODEL_LABELS,
        lambda model: state.adopt(state.setup().with_model(model)),
        help=preset.description if preset else "Your own goals.",
    )


def model_remarks() -> None:
    """Where the model differs from its paper, or has changed the data."""
    setup, said = state.setup(), []
    if (preset := PRESETS.get(setup.model)) and len(setup.problem.goals) < len(preset.goals):
        said.append(
            "The data has no dividends, so that goal is left out: add them on the Data page."
        )
    if setup.cash_from_model:
        rate = setup.selection.risk_free_rate
        said.append(f"This model adds cash at {rate:.0%} a year: see the Data page.")
    if any(each.preset == setup.model and each.title != setup.dataset.title for each in EXAMPLES):
        said.append("The paper's own data is on Data, under Examples.")
    if setup.pins is not None:
        said.append("The levels are pinned, so that the rounds compare. Method can let them go.")
    if said:
        st.caption(" ".join(said))


def balance_control() -> None:
    method = state.setup().problem.method
    if method.name == "compensatory":
        widgets.percent_slider(
            "Balance τ",
            "tau",
            method.tau,
            lambda tau: _change(tau=tau),
            help="At 100% only the weakest goal counts. At 0% only the weighted average does.",
        )


def method_controls() -> None:
    method = state.setup().problem.method
    widgets.choice(
        "How goals are balanced (method)",
        "method",
        method.name,
        METHOD_LABELS,
        lambda name: _change(name=name, as_published=False),
    )
    widgets.choice(
        "Automatic levels come from",
        "levels",
        method.levels,
        LEVEL_LABELS,
        lambda levels: _change(levels=levels),
    )
    if method.name == "weighted_max_min":
        state.control(
            st.toggle,
            "Weights as published (WFNLP)",
            "as published",
            method.as_published,
            lambda on: _change(as_published=on),
            help="Reproduces the papers, where more weight gives a goal less satisfaction.",
        )
    state.control(
        st.toggle,
        "Pin the levels",
        "pin",
        state.setup().pins is not None,
        _pin,
        help="Pinned levels stay put when you change δ, ρ or the data, so that rounds' scores "
        "compare. Otherwise automatic levels are worked out again each time.",
    )
    widgets.number(
        "Time limit (seconds)",
        "time limit",
        method.time_limit,
        lambda seconds: _change(time_limit=20.0 if seconds is None else seconds),
    )


def _change(**changes: Any) -> None:
    problem = state.setup().problem
    state.ask(problem.changed(method=problem.method.changed(**changes)))


def _pin(on: bool) -> None:
    state.adopt(state.setup().pinning(on))
    if not on and (rounds := state.session().rounds):
        st.session_state["unpinned after"] = rounds[-1]
