"""One card per goal: its plot, and under it its controls."""

from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core._text import lowered
from fuzzyport_core.analysis.portfolio.attainable import attainable
from fuzzyport_core.analysis.tradeoffs.comparison import goal_labels, labels_of, measured
from fuzzyport_core.charts.membership import Mark, mark_key, membership_chart
from fuzzyport_core.charts.style import criterion_axis
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.criteria.drawdowns import MONEY_FELL
from fuzzyport_core.criteria.years_ahead import BadYear
from fuzzyport_core.errors import InputError
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.solution import GoalResult, Solution
from fuzzyport_core.session.answers.goals import LEVELS
from fuzzyport_core.session.edits import goals
from fuzzyport_core.session.reporting.money_words import crash_sentence
from fuzzyport_core.session.reporting.plan_words import goal_title
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.portfolio import options
from fuzzyport_core.ui.portfolio.curve_controls import curve_choice, curve_slider
from fuzzyport_core.ui.portfolio.level_controls import axis_of, level_boxes, level_sliders

SENSES = {"max": "More is better", "min": "Less is better", "about": "About a target"}
Solved = tuple[GoalResult, tuple[float, float]] | None


def goal_cards() -> None:
    setup = state.setup()
    solution = setup.outcome if isinstance(setup.outcome, Solution) else None
    reaches = attainable(setup.universe, setup.problem) if solution else []
    chosen = setup.problem.goals
    across = 2 if len(chosen) > 1 else 1
    for index, (goal, name) in enumerate(zip(chosen, labels_of(chosen), strict=True)):
        if index % across == 0:
            row = st.container(key=f"stacking-goals-{index}").columns(across, gap="xsmall")
        with (
            row[index % across],
            st.container(border=True, key=f"card-{index}", gap=None, height="stretch"),
        ):
            _card(index, goal, name, (solution.goals[index], reaches[index]) if solution else None)


def goal_picker() -> None:
    options.criterion_picker("Add a goal", "add goal", _add)


def _card(index: int, goal: Goal, name: str, solved: Solved) -> None:
    key = f"goal {index}"
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        st.subheader(
            text.plain(goal_title(Proposal.of(state.session()), goal)),
            anchor=False,
            width="stretch",
        )
        more = partial(_more, index, goal, name, solved)
        widgets.popover(text.named("Type levels", name), f"{key} more", more, type="tertiary")
    with st.container(gap=None):
        if solved:
            _plot_and_levels(index, name, *solved)
    names = options.option_names(goal.criterion, advanced=False)
    weight, *columns = st.columns(1 + len(names))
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
    for option, column in zip(names, columns, strict=True):
        with column:
            change = partial(_change, index)
            options.option_control(goal.criterion, option, key, name, change, complain_as=key)
    curve_slider(index, goal, name)
    if solved and (details := solved[0].details):
        show = PERCENT.show if MONEY_FELL in details else "{:.3g}".format
        st.caption(" · ".join(f"{label}: {show(value)}" for label, value in details.items()))
    if solved and isinstance(goal.criterion, BadYear):
        st.caption(text.plain(crash_sentence(Proposal.of(state.session()))))
    if not st.session_state.get(f"{key} more"):
        state.complaint(key)


def _plot_and_levels(index: int, name: str, result: GoalResult, reach: tuple[float, float]) -> None:
    setup, rounds, unit = state.setup(), state.session().rounds, result.unit
    caption = result.goal.criterion.caption(setup.universe.period, setup.looks_ahead)
    past = " in the past" if caption.endswith("in the past") else ""
    value = unit.brief(result.value, setup.universe.period) + past
    marks = [Mark("proposed", result.value, result.satisfaction, value)]
    if today := setup.solution.today:
        now = today.goals[index]
        marks.append(Mark("today", now.value, now.satisfaction, f"today {unit.brief(now.value)}"))
    if rounds and name in goal_labels(rounds[-1].solution):
        # It is measured as the goal is now, whatever δ, ρ or forecast it was kept under.
        with suppress(InputError):
            then = measured(setup.universe, result.goal.criterion, rounds[-1].solution.weights)
            marks.append(Mark("kept", then, result.levels.satisfaction(then), "last kept"))
    axis = axis_of(index, result, reach, [mark.value for mark in marks if mark.kind == "today"])
    along = criterion_axis(result, setup.universe.period, setup.looks_ahead)
    plot = membership_chart(result, (axis.low, axis.high), marks, _level_names(result.goal), along)
    st.html(mark_key(marks))
    widgets.chart(plot, f"membership-{index}", f"The membership function of {lowered(name)}")
    level_sliders(index, name, result, axis)


def _level_names(goal: Goal) -> tuple[str, str]:
    """A goal that was made of the plan's money speaks of that money."""
    proposal, names = Proposal.of(state.session()), ("worst acceptable", "hoped for")
    plan = proposal.plan
    if not proposal.stands_for_money(goal):
        return names
    sums, per = (plan.spendings, " a year") if plan.spendings else (plan.sums, " at the end")
    if plan.spendings and plan.sums and proposal.setup.answers.in_money:
        per += " and the sum"
    least, hoped = (sums.get(words) for words in ("could live with", "hoped for"))
    return (
        names[0] if least is None else f"{least:,.0f}{per}",
        names[1] if hoped is None else f"{hoped:,.0f}{per}",
    )


def _more(index: int, goal: Goal, name: str, solved: Solved) -> None:
    key, setup = f"goal {index}", state.setup()
    unit = goal.criterion.caption(
        setup.universe.period, setup.looks_ahead, setup.universe.account_currency
    )
    # A target cannot do without its aspiration.
    slot, unset = setup.derived.slots[index], LEVELS[goal.direction == "about" :]
    with st.container(width=460):
        st.caption(text.plain(f"{goal.criterion.description} {unit and f'({unit})'}"))
        level_boxes(index, goal, name, solved[0] if solved else None)
        state.complaint(key)
        turn = partial(_turn, index, solved)
        widgets.choice("Direction", f"{key} sense", goal.direction, SENSES, turn)
        curve_choice(index, goal)
        for option in options.option_names(goal.criterion, advanced=True):
            options.option_control(goal.criterion, option, key, name, partial(_change, index))
        with st.container(horizontal=True):
            state.button(
                "Use automatic levels",
                f"{key} automatic",
                partial(_change, index, **dict.fromkeys(unset)),
                key,
                icon=":material/restart_alt:",
                disabled=not {getattr(slot, each) for each in unset[:-1]} & {"typed", "pinned"},
            )
            remove, own = partial(_remove, index), f"{key} remove {slot.key}"
            state.button("Remove this goal", own, remove, key, icon=":material/delete:")


def _change(index: int, **changes: Any) -> None:
    state.adopt(goals.typing(state.setup(), index, **changes))


def _weigh(index: int, weight: float) -> None:
    before = state.setup().problem.method.name
    state.adopt(goals.weighing(state.setup(), index, weight))
    if (method := state.setup().problem.method.name) == "max_min" and weight != 1:
        st.toast("Plain max-min ignores weights. Choose another method under Method.")
    elif before == "max_min" != method:
        st.toast("Plain max-min ignores weights, so the method is now weighted max-min.")


def _turn(index: int, solved: Solved, sense: str) -> None:
    """Levels mean nothing in another direction. A target starts around today's value."""
    levels: dict[str, Any] = dict.fromkeys(LEVELS)
    if sense == "about":
        value, (low, high) = (solved[0].value, solved[1]) if solved else (0.0, (0.0, 1.0))
        width = (high - low) / 20 or 1.0
        levels["aspiration"] = (value - width, value + width)
        levels["limit"] = (value - 4 * width, value + 4 * width)
    typed = state.setup().answers.goals.get(state.setup().derived.slots[index].key, {})
    _change(index, sense=sense, **levels)
    if typed.keys() & set(LEVELS):
        state.tell("Its levels were for the other direction. Undo brings them back.")


def _remove(index: int) -> None:
    state.adopt(goals.removing(state.setup(), index))
    st.session_state[f"goal {index} more"] = False


def _add(written: dict[str, Any]) -> None:
    goal = Goal.from_dict(written | {"sense": "max"})
    state.adopt(
        goals.adding(state.setup(), goal.changed(sense=None) if goal.criterion.sense else goal)
    )
