"""Which assets a group names."""

from typing import TYPE_CHECKING

import numpy as np

from fuzzyport_core._text import unknown
from fuzzyport_core._types import Floats
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import label_key, spellings
from fuzzyport_core.market.universe import Universe

if TYPE_CHECKING:
    from fuzzyport_core.model.constraints import Group


#: As a group's value, every asset that has one in the column, unless some have this very word.
ANY = "any"


def members_of(universe: Universe, group: "Group") -> Floats:
    """1 for each asset in it, and 0 for the others."""
    key = ("members", group.column, str(group.value))
    return universe.memo.get(key, lambda: _members(universe, group))


def _members(universe: Universe, group: "Group") -> Floats:
    table = universe.assets
    if group.column not in table:
        raise InputError(unknown("column", group.column, table.columns))
    labels = table[group.column]
    written = spellings(labels).get(label_key(group.value), [])
    members = ((labels == group.value) | labels.astype(str).isin(written)).fillna(False)
    if group.value == ANY and not members.any():
        members = labels.notna()
    if not members.any():
        raise InputError(unknown(f"{group.column} group", group.value, labels.dropna().unique()))
    return np.asarray(members, dtype=float)
