"""The model picker, and how the goals are balanced."""

from typing import Any

import streamlit as st

from fuzzyport_core._text import listed, lowered, percent
from fuzzyport_core.analysis.tradeoffs.comparison import labels_of
from fuzzyport_core.model.method import LEVEL_LABELS, METHOD_LABELS
from fuzzyport_core.model.presets import PAPERS_MODELS, PRESETS
from fuzzyport_core.notes import Severity, for_page
from fuzzyport_core.session.answers.answers import MODEL_LABELS, OWN_MODEL, WISHES
from fuzzyport_core.session.answers.data import paper_of
from fuzzyport_core.session.answers.goals import models_own
from fuzzyport_core.session.edits import goals
from fuzzyport_core.ui.common import state, text, widgets


def model_picker() -> None:
    setup = state.setup()
    preset = PRESETS.get(setup.model)
    widgets.choice(
        "Model",
        "model",
        setup.model,
        MODEL_LABELS,
        _choose,
        help=preset.description if preset else "Your own goals, or those of the guided start.",
    )


def _choose(model: str) -> None:
    """Wishes that conflict are kept, and mended where they were told."""
    st.session_state["model asked for"] = model
    (state.say if model == WISHES else state.adopt)(state.setup().saying(model=model))


def refused_model() -> str | None:
    return st.session_state.get("model asked for") if state.was_refused("model") else None


def model_remarks() -> None:
    """Where the model differs from its paper, or has changed the data."""
    setup, said = state.setup(), []
    changed, preset = setup.answers.of_model(setup.model), PRESETS.get(setup.model)
    own = models_own(setup.model, setup.universe, paper_of(setup.dataset))
    if preset and preset.dividends_optional and len(own.goals) < len(preset.goals):
        said.append(
            "The data has no dividends, so that goal is left out: add them on the Data page."
        )
    rate = setup.selection.risk_free_rate
    if rate is not None and setup.answers.risk_free_rate is None:
        said.append(f"This model adds cash at {percent(rate)} a year: see the Data page.")
    cap = setup.problem.constraints.buy_up_to
    if (
        setup.model in PAPERS_MODELS
        and cap is not None
        and cap != setup.answers.constraints.buy_up_to
    ):
        said.append(f"You hold more than the cap of {percent(cap)}, so it limits purchases alone.")
    if setup.model in PAPERS_MODELS and (typed := _with_typed_levels()):
        said.append(f"Your own levels for {listed(typed)} take the place of automatic ones.")
    if any("pinned" in (slot.aspiration, slot.limit) for slot in setup.derived.slots):
        said.append("The levels are pinned where they are. You can let them go under Method.")
    said += [for_page(note) for note in setup.derived.unused if note.severity == Severity.INFO]
    if said:
        st.caption(text.plain(" ".join(said)))
    if setup.model != OWN_MODEL and (changed.added or changed.removed):
        state.button(
            "Go back to the model's own goals",
            "own goals",
            lambda: state.adopt(goals.with_the_models_goals(state.setup())),
            type="tertiary",
            icon=":material/restart_alt:",
        )


def _with_typed_levels() -> list[str]:
    pairs = zip(state.setup().derived.slots, labels_of(state.setup().problem.goals), strict=True)
    return [lowered(name) for slot, name in pairs if "typed" in (slot.aspiration, slot.limit)]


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
        lambda name: _change(name=name),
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
        state.setup().pinned,
        lambda on: state.adopt(goals.pinning(state.setup(), on)),
        help="Pinned levels stay put when you change δ, ρ or the dates, so that rounds' scores "
        "compare. An offer that you take pins its levels too.",
    )
    widgets.number(
        "Time limit (seconds)",
        "time limit",
        method.time_limit,
        lambda seconds: _change(time_limit=20.0 if seconds is None else seconds),
    )


def _change(**changes: Any) -> None:
    state.adopt(goals.with_method(state.setup(), **changes))
