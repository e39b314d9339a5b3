"""A cap on one group at a time."""

import streamlit as st

from fuzzyport_core._text import percent
from fuzzyport_core.constraints.groups import (
    NOT_INSIDE_FUNDS,
    group_label,
    members_of,
    misses_funds,
)
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.market.classes.names import CLASS_COLUMN
from fuzzyport_core.market.today import has_today, todays_weights
from fuzzyport_core.model.constraints import Group
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.portfolio.constraint_controls import groups_on_offer, set_constraint

Named = tuple[str, str]


def group_cap() -> None:
    if not (labels := _labels(groups_on_offer())):
        return
    capped = _capped()
    # After a reload, the box opens on a group that has its cap.
    first = next((place for place, each in enumerate(labels) if each in capped), 0)
    left, right = st.columns(2)
    widget = f"cap of {list(labels.values())}"
    first = st.session_state.setdefault(f"{widget} first", first)
    chosen = left.selectbox("Limit a group", labels, first, labels.__getitem__, widget)

    def change(cap: float | None) -> None:
        existing, old = state.setup().answers.constraints.groups, _capped().get(chosen)
        others = {name: v for name, v in (old.limits if old else {}).items() if name != "max"}
        limits = others if cap is None else others | {"max": cap}
        new = [Group.of(*chosen, **limits)] if limits else []
        set_constraint("groups", [*(group for group in existing if group != old), *new])

    with right:
        widgets.number(
            "To at most (% of the money)",
            f"cap {chosen}",
            capped[chosen].max if chosen in capped else None,
            change,
            PERCENT,
            placeholder="No limit",
            complain_as="cap",
        )
    state.complaint("cap")
    said = [
        f"Also: {group_label(*name)}, at most {percent(group.max)}."
        for name, group in capped.items()
        if name != chosen
    ]
    if misses_funds(state.setup().universe, capped.values()):
        said.append(NOT_INSIDE_FUNDS)
    st.caption(text.plain(" ".join(said))) if said else st.empty()


def _capped() -> dict[Named, Group]:
    groups = state.setup().answers.constraints.groups
    return {(each.column, str(each.value)): each for each in groups if each.max is not None}


def _labels(offered: list[Named]) -> dict[Named, str]:
    """With an account, the largest today come first, and the investor's own before the classes."""
    universe = state.setup().universe
    if not has_today(universe):
        return {each: group_label(*each) for each in offered}
    held = todays_weights(universe, "A limit")
    shares = {each: members_of(universe, Group.of(*each, max=1.0)) @ held for each in offered}
    order = sorted(
        offered, key=lambda each: (each[0] != "sector", each[0] == CLASS_COLUMN, -shares[each])
    )
    return {each: f"{group_label(*each)}, {shares[each]:.0%} today" for each in order}
