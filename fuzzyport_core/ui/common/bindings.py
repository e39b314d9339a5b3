"""What each widget shows in the browser, so that a report from it is never mistaken.

Streamlit cuts a run short when the next begins. A value sent to a widget can then be lost, and the
browser reports the old one as if the investor had chosen it. So no value is ever sent to a widget
that is on the page: to show another, the widget is replaced. Whatever it reports is then a move.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from threading import RLock
from typing import Any, cast

import streamlit as st


@dataclass
class Binding:
    #: The widget's key, which no widget before it has had.
    key: str
    shown: Any
    change: Callable[[Any], None]
    #: Whether the browser is known to have the widget.
    delivered: bool = False


@dataclass
class Bindings:
    #: Held while the session changes. A run that was cut short may still be finishing its change.
    lock: RLock = field(default_factory=RLock)
    _current: dict[str, Binding] = field(default_factory=dict)
    _made: int = 0
    _page: str = ""

    def turn_to(self, page: str) -> None:
        """The browser forgets a page's widgets, even those that the next page has too."""
        with self.lock:
            if page != self._page:
                self._current, self._page = {}, page

    def bind(self, name: str, value: Any, change: Callable[[Any], None]) -> Binding:
        """The widget of this name if it shows `value`, and otherwise a new one that does."""
        with self.lock:
            binding = self._current.get(name)
            if binding and binding.key in st.session_state and _same(binding.shown, value):
                binding.change = change
            else:
                self._made += 1
                binding = self._current[name] = Binding(f"{name} #{self._made}", value, change)
            return binding

    def take_moves(self) -> None:
        """Make every change that the browser has reported. One that is cut short is made again."""
        with self.lock:
            for binding, reported in self._moved():
                binding.change(reported)
                binding.shown, binding.delivered = reported, True

    def page_drawn(self) -> None:
        with self.lock:
            for binding in self._current.values():
                binding.delivered = True

    def _moved(self) -> Iterator[tuple[Binding, Any]]:
        for binding in list(self._current.values()):
            reported = st.session_state.get(binding.key, binding.shown)
            if not _same(reported, binding.shown):
                yield binding, reported


def bindings() -> Bindings:
    return cast(Bindings, st.session_state.setdefault("bindings", Bindings()))


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-11)
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    if isinstance(one, list) and isinstance(other, list):
        return set(one) == set(other)
    return bool(one == other)
