"""Which assets a group names."""

import numpy as np
import pandas as pd

from fuzzyport_core._text import lowered, sentence, unknown
from fuzzyport_core._types import Floats
from fuzzyport_core.constraints.inside_funds import COMPANY, shares_inside
from fuzzyport_core.constraints.keys import GroupKeys
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import column_label, label_key, spellings
from fuzzyport_core.market.classes.names import (
    BREADTH_COLUMN,
    BROAD,
    CLASS_COLUMN,
    CLASS_LABELS,
    NARROW,
)
from fuzzyport_core.market.inside.contents import contents_of
from fuzzyport_core.market.universe import Universe

#: The columns that every asset has a value in, typed or not, with those values in words.
GUESSED = {
    CLASS_COLUMN: {key: lowered(label) for key, label in CLASS_LABELS.items()},
    BREADTH_COLUMN: {BROAD: "broad funds", NARROW: "single assets and narrow funds"},
}


def group_name(column: str, value: object) -> str:
    return GUESSED.get(column, {}).get(str(value), str(value))


def group_label(column: str, value: object) -> str:
    name = GUESSED.get(column, {}).get(str(value))
    return sentence(name) if name else f"{column_label(column)}: {value}"


def counted_in(universe: Universe, group: GroupKeys) -> Floats:
    """How much of each asset's weight counts toward its `min` and `max`."""
    if group.inside_funds:
        return shares_inside(universe, group.column, group.value)
    return members_of(universe, group)


def members_of(universe: Universe, group: GroupKeys) -> Floats:
    """1 for each asset in it, and 0 for the others."""
    key = ("members", group.column, str(group.value), bool(group.inside_funds))
    return universe.memo.get(key, lambda: _members(universe, group))


def _members(universe: Universe, group: GroupKeys) -> Floats:
    table, known = universe.assets, GUESSED.get(group.column, {})
    if group.inside_funds and (not known or group.value not in known):
        shares = counted_in(universe, group)
        # A fund is a member only if it holds nothing else.
        return np.asarray(shares > 0.97 * contents_of(universe).is_fund, dtype=float)
    if group.column == COMPANY and COMPANY not in table:
        raise InputError(
            f"The asset table has no column '{COMPANY}'. To limit {group.value} with what funds "
            'hold of it, give the group "inside_funds": true.'
        )
    if group.column not in table and not known:
        raise InputError(unknown("column", group.column, [*table.columns, *GUESSED]))
    labels = table[group.column] if group.column in table else pd.Series(None, table.index, object)
    written = spellings(labels).get(label_key(group.value), [])
    members = ((labels == group.value) | labels.astype(str).isin(written)).fillna(False)
    ordinary = not labels.dropna().isin(list(known)).all()
    if group.value in known and not (ordinary and members.any()):
        if group.column == CLASS_COLUMN:
            return np.asarray(universe.asset_classes == group.value, dtype=float)
        guessed = labels.where(labels.isin(list(known)), universe.classes.table[BREADTH_COLUMN])
        return np.asarray(guessed == group.value, dtype=float)
    if not members.any():
        choices = labels.dropna().unique() if ordinary or not known else known
        raise InputError(unknown(f"{group.column} group", group.value, choices))
    return np.asarray(members, dtype=float)
