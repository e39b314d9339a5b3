"""A goal's two levels: boxes to type them in, and sliders."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fuzzyport_core.errors import InputError
from fuzzyport_core.model.goal import Goal, Level, ends
from fuzzyport_core.model.solution import GoalResult
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.figures import kind_of

LABELS = {"aspiration": "Hoped for (aspiration)", "limit": "Worst acceptable (limit)"}
WIDTHS = (5, 5, 3.4)


def level_boxes(index: int, goal: Goal, name: str, result: GoalResult | None) -> None:
    """An empty box is an automatic level, which it shows in grey."""
    key, unit = f"goal {index}", goal.criterion.unit
    *columns, last = st.columns(WIDTHS, vertical_alignment="bottom")

    def box(label: str, field: str, value: float | None, change: widgets.Change, now: Any) -> None:
        digits = "z,.0f" if unit.money else ".4g"
        shown = "Automatic" if now is None else f"{unit.factor * now:{digits}}"
        if now is not None and field != "tolerance":
            shown += ", automatic"
        widgets.number(
            text.named(label, name),
            f"{key} typed {field}",
            None if value is None else round(value, 2) if unit.money else float(f"{value:.6g}"),
            change,
            unit,
            kind=kind_of(unit, goal.criterion),
            placeholder=shown,
            complain_as=key,
        )

    for (field, label), column in zip(LABELS.items(), columns, strict=True):
        typed, now = getattr(goal, field), getattr(result, field, None)
        with column:
            if goal.direction != "about":
                box(label, field, typed, partial(move_level, index, field), now)
                continue
            for side, word in enumerate(("from", "to")):
                change = partial(_move_end, index, field, side, typed or now)
                value, automatic = (None if v is None else ends(v)[side] for v in (typed, now))
                box(
                    f"{label.partition(' (')[0]}, {word}",
                    f"{field} {side}",
                    value,
                    change,
                    automatic,
                )
    with last:
        ramps = result.levels.ramps if result else ()
        distance = abs(ramps[0].aspiration - ramps[0].limit) if ramps else None
        box(
            "Or tolerance",
            "tolerance",
            goal.tolerance,
            partial(move_level, index, "tolerance"),
            distance,
        )


def level_sliders(
    index: int,
    name: str,
    result: GoalResult,
    reach: tuple[float, float],
    columns: Sequence[DeltaGenerator],
) -> None:
    for (field, label), column in zip(LABELS.items(), columns, strict=True):
        with column:
            widgets.level_slider(
                text.named(label, f"{name} slider"),
                f"goal {index} {field}",
                getattr(result, field),
                reach,
                result.unit,
                partial(move_level, index, field),
                complain_as=f"goal {index}",
                label_visibility="collapsed",
            )


def move_level(index: int, field: str, level: Level | None) -> None:
    """A limit and a tolerance say the same, so the one that is given replaces the other."""
    if field == "tolerance" and isinstance(level, float) and level <= 0:
        raise InputError(
            "A tolerance is how far from the hoped-for level you could go. Give one above 0."
        )
    other = {"limit": "tolerance", "tolerance": "limit"}.get(field)
    changes = {field: level} | ({other: None} if other and level is not None else {})
    state.ask(state.setup().problem.with_goal(index, **changes), levels_typed=True)


def _move_end(index: int, field: str, side: int, pair: Level | None, end: float | None) -> None:
    if end is None or pair is None:
        move_level(index, field, end)
    else:
        low, high = ends(pair)
        move_level(index, field, (low, end) if side else (end, high))
