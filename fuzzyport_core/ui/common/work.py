"""Work that takes a while: it shows progress, can be stopped, and is not done twice."""

import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import TypeVar, cast

import streamlit as st

from fuzzyport_core._interrupts import interruptible
from fuzzyport_core._types import Progress
from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.ui.common import state, text

T = TypeVar("T")
REDRAW_SECONDS = 0.1


@contextmanager
def progress(doing: str, on_stop: Callable[[], None] | None = None) -> Iterator[Progress]:
    """A bar and a Stop button.

    A click reruns the page, which ends the work when the bar is next drawn.
    """
    place = st.empty()
    with place.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        bar = st.progress(0.0, f"{doing}…")
        st.button("Stop", key=f"stop {doing}", icon=":material/stop:", on_click=on_stop)
    latest, drawn = (0.0, f"{doing}…"), time.monotonic()

    def draw() -> None:
        nonlocal drawn
        if time.monotonic() - drawn > REDRAW_SECONDS:
            bar.progress(*latest)
            drawn = time.monotonic()

    def report(share: float, what: str) -> None:
        nonlocal latest
        latest = min(share, 1.0), text.plain(f"{doing}: {what}…")
        draw()

    with interruptible(draw):
        yield report
    place.empty()


def is_quick() -> bool:
    """Whether dozens of solves of the current problem are worth starting unasked."""
    setup = state.setup()
    proven = isinstance(setup.outcome, Solution) and setup.outcome.gap is not None
    return proven and not setup.chooses_holdings and len(setup.universe.names) <= 500


def result(
    doing: str,
    inputs: Hashable,
    compute: Callable[[Progress], T],
    button: str,
    at_once: bool = False,
) -> T | None:
    """The result for these inputs: remembered, computed at once, or computed on a click."""
    memory = st.session_state.setdefault(f"work {doing}", {})
    if memory.get("inputs") != inputs:
        unasked = at_once and memory.get("stopped") != inputs
        place = st.empty()
        if not (unasked or place.button(button, type="primary", icon=":material/play_arrow:")):
            return None
        place.empty()
        with progress(doing, lambda: memory.update(stopped=inputs)) as report:
            try:
                memory.update(result=compute(report), inputs=inputs)
            except FuzzyPortError as error:
                memory.update(result=error.with_traceback(None), inputs=inputs)
    else:
        # Placeholders for the button and the bar, so that what follows keeps its place and state.
        st.empty()
        st.empty()
    if isinstance(memory["result"], FuzzyPortError):
        text.error(memory["result"])
        return None
    return cast(T, memory["result"])
