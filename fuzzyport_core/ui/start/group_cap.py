"""A cap on one group at a time."""

import streamlit as st

from fuzzyport_core._text import percent
from fuzzyport_core.constraints.groups import counted_in, group_label
from fuzzyport_core.constraints.inside_funds import COMPANY, SECTOR
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.market.classes.names import CLASS_COLUMN
from fuzzyport_core.market.inside.exposure import Exposure
from fuzzyport_core.market.today import has_today, todays_weights
from fuzzyport_core.model.constraints import Group
from fuzzyport_core.solving.standing import group_at
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.portfolio.constraint_controls import (
    funds_switch,
    groups_on_offer,
    new_group,
    set_constraint,
)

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

    def put(*new: Group) -> None:
        existing, old = state.setup().answers.constraints.groups, _capped().get(chosen)
        set_constraint("groups", [*(group for group in existing if group != old), *new])

    def change(cap: float | None) -> None:
        group = _capped().get(chosen) or new_group(*chosen, max=1.0)
        put(group.changed(max=cap)) if cap is not None or len(group.limits) > 1 else put()

    def count_funds(on: bool) -> None:
        if group := _capped().get(chosen):
            put(group.changed(inside_funds=on or None))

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
    with st.container():
        if chosen in capped:
            funds_switch(capped[chosen], "cap", count_funds)
    state.complaint("cap")
    said = [
        f"Also: {group_label(*name)}, at most {percent(group.max)}."
        for name, group in capped.items()
        if name != chosen
    ]
    universe = state.setup().universe.by_name
    if chosen in capped and has_today(universe):
        today = group_at(universe, capped[chosen], todays_weights(universe, "A limit"))
        if today.with_funds is not None:
            said.insert(0, f"This limits the {today.value:.0%} that you hold directly.")
    st.caption(text.plain(" ".join(said))) if said else st.empty()


def _capped() -> dict[Named, Group]:
    groups = state.setup().answers.constraints.groups
    return {(each.column, str(each.value)): each for each in groups if each.max is not None}


def _labels(offered: list[Named]) -> dict[Named, str]:
    """With an account, the largest today come first. The figures count funds, as a new cap does."""
    universe = state.setup().universe.by_name
    if not has_today(universe):
        return {each: group_label(*each) for each in offered}
    held = todays_weights(universe, "A limit")
    companies = Exposure(universe, held).company

    def share(column: str, value: str) -> float:
        if column == COMPANY and column not in universe.assets:
            return float(companies.get(value, 0.0))
        return float(counted_in(universe, new_group(column, value, max=1.0)) @ held)

    shares = {each: share(*each) for each in offered}
    order = sorted(
        offered,
        key=lambda each: (
            each[0] != SECTOR,
            each[0] == CLASS_COLUMN,
            each[0] == COMPANY,
            -shares[each],
        ),
    )
    return {each: f"{group_label(*each)}, {shares[each]:.0%} today" for each in order}
