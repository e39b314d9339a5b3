"""Controls and displays that several pages use."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fuzzyport_core._text import listed
from fuzzyport_core.criteria.base import PLAIN, Unit
from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.ui.common import links, state, text
from fuzzyport_core.ui.common.figures import FigureFormat, Kind, kind_of, tidy
from fuzzyport_core.ui.server import login

Change = Callable[[Any], object]
_MEDIA_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "html": "text/html",
    "tex": "application/x-tex",
}


def chart(figure: go.Figure, key: str, alt: str, **options: Any) -> Any:
    """`alt` also names the SVG file that its one button gives."""
    config = {
        "modeBarButtons": [["toImage"]],
        "toImageButtonOptions": {"format": "svg", "filename": text.file_name(alt)},
        "locales": {"en-US": {"dictionary": {"Download plot": f"Download as SVG: {alt}"}}},
    }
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


def fold(title: str, draw: Callable[[], None], expanded: bool = False) -> None:
    """An expander whose contents are computed only while it is open."""
    expander = st.expander(title, expanded, key=f"fold {title}", on_change="rerun")
    if expander.open:
        with expander:
            draw()


def popover(label: str, key: str, draw: Callable[[], None], **style: Any) -> None:
    """Its contents are computed only while it is open. Set its key to False to close it."""
    opened = st.popover(label, key=key, on_change="rerun", **style)
    if opened.open:
        with opened:
            draw()


def removing_button(
    label: str, act: Callable[[], None], lost: Sequence[str], complain_as: str, **style: Any
) -> None:
    """It asks first, if anything would be `lost`."""
    if not lost:
        state.button(label, label, act, complain_as, **style)
        return
    with st.popover(label, key=f"asks {label} {lost}", **style):
        st.markdown(text.plain(f"This removes {listed(lost)} from this session."), width=360)
        st.caption("To keep them, start a new session under Sessions first.")
        state.button(text.named("Remove them and go on", label), label, act, complain_as)


def side_by_side(key: str, ratios: Sequence[float] = (1, 1)) -> Sequence[DeltaGenerator]:
    """Columns that stack on a tablet."""
    return st.container(key=f"stacking-{key}").columns(ratios, gap="medium")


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
                try:
                    draw()
                except FuzzyPortError as error:
                    text.error(error)


def download(label: str, content: Callable[[], str], file_name: str, **options: Any) -> None:
    kind = file_name.rpartition(".")[2]

    def encoded() -> bytes:
        written = content()
        # Excel reads accents in a CSV only after a byte-order mark.
        return written.encode("utf-8-sig" if kind == "csv" and not written.isascii() else "utf-8")

    settings: dict[str, Any] = {"icon": ":material/download:", "on_click": "ignore"} | options
    st.download_button(label, encoded, file_name, login.owned(_MEDIA_TYPES[kind]), **settings)


def has_solution() -> bool:
    """If there is none, this says why, and where that is settled."""
    setup = state.setup()
    if isinstance(setup.outcome, Solution):
        return True
    text.error(setup.outcome)
    st.caption("There is no portfolio until this is settled. All your answers are kept.")
    with st.container(horizontal=True):
        links.link("start", "Guided start")
        links.link("portfolio", "Goals and constraints")
    return False


def solution_or_stop() -> Solution:
    """For the pages that have nothing to show without a portfolio."""
    if not has_solution():
        st.stop()
    return state.setup().solution
