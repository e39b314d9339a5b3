"""The visitor's session, and controls that are bound to it.

The session is the only truth. A control shows the session's value and, when it is moved, asks for
a change. A refused change leaves everything as it was, and its reason appears under the control.
So nothing depends on Streamlit remembering a widget between pages.
"""

import time
from collections.abc import Callable
from typing import Any, cast

import streamlit as st

from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.session import Session
from fuzzyport_core.session.setup import Setup
from fuzzyport_core.ui import text

_UNSET = object()
CATCH_UP_SECONDS = 1.0


def session() -> Session:
    return cast(Session, st.session_state["session"])


def setup() -> Setup:
    return session().setup


def adopt(new: Setup, even_if_unsolved: bool = False) -> None:
    """Make `new` the current setup, unless that would trade a portfolio for an error."""
    current = session()
    new.dataset.universe(new.selection)
    if new.problem.constraints.on_holdings:
        st.toast(f"Choosing the holdings can take up to {new.problem.method.time_limit:g} seconds.")
    at_stake = not even_if_unsolved and isinstance(current.setup.outcome, Solution)
    if at_stake and isinstance(new.outcome, FuzzyPortError):
        raise new.outcome
    current.setup = new


def ask(problem: Problem) -> None:
    adopt(setup().asking(problem))


def attempt(key: str, action: Callable[[], object]) -> None:
    """Run an action, and keep its error for `complaint` to show."""
    st.session_state.pop("complaint", None)
    try:
        action()
    except FuzzyPortError as error:
        st.session_state["complaint"] = (key, str(error))


def complaint(*keys: str) -> None:
    """Show why the last action was refused, if it came from one of these controls."""
    key, message = st.session_state.get("complaint", (None, ""))
    if key in keys:
        text.error(message)


def control(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    change: Callable[[Any], object],
    complain_as: str | None = None,
    **options: Any,
) -> None:
    """A widget that shows `value` and calls `change` with a new one.

    With `complain_as`, the caller shows the error under that name, where there is room for it.
    """
    # The values that the page has just replaced, which the browser may not know yet.
    now, replaced = time.monotonic(), st.session_state.setdefault("replaced", [])
    replaced[:] = [each for each in replaced if now - each[2] < CATCH_UP_SECONDS]
    if (shown := st.session_state.get(key, _UNSET)) != value:
        replaced.append((key, shown, now))
        st.session_state[key] = value

    def moved() -> None:
        # While another control is moved quickly, the browser can report this one with its old
        # value. That would fix an automatic level that nobody touched.
        new, recently = st.session_state[key], time.monotonic() - CATCH_UP_SECONDS
        echo = any((k, old) == (key, new) and when > recently for k, old, when in replaced)
        if new != value and not echo:
            attempt(complain_as or key, lambda: change(new))

    widget(label, key=key, on_change=moved, **options)
    if complain_as is None:
        complaint(key)


def button(
    label: str,
    key: str,
    action: Callable[[], object],
    complain_as: str | None = None,
    **options: Any,
) -> None:
    st.button(label, key=key, on_click=attempt, args=(complain_as or key, action), **options)
    if complain_as is None:
        complaint(key)
