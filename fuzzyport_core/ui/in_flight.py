"""Values that the page has given its widgets, and that the browser may not have yet.

A quick second move cuts a run short, and what that run was sending is lost. The browser then still
has a widget's old value, and reports it as if the investor had chosen it.
"""

import time
from typing import cast

import streamlit as st

CATCH_UP_SECONDS = 1.0


class InFlight:
    def __init__(self) -> None:
        #: Per widget, the values that were replaced.
        self._replaced: dict[str, list[object]] = {}
        self._delivered_at: float | None = None

    def run_started(self) -> None:
        if self._caught_up():
            self._replaced.clear()
        self._delivered_at = None

    def run_finished(self) -> None:
        self._delivered_at = time.monotonic()

    def replaced(self, key: str, old: object) -> None:
        self._replaced[key] = [*self._replaced.get(key, [])[-7:], old]

    def needs_resending(self, key: str) -> bool:
        return key in self._replaced

    def is_a_move(self, key: str, reported: object) -> bool:
        """Whether the investor chose this value, in which case nothing older may overwrite it."""
        if not self._caught_up() and reported in self._replaced.get(key, []):
            return False
        self._replaced.pop(key, None)
        return True

    def _caught_up(self) -> bool:
        sent = self._delivered_at
        return sent is not None and time.monotonic() - sent > CATCH_UP_SECONDS


def in_flight() -> InFlight:
    return cast(InFlight, st.session_state.setdefault("in flight", InFlight()))
