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


def has_choice_of_singles(universe: Universe) -> bool:
    return universe.classes.has_funds and bool(universe.classes.among(*SINGLES).any())


def caps_on_singles(universe: Universe, way: Buying) -> tuple[Group, ...]:
    present = (kind for kind in SINGLES if way != "freely" and universe.classes.among(kind).any())
    return tuple(Group.of(CLASS_COLUMN, kind, buy_up_to=BOUGHT_UP_TO[way]) for kind in present)
