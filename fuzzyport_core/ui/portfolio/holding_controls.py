"""What must stay as it is held."""

from functools import partial

import streamlit as st

from fuzzyport_core.market.today import has_today
from fuzzyport_core.solving.region import kept_assets
from fuzzyport_core.ui.common import state, text
from fuzzyport_core.ui.portfolio.constraint_controls import set_constraint

#: Up to this many positions get a button each.
MOST_BUTTONS = 30


def holding_controls() -> None:
    setup = state.setup()
    universe, rules = setup.universe, setup.problem.constraints
    weights = universe.ledger.weights if universe.ledger else None
    if not (has_today(universe) and weights):
        return
    held = sorted(weights, key=lambda asset: -weights[asset])
    few = len(held) <= MOST_BUTTONS
    with st.container(border=True, gap="xsmall"):
        state.control(
            partial(st.pills, selection_mode="multi", format_func=text.plain)
            if few
            else st.multiselect,
            "Keep this position",
            f"keep {hash(tuple(held))}",
            [asset for asset in kept_assets(universe, rules.keep) if asset in held],
            partial(set_constraint, "keep"),
            "holding",
            options=held,
            help="Its shares stay as they are, and the cap per asset does not apply to it.",
        )
        state.control(
            st.toggle,
            "Don't sell, only invest the cash",
            "no selling",
            rules.no_selling,
            partial(set_constraint, "no_selling"),
            "holding",
        )
        state.complaint("holding")
