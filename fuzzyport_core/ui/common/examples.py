"""Buttons that load an example, and ask first if something would be lost."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from fuzzyport_core._text import listed
from fuzzyport_core.model.examples import Example
from fuzzyport_core.session.edits import data
from fuzzyport_core.ui.common import state, text


def own_data() -> list[str]:
    """The names of the files and the fetched prices, but for the lists of positions."""
    sources = state.setup().sources
    fetched = ["your prices"] if sources.base and not sources.base.example else []
    return [each.name for each in sources.files if not each.accounts] + fetched


def paper_button(label: str, example: Example, model: str | None = None, **style: Any) -> None:
    setup = state.setup()
    lost = [*(each.name for each in setup.sources.files if each.accounts), *own_data()]
    lost += ["the typed accounts"] if setup.sources.typed else []
    lost += ["your goals and constraints"] if data.has_settings(setup) else []

    def use() -> None:
        state.say(data.on_example(state.setup(), example, model))

    example_button(label, use, lost, **style)


def example_button(label: str, use: Callable[[], None], lost: list[str], **style: Any) -> None:
    """The caller shows the complaint 'example'."""
    if not lost:
        state.button(label, label, use, "example", **style)
        return
    with st.popover(label, key=f"asks {label} {lost}", **style):
        st.markdown(text.plain(f"This removes {listed(lost)} from this session."), width=360)
        st.caption("To keep them, start a new session under Sessions first.")
        state.button(text.named("Remove them and go on", label), label, use, "example")
