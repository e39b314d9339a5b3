"""One card of controls per goal."""

from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core.analysis.attainable import attainable
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.solution import GoalResult, Solution
from fuzzyport_core.session.setup import OWN_MODEL
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.portfolio import options

SENSES = {"max": "More is better", "min": "Less is better", "about": "About a target"}
Reach = tuple[float, float]


def goal_cards() -> None:
    setup = state.setup()
    solution = setup.outcome if isinstance(setup.outcome, Solution) else None
    reaches = attainable(setup.universe, setup.problem) if solution else []
    for index, goal in enumerate(setup.problem.goals):
        with st.container(border=True, key=f"goal-{index}", gap="xsmall"):
            _card(index, goal, (solution.goals[index], reaches[index]) if solution else None)
    if setup.model == OWN_MODEL:
        options.criterion_picker("Add a goal", "add goal", _add)


def _card(index: int, goal: Goal, solved: tuple[GoalResult, Reach] | None) -> None:
    key, unit = f"goal {index}", goal.criterion.unit
    change = partial(_change, index)
    caption = unit.caption(state.setup().universe.period)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        heading = f"**{text.plain(goal.title)}** :gray[{text.plain(caption)}]"
        st.markdown(heading, help=goal.criterion.description, width="stretch")
        # Its contents are drawn only while it is open, which keeps each what-if light.
        more = st.popover("Options", type="tertiary", key=f"{key} more", on_change="rerun")
    if more.open:
        with more:
            _more(index, goal, solved)
    hoped, worst, weight = st.columns([5, 5, 3])
    if solved:
        result, reach = solved
        for column, field, label, level in (
            (hoped, "aspiration", "Hoped for (aspiration)", result.aspiration),
            (worst, "limit", "Worst acceptable (limit)", result.limit),
        ):
            with column:
                moved = partial(_move_level, index, field)
                widgets.level_slider(
                    label, f"{key} {field}", level, reach, unit, moved, complain_as=key
                )
    with weight:
        state.control(
            st.slider,
            "Weight",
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
        for name, column in zip(names, st.columns(len(names)), strict=True):
            with column:
                options.option_control(goal.criterion, name, key, change, complain_as=key)
    if solved and solved[0].details:
        st.caption(
            " · ".join(f"{label}: {value:.3g}" for label, value in solved[0].details.items())
        )
    state.complaint(key)


def _more(index: int, goal: Goal, solved: tuple[GoalResult, Reach] | None) -> None:
    key, change = f"goal {index}", partial(_change, index)
    turn = partial(_turn, index, solved)
    widgets.choice("Direction", f"{key} sense", goal.direction, SENSES, turn)
    for name in options.option_names(goal.criterion, advanced=True):
        options.option_control(goal.criterion, name, key, change)
    if solved and goal.direction != "about":
        unit = goal.criterion.unit
        for field, label in (("aspiration", "Hoped for"), ("limit", "Worst acceptable")):
            widgets.number(
                f"{label}, exactly ({unit.symbol})" if unit.symbol else f"{label}, exactly",
                f"{key} exact {field}",
                getattr(goal, field),
                partial(_move_level, index, field),
                unit,
                placeholder="Automatic",
            )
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
    state.ask(state.setup().problem.with_goal(index, **changes))


def _move_level(index: int, field: str, level: Any) -> None:
    _change(index, **{field: level}, **({"tolerance": None} if field == "limit" else {}))


def _weigh(index: int, weight: float) -> None:
    problem = state.setup().problem.with_goal(index, weight=weight)
    if problem.method.name == "max_min":
        st.toast("Plain max-min ignores weights, so the method is now weighted max-min.")
    state.ask(problem.heeding_weights())


def _turn(index: int, solved: tuple[GoalResult, Reach] | None, sense: str) -> None:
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
    problem = state.setup().problem
    state.ask(problem.changed(goals=[*problem.goals[:index], *goals, *problem.goals[index + 1 :]]))
    if not goals:
        st.session_state[f"goal {index} more"] = False
        state.adopt(state.setup().with_model(OWN_MODEL))


def _add(written: dict[str, Any]) -> None:
    problem, goal = state.setup().problem, Goal.from_dict(written | {"sense": "max"})
    if goal.criterion.sense:
        goal = goal.changed(sense=None)
    state.ask(problem.changed(goals=[*problem.goals, goal]))
