"""Tables to type in. Their figures are text cells, which `FigureFormat` reads."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from fuzzyport_core.errors import InputError
from fuzzyport_core.notes import as_note
from fuzzyport_core.ui.common import state
from fuzzyport_core.ui.common.figures import FigureFormat, tidy
from fuzzyport_core.ui.common.tables import downloadable

Cells = list[tuple[Any, str, Any]]
_MOST_TYPED_DECIMALS = 8


@dataclass(frozen=True)
class FigureColumn:
    label: str
    figure: FigureFormat
    places: int = 0
    help: str | None = None

    def config(self) -> Any:
        return st.column_config.TextColumn(self.label, help=self.help, alignment="right")

    def show(self, value: float) -> str:
        """A figure that someone typed is shown whole, and one that was computed is rounded."""
        if abs(value) < 1e9 and round(value, _MOST_TYPED_DECIMALS) != tidy(value):
            rounded = round(value, self.places or 4)
            value = rounded or float(f"{value:.2g}")
        return self.figure.show(tidy(value) if abs(value) < 1e9 else value, self.places)

    def read(self, typed: object, row: object) -> float | None:
        try:
            return self.figure.read(typed if isinstance(typed, str) else None)
        except InputError as error:
            raise InputError(as_note(error).under(f"{self.label}, {row}:")) from None


def as_text(table: pd.DataFrame, figures: Mapping[str, FigureColumn]) -> pd.DataFrame:
    shown = table.copy()
    for name, column in figures.items():
        shown[name] = table[name].astype(float).map(column.show).astype("str")
    return shown


def editor(
    table: pd.DataFrame,
    key: str,
    change: Callable[[Cells], object],
    figures: Mapping[str, FigureColumn],
    column_config: Mapping[str, Any] | None = None,
    **options: Any,
) -> None:
    """An editable table that reports (row, column, value). It shows `table` and nothing else."""
    shown = as_text(table, figures)
    # Streamlit lays a table's past edits over its data, so a new key is the only way to drop them.
    memory = st.session_state.setdefault(f"{key} memory", {"edition": 0, "shown": shown})
    typed = memory.pop("accepted", None)
    if not (shown.equals(memory["shown"]) if typed is None else _as_understood(typed, shown)):
        memory["edition"] += 1
    memory["shown"], widget = shown, f"{key} {memory['edition']}"

    def edited() -> None:
        rows = st.session_state[widget]["edited_rows"]
        typed = [(int(i), name, v) for i, row in rows.items() for name, v in row.items()]
        memory["edition"] += 1
        cells: Cells = []
        for i, name, value in typed:
            row = table.index[i]
            if name not in figures:
                cells.append((row, name, value))
            elif value != shown[name].iloc[i]:
                where = row if isinstance(row, str) else f"row {i + 1}"
                cells.append((row, name, figures[name].read(value, where)))
        if cells:
            change(cells)
        memory.update(edition=memory["edition"] - 1, accepted=typed)

    config = {**(column_config or {}), **{name: each.config() for name, each in figures.items()}}
    options |= {"column_config": config, "placeholder": ""}
    labels = {k: v.get("label") or k for k, v in config.items() if isinstance(v, dict)}
    labelled = shown.rename(columns=labels).rename_axis("Asset")
    bare = bool(options.get("hide_index"))
    with downloadable(labelled.reset_index(drop=bare, allow_duplicates=True), key):
        st.data_editor(shown, key=widget, on_change=state.attempt, args=(key, edited), **options)
    state.complaint(key)


def _as_understood(typed: Cells, shown: pd.DataFrame) -> bool:
    """Whether the cells can stay as they were typed, which keeps the table's scroll and cursor."""

    def agrees(written: object, understood: object) -> bool:
        try:
            return float(str(written)) == float(str(understood).replace(",", ""))
        except ValueError:
            return (written or "") == (understood if isinstance(understood, str) else "")

    return all(
        name in shown and i < len(shown) and agrees(value, shown[name].iloc[i])
        for i, name, value in typed
    )
