"""Buttons that load a paper's example."""

from typing import Any

from fuzzyport_core.model.examples import Example
from fuzzyport_core.session.edits import data
from fuzzyport_core.ui.common import state, widgets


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

    widgets.removing_button(label, use, lost, "example", **style)
