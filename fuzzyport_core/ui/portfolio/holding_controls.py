"""What must stay as it is held."""

from functools import partial

import streamlit as st

from fuzzyport_core.constraints.keep import kept_assets
from fuzzyport_core.ui.common import state, text
from fuzzyport_core.ui.common.losses import losses_being_sold
from fuzzyport_core.ui.portfolio.constraint_controls import set_constraint

#: Up to this many positions get a button each.
MOST_BUTTONS = 30


def holding_controls() -> None:
    if not _held():
        return
    with st.container(gap="xsmall"):
        keep_control()
        state.control(
            st.toggle,
            "Don't sell, only invest the cash",
            "no selling",
            state.setup().problem.constraints.no_selling,
            partial(set_constraint, "no_selling"),
        )
        losses_being_sold()


def keep_control() -> None:
    if not (held := _held()):
        return
    setup = state.setup()
    state.control(
        partial(st.pills, selection_mode="multi", format_func=text.plain)
        if len(held) <= MOST_BUTTONS
        else st.multiselect,
        "Keep this position",
        f"keep {hash(tuple(held))}",
        [
            each
            for each in kept_assets(setup.universe, setup.problem.constraints.keep)
            if each in held
        ],
        _keep,
        options=held,
        help="Its shares stay as they are, and the cap per asset does not apply to it.",
    )


def _keep(chosen: list[str]) -> None:
    """What was said of a position that no account holds now stays said."""
    setup = state.setup()
    waiting = [e for e in setup.answers.constraints.keep if e not in setup.problem.constraints.keep]
    set_constraint("keep", [*waiting, *chosen])


def _held() -> list[str]:
    """Largest first."""
    ledger = state.setup().universe.ledger
    weights = (ledger.weights if ledger else None) or {}
    return sorted(weights, key=lambda asset: -weights[asset])
