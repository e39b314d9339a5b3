"""The rules that the dashboard starts with, which follow from the assets' classes."""

from typing import Literal

from fuzzyport_core.market.classes.names import BREADTH_COLUMN, CLASS_COLUMN, NARROW, SINGLES
from fuzzyport_core.market.today import risky
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.constraints import Constraints, Group
from fuzzyport_core.model.presets import usual_cap

Buying = Literal["none", "sparingly", "freely"]
#: The weight up to which each single stock, commodity or coin is bought.
BOUGHT_UP_TO: dict[Buying, float] = {"none": 0.0, "sparingly": 0.03}


def usual_caps(universe: Universe) -> Constraints:
    """No one bet takes all. A broad fund is no bet, and what is held is never forced out."""
    narrow = universe.classes.table[BREADTH_COLUMN][risky(universe)] == NARROW
    if (cap := usual_cap(universe)) is None or not narrow.any():
        return Constraints()
    if not narrow.all():
        return Constraints(groups=(Group.of(BREADTH_COLUMN, NARROW, buy_up_to=cap),))
    return Constraints.from_dict({"buy_up_to" if universe.ledger else "max_weight": cap})


def recapped(rules: Constraints, old: Universe, new: Universe) -> Constraints:
    """If the caps are still the usual ones for the old assets, then those for the new."""
    was, now = usual_caps(old), usual_caps(new)
    on_breadth = tuple(group for group in rules.groups if group.column == BREADTH_COLUMN)
    if (rules.max_weight, rules.buy_up_to, on_breadth) != (
        was.max_weight,
        was.buy_up_to,
        was.groups,
    ):
        return rules
    others = [group for group in rules.groups if group not in on_breadth]
    groups = rules.groups if was.groups == now.groups else [*now.groups, *others]
    return rules.changed(max_weight=now.max_weight, buy_up_to=now.buy_up_to, groups=groups)


def has_choice_of_singles(universe: Universe) -> bool:
    return universe.classes.has_funds and bool(universe.classes.among(*SINGLES).any())


def singles_bought(rules: Constraints) -> Buying | None:
    """None where the rules say something else."""
    caps = {group.buy_up_to for group in _on_singles(rules)}
    return next((way for way, cap in BOUGHT_UP_TO.items() if caps == {cap}), None)


def buying_singles(rules: Constraints, universe: Universe, way: Buying) -> Constraints:
    if way == singles_bought(rules):
        return rules
    present = [kind for kind in SINGLES if universe.classes.among(kind).any() and way != "freely"]
    new = [Group.of(CLASS_COLUMN, kind, buy_up_to=BOUGHT_UP_TO[way]) for kind in present]
    others = [group for group in rules.groups if group not in _on_singles(rules)]
    return rules.changed(groups=[*others, *new])


def _on_singles(rules: Constraints) -> list[Group]:
    return [
        group
        for group in rules.groups
        if group.column == CLASS_COLUMN
        and group.value in SINGLES
        and [*group.limits] == ["buy_up_to"]
    ]
