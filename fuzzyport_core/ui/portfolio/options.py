"""Controls for a criterion's options, made from the description of each field."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, get_args, get_origin

import streamlit as st

from fuzzyport_core.criteria.base import CRITERIA, Criterion, Question
from fuzzyport_core.market.asset_table import column_label
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.figures import FigureFormat, tidy

_PERCENT = FigureFormat("percent")


def option_names(criterion: Criterion, advanced: bool) -> list[str]:
    """The card has room for sliders alone. The other options are folded away."""

    def folded(name: str) -> bool:
        on_card = criterion.marked(name, "percent") or criterion.marked(name, "column")
        return criterion.marked(name, "advanced") or not on_card

    return [name for name in type(criterion).model_fields if folded(name) == advanced]


def option_control(
    criterion: Criterion,
    name: str,
    key: str,
    owner: str,
    change: Callable[..., object],
    **options: Any,
) -> None:
    field, value = type(criterion).model_fields[name], getattr(criterion, name)
    label, key = text.named(criterion.option_label(name), owner), f"{key} {criterion.name} {name}"
    options["help"] = field.description
    kinds = {get_origin(kind) or kind for kind in (field.annotation, *get_args(field.annotation))}

    def changed(new: Any) -> None:
        change(**{name: new})

    if bool in kinds:
        state.control(st.toggle, label, key, value, changed, **options)
    elif Literal in kinds:
        labels = {each: column_label(each) for each in get_args(field.annotation)}
        widgets.choice(label, key, value, labels, changed, **options)
    elif criterion.marked(name, "column"):
        labels = {value: column_label(value)} | numeric_columns(state.setup().universe)
        widgets.choice(label, key, value, labels, changed, **options)
    elif tuple in kinds:
        written = " ".join(_PERCENT.show(tidy(100 * each)) for each in value or ())
        options["placeholder"] = "Automatic, or such as -6 -4 -2 0"
        parse = partial(_parse_percents, changed)
        label = text.named(f"{criterion.option_label(name)} (%)", owner)
        state.control(st.text_input, label, key, written, parse, **options)
    elif int in kinds:
        widgets.count(label, key, value, changed, placeholder="All", **options)
    elif criterion.marked(name, "percent"):
        closed = any(hasattr(rule, "ge") for rule in field.metadata)
        widgets.percent_slider(
            label, key, value, changed, (0, 100) if closed else (1, 99), **options
        )
    else:
        widgets.number(
            label, key, value, lambda new: changed(field.default if new is None else new), **options
        )


def numeric_columns(universe: Universe) -> dict[str, str]:
    return {name: column_label(name) for name in universe.assets.select_dtypes("number").columns}


def criterion_picker(label: str, key: str, add: Callable[[dict[str, Any]], object]) -> None:
    """A drop-down of every criterion. Picking one calls `add` with its written form."""

    def picked(name: str | None) -> None:
        if name is not None:
            add({"criterion": name, **CRITERIA[name].first_options(state.setup().universe)})

    listed = sorted(
        CRITERIA.values(),
        key=lambda c: (list(Question).index(c.question), not c.everyday, len(c.label), c.label),
    )
    labels = {each.name: f"{each.question.value} · {each.label}" for each in listed}
    placeholder = "Choose a measure, or type its name"
    widgets.choice(label, key, None, labels, picked, index=None, placeholder=placeholder)


def _parse_percents(change: widgets.Change, written: str) -> None:
    change(tuple(tidy(each / 100) for each in _PERCENT.read_list(written)) or None)
