"""One limit on a group at a time: on its weight, or on what is bought of it."""

import streamlit as st

from fuzzyport_core._text import lowered, percent
from fuzzyport_core.constraints.groups import ANY, members_of
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.market.asset_table import column_label
from fuzzyport_core.market.today import has_today, todays_weights
from fuzzyport_core.model.constraints import Group
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.portfolio.constraint_controls import (
    groups_on_offer,
    set_constraint,
    whole_columns,
)


def group_cap() -> None:
    labels = ("Limit a group", "To at most (% of the money)", "at most")
    _limit("max", groups_on_offer(), *labels)


def purchase_cap() -> None:
    labels = ("Limit what is bought of", "Each up to (% of the money; 0 buys none)", "each up to")
    _limit("buy_up_to", [*whole_columns(), *groups_on_offer()], *labels)


def _limit(key: str, offered: list[tuple[str, str]], which: str, most: str, term: str) -> None:
    if not offered:
        return
    labels, limited = _labels(offered), _with(key)
    # After a reload, the box opens on a group that has its limit.
    first = next((place for place, each in enumerate(labels) if each in limited), 0)
    left, right = st.columns(2)
    widget = f"{key} of {list(labels.values())}"
    first = st.session_state.setdefault(f"{widget} first", first)
    chosen = left.selectbox(which, labels, first, labels.__getitem__, widget)

    def change(cap: float | None) -> None:
        existing, old = state.setup().problem.constraints.groups, _with(key).get(chosen)
        others = {name: v for name, v in (old.limits if old else {}).items() if name != key}
        limits = others if cap is None else others | {key: cap}
        new = [Group.of(*chosen, **limits)] if limits else []
        set_constraint("groups", [*(group for group in existing if group != old), *new])

    with right:
        cap = limited[chosen].limits[key] if chosen in limited else None
        widgets.number(
            most, f"{key} {chosen}", cap, change, PERCENT, placeholder="No limit", complain_as=key
        )
    state.complaint(key)
    if others := [group for name, group in limited.items() if name != chosen]:
        words = (f"{g.column} {g.value}, {term} {percent(g.limits[key])}" for g in others)
        st.caption(text.plain(f"Also: {'; '.join(words)}"))


def _with(key: str) -> dict[tuple[str, str], Group]:
    groups = state.setup().problem.constraints.groups
    return {(each.column, str(each.value)): each for each in groups if key in each.limits}


def _labels(offered: list[tuple[str, str]]) -> dict[tuple[str, str], str]:
    """With an account, the largest today come first."""
    universe = state.setup().universe
    names = {
        (column, value): f"Every asset with any {lowered(column_label(column))}"
        if value == ANY
        else f"{column_label(column)}: {value}"
        for column, value in offered
    }
    if not has_today(universe):
        return names
    held = todays_weights(universe, "A limit")
    shares = {each: members_of(universe, Group.of(*each, max=1.0)) @ held for each in offered}
    order = sorted(offered, key=lambda each: -shares[each])
    return {each: f"{names[each]}, {shares[each]:.0%} today" for each in order}
