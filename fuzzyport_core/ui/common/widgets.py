"""Controls and displays that several pages use."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fuzzyport_core.criteria.base import PLAIN, Unit
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.ui.common import state, text
from fuzzyport_core.ui.common.figures import FigureFormat, Kind, kind_of, tidy

Change = Callable[[Any], object]


def chart(figure: go.Figure, key: str, alt: str, **options: Any) -> Any:
    config = {"displayModeBar": False}
    return st.plotly_chart(figure, key=key, alt=text.plain(alt), config=config, **options)


def choice(
    label: str, key: str, value: Any, labels: Mapping[Any, str], change: Change, **options: Any
) -> None:
    """A drop-down that shows labels in place of identifiers."""
    # The browser remembers a label, so with other labels it must be another widget.
    widget = f"{key} {hash(tuple(labels.items()))}"
    shown_by_caller = "complain_as" in options
    options = {"options": list(labels), "format_func": labels.get, "complain_as": key, **options}
    state.control(st.selectbox, label, widget, value, change, **options)
    if not shown_by_caller:
        state.complaint(key)


def number(
    label: str,
    key: str,
    value: float | None,
    change: Change,
    unit: Unit = PLAIN,
    *,
    kind: Kind | None = None,
    min_value: float | None = None,
    max_value: float | None = None,
    **options: Any,
) -> None:
    """A box for a number in its display unit. Empty means none."""
    figure, scaled = FigureFormat(kind or kind_of(unit), min_value, max_value), unit.factor != 1

    def typed(written: str) -> None:
        read = figure.read(written)
        change(tidy(read / unit.factor) if read and scaled else read)

    shown = figure.show(tidy(value * unit.factor) if value and scaled else value)
    options = {"placeholder": "None", "autocomplete": "off", **options}
    state.control(st.text_input, label, key, shown, typed, **options)


def count(label: str, key: str, value: int | None, change: Change, **options: Any) -> None:
    number(label, key, value, change, kind="count", **{"placeholder": "Any", **options})


def setting(label: str, key: str, usual: float | None, figure: FigureFormat, **options: Any) -> Any:
    """The figure in a box that belongs to a view, and not to the session. Empty means `usual`."""
    typed = st.session_state.setdefault("settings", {})
    value = usual if typed.get(key) is None else typed[key]
    options |= {"kind": figure.kind, "min_value": figure.least, "max_value": figure.most}
    number(label, key, value, lambda new: typed.update({key: new}), **options)
    return value


def level_slider(
    label: str,
    key: str,
    value: float | tuple[float, float],
    reach: tuple[float, float],
    unit: Unit,
    change: Change,
    **options: Any,
) -> None:
    """A slider in the display unit, on round steps, that covers `reach` and the value."""
    values = [unit.factor * v for v in (value if isinstance(value, tuple) else (value,))]
    low, high = (unit.factor * end for end in reach)
    span = high - low if high - low > 1e-9 * abs(high) else abs(high) or 1.0
    digits = 2 - math.floor(math.log10(1.2 * span))
    step = 10.0**-digits
    # Round ends seldom change with δ or a probability, and new ends mean a new widget.
    stride = step * (20 if span > 400 * step else 10)
    low = round(math.floor(min(low, *values) / stride + 1e-6) * stride, digits)
    high = max(round(math.ceil(max(high, *values) / stride - 1e-6) * stride, digits), low + step)
    # On a step, because the browser would snap it to one and report that as a move.
    shown = tuple(min(max(round(v, digits), low), high) for v in values)
    grouping = "," if unit.money else ""
    position: Any = shown if len(shown) > 1 else shown[0]

    def moved(new: float | tuple[float, float]) -> None:
        if isinstance(new, tuple):
            change(tuple(tidy(end / unit.factor) for end in new))
        else:
            change(tidy(new / unit.factor))

    state.control(
        st.slider,
        label,
        f"{key} {len(shown)} {low} {high}",
        position,
        moved,
        min_value=low,
        max_value=high,
        step=step,
        format=f"%{grouping}.{max(digits, 0)}f{'%%' if unit.symbol == '%' else ''}",
        **options,
    )


def percent_slider(
    label: str,
    key: str,
    value: float,
    change: Change,
    ends: tuple[int, int] = (0, 100),
    **options: Any,
) -> None:
    shown = tidy(100 * value)
    low, high = float(min(ends[0], shown)), float(max(ends[1], shown))
    settings: dict[str, Any] = {
        "min_value": low,
        "max_value": high,
        "step": 1.0,
        "format": "%g%%",
    } | options
    state.control(st.slider, label, key, shown, lambda new: change(tidy(new / 100)), **settings)


def fold(title: str, draw: Callable[[], None]) -> None:
    """An expander whose contents are computed only while it is open."""
    expander = st.expander(title, key=f"fold {title}", on_change="rerun")
    if expander.open:
        with expander:
            draw()


def side_by_side(key: str, ratios: Sequence[float] = (1, 1)) -> Sequence[DeltaGenerator]:
    """Columns that stack on a tablet."""
    return st.container(key=f"stacking-{key}").columns(ratios, gap="medium")


def percent_table(table: pd.DataFrame, decimals: int = 1, **options: Any) -> None:
    """A table whose numeric columns are fractions."""
    numeric = table.select_dtypes("number").columns
    shown = table.assign(**{name: 100 * table[name] for name in numeric})
    config = {name: st.column_config.NumberColumn(format=f"%.{decimals}f%%") for name in numeric}
    st.dataframe(shown, column_config=config, placeholder="", **options)


def lazy_tabs(key: str, views: Mapping[str, Callable[[], None]]) -> None:
    """Tabs of which only the open one is computed."""
    if len(views) == 1:
        next(iter(views.values()))()
        return
    for tab, draw in zip(
        st.tabs(list(views), key=key, on_change="rerun"), views.values(), strict=True
    ):
        if tab.open:
            with tab:
                draw()


def download(label: str, content: Callable[[], str], file_name: str, **options: Any) -> None:
    kinds = {"csv": "text/csv", "json": "application/json", "html": "text/html"}
    kind = file_name.rpartition(".")[2]

    def encoded() -> bytes:
        written = content()
        # Excel reads accents in a CSV only after a byte-order mark.
        return written.encode("utf-8-sig" if kind == "csv" and not written.isascii() else "utf-8")

    settings: dict[str, Any] = {"icon": ":material/download:", "on_click": "ignore"} | options
    st.download_button(label, encoded, file_name, kinds[kind], **settings)


def solution_or_stop() -> Solution:
    """For the pages that have nothing to show without a portfolio."""
    outcome = state.setup().outcome
    if not isinstance(outcome, Solution):
        text.error(outcome)
        st.info("There is no portfolio yet. Settle this on the Portfolio or the Data page first.")
        st.stop()
    return outcome
