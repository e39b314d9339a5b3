"""A goal's two levels: one slider with two ends, and boxes to type them in."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import compress
from typing import Any, Self, cast

import streamlit as st

from fuzzyport_core._text import lowered
from fuzzyport_core.errors import InputError
from fuzzyport_core.model.goal import Goal, Level, ends
from fuzzyport_core.model.solution import GoalResult
from fuzzyport_core.session.edits import goals
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.figures import kind_of, tidy

LABELS = {"aspiration": "Hoped for (aspiration)", "limit": "Worst acceptable (limit)"}
_ORIGINS = {
    "typed": "",
    "plan": ", from the plan",
    "automatic": ", automatic",
    "pinned": ", pinned",
}


@dataclass(frozen=True)
class Axis:
    """What a goal's plot and its slider share, in the display unit and on round steps."""

    low: float
    high: float
    digits: int

    @classmethod
    def around(cls, result: GoalResult, reach: tuple[float, float], others: list[float]) -> Self:
        """It has the levels and the value, with room to move them within what is attainable."""
        points, factor = _points(result), result.unit.factor
        span = max(points) - min(points)
        span = span if span > 1e-9 * abs(points[0]) else factor * (reach[1] - reach[0]) / 4
        span = span or abs(points[0]) / 4 or 1.0
        near = (min(points) - 1.5 * span, max(points) + 1.5 * span)
        points += [min(max(factor * each, near[0]), near[1]) for each in (*reach, *others)]
        digits = 2 - math.floor(math.log10(1.5 * (max(points) - min(points) or span)))
        stride, margin = 10.0 ** (1 - digits), 0.1 * span
        low = math.floor((min(points) - margin) / stride + 1e-6) * stride
        high = math.ceil((max(points) + margin) / stride - 1e-6) * stride
        return cls(round(low, digits), round(high, digits), digits)

    def suits(self, result: GoalResult) -> bool:
        points, step = _points(result), 10.0**-self.digits / 2
        roomy = max(points) - min(points) > 0.08 * (self.high - self.low)
        return roomy and self.low + step < min(points) and max(points) < self.high - step


def axis_of(
    index: int, result: GoalResult, reach: tuple[float, float], others: list[float]
) -> Axis:
    """It stays while it can, since a new one is a new slider, which moves under the hand."""
    key = f"axis {index} {result.criterion} {result.goal.direction} {id(state.setup().dataset)}"
    if not ((axis := st.session_state.get(key)) and axis.suits(result)):
        axis = st.session_state[key] = Axis.around(result, reach, others)
    return cast(Axis, axis)


def _points(result: GoalResult) -> list[float]:
    values = (result.value, *ends(result.aspiration), *ends(result.limit))
    return [result.unit.factor * value for value in values]


def level_boxes(index: int, goal: Goal, name: str, result: GoalResult | None) -> None:
    """A box has only what was typed. Any other level is shown in grey, with its origin."""
    key, unit, slot = f"goal {index}", goal.criterion.unit, state.setup().derived.slots[index]
    *columns, last = st.columns((5, 5, 3.4), vertical_alignment="bottom")

    def box(label: str, field: str, value: float | None, change: widgets.Change, now: Any) -> None:
        digits = "z,.0f" if unit.money else ".4g"
        shown = "Automatic" if now is None else f"{unit.factor * now:{digits}}"
        if now is not None and field != "tolerance":
            shown += _ORIGINS[getattr(slot, field.split()[0])]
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
        typed = getattr(goal, field) if getattr(slot, field) == "typed" else None
        now = getattr(result, field, None)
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


def level_sliders(index: int, name: str, result: GoalResult, axis: Axis) -> None:
    """A target has two ranges, and so two sliders."""
    if result.goal.direction == "about":
        for field, label in LABELS.items():
            change = partial(_move_range, index, field)
            _slider(index, text.named(label, name), field, result, axis, change)
        return
    fields = ("limit", "aspiration")[:: result.goal.sign]

    def move(pair: tuple[float, float], moved: list[bool]) -> None:
        changes = dict(compress(zip(fields, pair, strict=True), moved))
        state.adopt(goals.typing(state.setup(), index, **changes))

    label = " to ".join(lowered(LABELS[field]) for field in fields)
    _slider(index, text.named(f"Levels, {label}", name), None, result, axis, move)


def _slider(
    index: int,
    label: str,
    field: str | None,
    result: GoalResult,
    axis: Axis,
    change: Callable[[tuple[float, float], list[bool]], None],
) -> None:
    unit = result.unit
    levels = (
        ends(getattr(result, field))
        if field
        else (*ends(result.limit)[:1], *ends(result.aspiration)[:1])
    )
    # On a step, because the browser would snap it to one and report that as a move.
    shown = tuple(round(unit.factor * level, axis.digits) + 0.0 for level in sorted(levels))

    def moved(new: tuple[float, float]) -> None:
        low, high = (tidy(end / unit.factor) for end in new)
        change((low, high), [not math.isclose(a, b) for a, b in zip(new, shown, strict=True)])

    digits = f"{',' if unit.money else ''}.{max(axis.digits, 0)}"
    state.control(
        st.slider,
        label,
        f"goal {index} {field or 'levels'} {axis}",
        shown,
        moved,
        f"goal {index}",
        min_value=float(axis.low),
        max_value=float(axis.high),
        step=10.0**-axis.digits,
        format=f"%{digits}f{'%%' if unit.symbol == '%' else ''}",
        label_visibility="visible" if field else "collapsed",
    )


def _move_range(index: int, field: str, pair: tuple[float, float], _: list[bool]) -> None:
    move_level(index, field, pair)


def move_level(index: int, field: str, level: Level | None) -> None:
    if field == "tolerance" and isinstance(level, float) and level <= 0:
        raise InputError(
            "A tolerance is how far from the hoped-for level you could go. Give one above 0."
        )
    state.adopt(goals.typing(state.setup(), index, **{field: level}))


def _move_end(index: int, field: str, side: int, pair: Level | None, end: float | None) -> None:
    if end is None or pair is None:
        move_level(index, field, end)
    else:
        low, high = ends(pair)
        move_level(index, field, (low, end) if side else (end, high))
