"""A problem's goals and bounds on the tax."""

import math

from fuzzyport_core.criteria.base import Measured
from fuzzyport_core.criteria.tax import TaxOnGains
from fuzzyport_core.model.constraints import Constraints


def on_tax(measured: Measured) -> bool:
    return isinstance(measured.criterion, TaxOnGains)


def most_tax(rules: Constraints) -> float:
    """Infinite without a bound."""
    ends = (bound.max for bound in rules.bounds if on_tax(bound))
    return min((end for end in ends if end is not None), default=math.inf)


def with_most_tax(rules: Constraints, most: float | None) -> Constraints:
    """In place of any bounds on the tax."""
    others = [bound for bound in rules.bounds if not on_tax(bound)]
    own = [] if most is None else [{"criterion": TaxOnGains.name, "max": most}]
    return rules.changed(bounds=[*others, *own])
