"""One card of controls per goal."""

from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core.analysis.portfolio.attainable import attainable
from fuzzyport_core.analysis.tradeoffs.comparison import labels_of
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.criteria.drawdowns import MONEY_FELL
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.solution import GoalResult, Solution
from fuzzyport_core.session.state.setup import OWN_MODEL
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.portfolio import options
from fuzzyport_core.ui.portfolio.curve_controls import curve_choice, curve_slider
from fuzzyport_core.ui.portfolio.level_controls import WIDTHS, level_boxes, level_sliders

SENSES = {"max": "More is better", "min": "Less is better", "about": "About a target"}
#: The options that move every portfolio's figure, and the automatic levels with it.
CAUTIONS = {"delta", "rho", "probability"}
Solved = tuple[GoalResult, tuple[float, float]] | None


def goal_cards() -> None:
    setup = state.setup()
    solution = setup.outcome if isinstance(setup.outcome, Solution) else None
    reaches = attainable(setup.universe, setup.problem) if solution else []
    goals = setup.problem.goals
    for index, (goal, name) in enumerate(zip(goals, labels_of(goals), strict=True)):
        with st.container(border=True, key=f"goal-{index}", gap="xxsmall"):
            _card(index, goal, name, (solution.goals[index], reaches[index]) if solution else None)
    options.criterion_picker("Add a goal", "add goal", _add)


def _card(index: int, goal: Goal, name: str, solved: Solved) -> None:
    key, setup = f"goal {index}", state.setup()
    caption = goal.criterion.caption(
        setup.universe.period, setup.looks_ahead, setup.universe.account_currency
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        heading = f"{text.plain(goal.title)} :gray[{text.plain(caption)}]"
        st.subheader(heading, anchor=False, width="stretch")
        # Its contents are drawn only while it is open, which keeps each what-if light.
        more = st.popover(
            text.named("Options", name), type="tertiary", key=f"{key} more", on_change="rerun"
        )
    if more.open:
        with more:
            _more(index, goal, name, solved)
    level_boxes(index, goal, name, solved[0] if solved else None)
    *levels, weight = st.columns(WIDTHS, vertical_alignment="bottom")
    if solved:
        level_sliders(index, name, *solved, levels)
    with weight:
        state.control(
            st.slider,
            text.named("Weight", name),
            f"{key} weight",
            float(goal.weight),
            partial(_weigh, index),
            key,
            min_value=min(0.25, goal.weight),
            max_value=max(5.0, goal.weight),
            step=0.25,
            format="%g",
        )
    if names := options.option_names(goal.criterion, advanced=False):
        for option, column in zip(names, st.columns(len(names)), strict=True):
            with column:
                change = partial(_change, index)
                options.option_control(goal.criterion, option, key, name, change, complain_as=key)
    curve_slider(index, goal, name)
    if solved and (details := solved[0].details):
        show = PERCENT.show if MONEY_FELL in details else "{:.3g}".format
        st.caption(" · ".join(f"{label}: {show(value)}" for label, value in details.items()))
    state.complaint(key)


def _more(index: int, goal: Goal, name: str, solved: Solved) -> None:
    key = f"goal {index}"
    st.caption(goal.criterion.description, width=320)
    widgets.choice(
        "Direction", f"{key} sense", goal.direction, SENSES, partial(_turn, index, solved)
    )
    curve_choice(index, goal)
    for option in options.option_names(goal.criterion, advanced=True):
        options.option_control(goal.criterion, option, key, name, partial(_change, index))
    state.button(
        "Use automatic levels",
        f"{key} automatic",
        lambda: _replace(index, goal.with_levels(None)),
        icon=":material/restart_alt:",
        disabled=goal == goal.with_levels(None),
    )
    state.button(
        "Remove this goal", f"{key} remove", partial(_replace, index), icon=":material/delete:"
    )


def _change(index: int, **changes: Any) -> None:
    setup, rounds = state.setup(), state.session().rounds
    # Whoever lets the levels go after keeping a round means it.
    to_compare = rounds and st.session_state.get("unpinned after") is not rounds[-1]
    hold = to_compare and CAUTIONS & changes.keys() and setup.pins is None
    if hold and isinstance(setup.outcome, Solution) and (held := setup.pinning(True)).pins:
        setup = held
    state.adopt(setup.asking(setup.problem.with_goal(index, **changes)), levels_typed=True)


def _weigh(index: int, weight: float) -> None:
    problem = state.setup().problem.with_goal(index, weight=weight)
    if problem.method.name == "max_min":
        st.toast("Plain max-min ignores weights, so the method is now weighted max-min.")
    state.ask(problem.heeding_weights())


def _turn(index: int, solved: Solved, sense: str) -> None:
    """Levels do not survive a change of direction. A target starts around today's value."""
    goal = state.setup().problem.goals[index]
    turned = goal.changed(sense="max", aspiration=None, limit=None, tolerance=None)
    if sense != "about":
        _replace(index, turned.changed(sense=sense))
        return
    value, (low, high) = (solved[0].value, solved[1]) if solved else (0.0, (0.0, 1.0))
    width = (high - low) / 20 or 1.0
    top, base = (value - width, value + width), (value - 4 * width, value + 4 * width)
    _replace(index, turned.changed(sense="about", aspiration=top, limit=base))


def _replace(index: int, *goals: Goal) -> None:
    setup = state.setup() if goals else state.setup().with_model(OWN_MODEL)
    old = setup.problem.goals
    state.adopt(
        setup.asking(setup.problem.changed(goals=[*old[:index], *goals, *old[index + 1 :]]))
    )
    if not goals:
        st.session_state[f"goal {index} more"] = False


def _add(written: dict[str, Any]) -> None:
    goal = Goal.from_dict(written | {"sense": "max"})
    state.adopt(
        state.setup().with_another(goal.changed(sense=None) if goal.criterion.sense else goal)
    )
