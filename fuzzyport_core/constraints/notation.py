"""What the constraints' statements share."""

import numpy as np

from fuzzyport_core._text import listed
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.criteria.notation import Statement, Symbol
from fuzzyport_core.market.universe import Universe

HELD = Symbol("y_i", "1 if the asset's weight is above 0, and otherwise 0")


def relation(sign: int) -> str:
    return r"\ge" if sign > 0 else r"\le"


def positions(allowed: Restrictions) -> Symbol:
    meaning = "the weight of today's position, which is 0 for cash"
    return Symbol("p_i", meaning, ("Position today", allowed.today))


def subset(universe: Universe, members: Mask, name: str = "A") -> Symbol:
    """Every name is given, of the members or of the others if they are fewer."""
    inside, outside = universe.names[members], universe.names[~members]
    if len(outside) < len(inside):
        but = f" but {listed(outside, len(outside))}" if len(outside) else ""
        return Symbol(name, f"all assets{but}", local=True)
    return Symbol(name, listed(inside, len(inside)) or "no asset", local=True)


def for_each(universe: Universe, members: Mask, condition: Statement, name: str = "A") -> Statement:
    if members.all():
        return condition
    symbols = [*condition.symbols, subset(universe, members, name)]
    return Statement(rf"{condition.latex} \quad (i \in {name})", symbols)


def capped(allowed: Restrictions, caps: Floats, *ends: str, symbols: list[Symbol]) -> Statement:
    """At most the greatest of `ends`, for the assets whose `caps` are not NaN.

    What cannot be sold stays, even above a cap.
    """
    if (allowed.staying > caps).any():
        column = ("Cannot be sold", allowed.staying)
        ends += ("k_i",)
        symbols = [*symbols, Symbol("k_i", "the weight that cannot be sold", column)]
    most = ends[0] if len(ends) == 1 else rf"\max({', '.join(ends)})"
    return for_each(allowed.universe, ~np.isnan(caps), Statement(rf"x_i \le {most}", symbols))


def may_be_smaller(allowed: Restrictions, least: Floats | float) -> Mask:
    """The positions that cannot be sold, and so need not grow to a least holding."""
    return np.asarray((allowed.staying > 0) & (allowed.staying < least))
