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
    label: str, key: str, value: float | None, change: Change, unit: Unit = PLAIN, **options: Any
) -> None:
    """A box for a number in its display unit. Empty means none."""

    def typed(shown: float | None) -> None:
        change(None if shown is None else _tidy(shown / unit.factor))

    shown = None if value is None else _tidy(value * unit.factor)
    options = {"step": 1.0, "format": "%g", "placeholder": "None", **options}
    state.control(_clearable, label, key, shown, typed, **options)


def count(label: str, key: str, value: int | None, change: Change, **options: Any) -> None:
    options = {"step": 1, "placeholder": "Any", **options}
    state.control(_clearable, label, key, value, change, **options)


def _clearable(label: str, **options: Any) -> None:
    st.number_input(label, value=None, **options)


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
    position: Any = shown if len(shown) > 1 else shown[0]

    def moved(new: float | tuple[float, float]) -> None:
        if isinstance(new, tuple):
            change(tuple(_tidy(end / unit.factor) for end in new))
        else:
            change(_tidy(new / unit.factor))

    state.control(
        st.slider,
        label,
        f"{key} {len(shown)} {low} {high}",
        position,
        moved,
        min_value=low,
        max_value=high,
        step=step,
        format=f"%.{max(digits, 0)}f{'%%' if unit.symbol == '%' else ''}",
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
    shown = _tidy(100 * value)
    low, high = float(min(ends[0], shown)), float(max(ends[1], shown))
    settings: dict[str, Any] = {
        "min_value": low,
        "max_value": high,
        "step": 1.0,
        "format": "%g%%",
    } | options
    state.control(st.slider, label, key, shown, lambda new: change(_tidy(new / 100)), **settings)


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


def editor(
    table: pd.DataFrame,
    key: str,
    change: Callable[[list[tuple[str, str, Any]]], object],
    **options: Any,
) -> None:
    """An editable table that reports (row, column, value). It shows `table` and nothing else."""
    # Streamlit lays a table's past edits over its data, so a new key is the only way to drop them.
    memory = st.session_state.setdefault(f"{key} memory", {"edition": 0, "shown": table})
    if not memory.pop("accepted", False) and not table.equals(memory["shown"]):
        memory["edition"] += 1
    memory["shown"], widget = table, f"{key} {memory['edition']}"

    def edited() -> None:
        rows = st.session_state[widget]["edited_rows"]
        cells = [
            (table.index[int(i)], name, v) for i, row in rows.items() for name, v in row.items()
        ]
        memory["edition"] += 1
        change(cells)
        memory.update(edition=memory["edition"] - 1, accepted=True)

    st.data_editor(
        table, key=widget, on_change=state.attempt, args=(key, edited), placeholder="", **options
    )
    state.complaint(key)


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


def _tidy(value: float) -> float:
    """Without the stray digits that a change of unit leaves."""
    return float(f"{value:.12g}")
