"""A caller's arguments for a plan, checked."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from fuzzyport_core._record import Record
from fuzzyport_core._types import Floats
from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.analysis.plan.flows import Flow
from fuzzyport_core.analysis.plan.plan import Plan
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.solution import Solution

Flows = Iterable[Mapping[str, Any]]


class _Given(Record):
    """So that an error names the caller's keyword."""

    flows: tuple[Flow, ...]


def plan_of(
    years: int, flows: Flows, spending_from: int = 1, yearly_saving: float = 0, **figures: float
) -> Plan:
    if isinstance(flows, Mapping | str) or not isinstance(flows, Iterable):
        raise InputError('Give the flows as a list, such as [{"amount": -60000, "first": 5}].')
    if not number(years, "number of years").is_integer():
        raise InputError(f"A plan runs for whole years, not {years}.")
    return Plan.from_dict(
        {name: number(figure, name.replace("_", " ")) for name, figure in figures.items()}
        | {"years": int(years), "spending": {"first": whole(spending_from, "first year", 1)}}
        | {"saving": {"amount": number(yearly_saving, "yearly saving")}, "others": _checked(flows)}
    )


def weights_of(ordered: Universe, solution: Solution) -> Floats:
    if set(solution.weights.index) != set(ordered.names):
        raise InputError(
            "The solution is for other assets. Give the universe that it was solved on."
        )
    return solution.weights[ordered.names].to_numpy()


def starting_sum(given: object) -> float:
    if (amount := number(given, "amount")) < 0:
        raise InputError(f"The amount is {amount:,.2f}. A plan starts from zero or more.")
    return amount


def whole(given: object, name: str, least: int) -> int:
    if not (figure := number(given, name)).is_integer() or figure < least:
        raise InputError(f"The {name} is {given}. Give a whole number from {least}.")
    return int(figure)


def number(given: object, name: str) -> float:
    if isinstance(given, bool) or not isinstance(given, Real) or not abs(float(given)) < MOST_MONEY:
        raise InputError(f"The {name} is {given!r:.60}. Give an ordinary number.")
    return float(given)


def _checked(flows: Flows) -> tuple[Flow, ...]:
    """NumPy's numbers count as Python's."""
    plain = [
        {key: v.item() if isinstance(v, np.generic) else v for key, v in flow.items()}
        if isinstance(flow, Mapping)
        else flow
        for flow in flows
    ]
    return _Given.from_dict({"flows": plain}).flows
