"""How a goal's satisfaction grows between its levels."""

from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core.model.goal import Goal
from fuzzyport_core.session.edits import goals
from fuzzyport_core.ui.common import state, text, widgets

#: Each shape's words, and the curve that it starts as.
SHAPES: dict[str, tuple[str, dict[str, Any] | None]] = {
    "straight": ("Evenly (a straight line)", None),
    "early": ("The first gains count most (exponential)", {"name": "exponential", "bend": 2}),
    "late": ("The last gains count most (exponential)", {"name": "exponential", "bend": -2}),
    "middle": ("The middle decides (S-curve)", {"name": "s_curve"}),
}


def curve_choice(index: int, goal: Goal) -> None:
    widgets.choice(
        "How satisfaction grows (membership curve)",
        f"goal {index} curve",
        _shape(goal),
        {shape: words for shape, (words, _) in SHAPES.items()},
        lambda shape: _change(index, SHAPES[shape][1]),
    )


def curve_slider(index: int, goal: Goal, name: str) -> None:
    if (curve := goal.curve) is None:
        return

    def bend(name_of_curve: str, option: str, strength: float) -> None:
        _change(index, {"name": name_of_curve, option: strength})

    low, high = (-8.0, 8.0) if curve.option == "bend" else (1.0, 24.0)
    state.control(
        st.slider,
        text.named(f"{curve.option.capitalize()} of the curve", name),
        f"goal {index} {curve.option}",
        curve.strength,
        partial(bend, curve.name, curve.option),
        f"goal {index}",
        min_value=min(low, curve.strength),
        max_value=max(high, curve.strength),
        step=0.5,
        format="%g",
        help="Above 0 the first gains count most, and below 0 the last."
        if curve.option == "bend"
        else "The steeper it is, the more the goal is a threshold half-way between its levels.",
    )


def _shape(goal: Goal) -> str:
    if goal.curve is None or goal.curve.straight:
        return "straight"
    return "middle" if goal.curve.name == "s_curve" else "early" if goal.curve.bend > 0 else "late"


def _change(index: int, curve: dict[str, Any] | None) -> None:
    state.adopt(goals.typing(state.setup(), index, curve=curve))
