"""The visitor's session, and controls that are bound to it.

The session is the only truth. A control shows the session's value and, when it is moved, asks for
a change. A refused change leaves everything as it was, and its reason appears under the control.
So nothing depends on Streamlit remembering a widget between pages.
"""

import inspect
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

import streamlit as st

from fuzzyport_core._text import listed
from fuzzyport_core.analysis.portfolio.tax_limits import counts_tax
from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.notes import for_page
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.session.session import Session
from fuzzyport_core.session.state.history import History
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.session.state.typed_levels import levels_lost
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


def adopt(new: Setup, even_if_unsolved: bool = False, levels_typed: bool = False) -> None:
    """Make `new` the current setup, unless that would trade a portfolio for an error.

    Typed levels that go are named, unless `levels_typed` says that this change is to them.
    """
    current = session()
    asked = new.with_margin_in_place()
    new = _following_the_plan(asked).answered_at_once()
    at_stake = not even_if_unsolved and isinstance(current.setup.outcome, Solution)
    if at_stake and isinstance(new.outcome, FuzzyPortError):
        raise new.outcome
    if not levels_typed:
        tell_of_lost_levels(current.setup, asked)
    current.use(new)


def _following_the_plan(new: Setup) -> Setup:
    """A goal that was made of the plan's money follows a change in the accounts."""
    before = Proposal.of(session())
    after = replace(before, setup=new, plan=session().plan_at(new))
    if new.problem.goals == before.setup.problem.goals and before.follows_the_plan:
        with suppress(FuzzyPortError):
            return new if after.follows_the_plan else new.asking(after.prospect.in_step())
    return new


def tell_of_lost_levels(old: Setup, new: Setup) -> None:
    before, after = (each.pinning(False).problem for each in (old, new))
    told = []
    if lost := levels_lost(before, after):
        way_back = "with that goal" if set(new.set_aside) & set(before.goals) else "with Undo"
        told.append(f"The levels of {listed(lost)} no longer apply. They come back {way_back}.")
    if not (after.tax and new.universe.ledger) and counts_tax(before) and not counts_tax(after):
        told.append(
            "A goal or a bound on tax needs an account and your rates, so it has been taken off. "
            "Undo brings it back."
        )
    if told:
        tell(" ".join(told))


def ask(problem: Problem, levels_typed: bool = False) -> None:
    adopt(setup().asking(problem), levels_typed=levels_typed)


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
