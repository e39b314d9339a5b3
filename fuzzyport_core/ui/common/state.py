"""The visitor's session, and controls that are bound to it.

The session is the only truth. A control shows the session's value and, when it is moved, asks for
a change. A refused change leaves everything as it was, and its reason appears under the control.
So nothing depends on Streamlit remembering a widget between pages.
"""

import inspect
from collections.abc import Callable
from typing import Any, cast

import streamlit as st

from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.notes import for_page
from fuzzyport_core.session.reporting.consequences import consequences
from fuzzyport_core.session.session import Session
from fuzzyport_core.session.state.history import History
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.ui.common import text
from fuzzyport_core.ui.common.bindings import bindings


def session() -> Session:
    return cast(Session, st.session_state["session"])


def setup() -> Setup:
    return session().setup.answered_at_once()


def history() -> History:
    """It starts anew with each session that is opened."""
    owner, found = st.session_state.get("history", (None, None))
    if owner is not session():
        st.session_state["history"] = session(), (found := History(session()))
    return cast(History, found)


def say(new: Setup) -> None:
    """Make `new` the current setup, whether or not it has a portfolio."""
    told = consequences(session().setup, new)
    session().use(new.answered_at_once())
    if told:
        tell(" ".join(told))


def adopt(new: Setup) -> None:
    """The same for a setting, which is refused if it would trade a portfolio for an error."""
    outcome = new.answered_at_once().outcome
    if isinstance(setup().outcome, Solution) and isinstance(outcome, FuzzyPortError):
        raise outcome
    say(new)


def tell(message: str) -> None:
    """Say what a change did besides the obvious. It stands until the next one."""
    st.session_state["notice"] = message


def notice() -> None:
    if message := st.session_state.get("notice"):
        st.info(text.plain(message), icon=":material/info:")


def attempt(key: str, action: Callable[[], object]) -> None:
    """Run an action, and keep its error for `complaint` to show."""
    with bindings().lock:
        # A move that came with the click comes first, so that Keep keeps what the sliders show.
        before = st.session_state.get("complaint")
        bindings().take_moves()
        if st.session_state.get("complaint", before) is before:
            _run(key, action)


def _run(key: str, action: Callable[[], object], control: str | None = None) -> None:
    st.session_state.pop("complaint", None)
    st.session_state.pop("notice", None)
    steps = history()
    try:
        action()
    except FuzzyPortError as error:
        st.session_state["complaint"] = (key, for_page(error))
    finally:
        steps.note(control)


def was_refused(*keys: str) -> bool:
    return st.session_state.get("complaint", (None, ""))[0] in keys


def complaint(*keys: str) -> None:
    """Show why the last action was refused, if it came from one of these controls."""
    if was_refused(*keys):
        text.error(st.session_state["complaint"][1])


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
    binding = bindings().bind(
        key, value, lambda new: _run(complain_as or key, lambda: change(new), key)
    )
    accepted = inspect.signature(widget).parameters
    if "index" in accepted:
        choices = options["options"]
        options["index"] = choices.index(value) if value in choices else None
    elif "default" in accepted:
        options["default"] = value
    elif "value" in accepted:
        options["value"] = value
    elif not binding.delivered:
        # A box that can be emptied has no default to carry its value.
        st.session_state[binding.key] = value
    widget(label, key=binding.key, **options)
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
