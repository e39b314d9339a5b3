"""The same life, begun in each year of US history since 1928. It owes nothing to the forecast."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from fuzzyport_core._types import Floats
from fuzzyport_core.analysis.plan import given
from fuzzyport_core.analysis.plan.paths import Paths, followed
from fuzzyport_core.analysis.plan.plan import Plan
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.sources import bundled


@dataclass(frozen=True, eq=False)
class Replay:
    #: By first year, the final sum in that year's money. It is 0 where the money ran out.
    ends: pd.Series
    #: The share of first years from which the money lasted.
    chance: float
    paths: Paths

    @property
    def failed(self) -> list[int]:
        return [int(year) for year in self.ends.index[np.isfinite(self.paths.short_in)]]


def replay(
    universe: Universe,
    solution: Solution,
    *,
    amount: float,
    years: int,
    yearly_saving: float = 0,
    flows: given.Flows = (),
    fee: float = 0,
) -> Replay:
    """Begin the plan in each year since 1928, with the weights on US stocks, Treasuries and bills.

    universe, solution, amount, years, yearly_saving, flows, fee: as in `project`.

    Gives `ends`, the final sum by first year and in that year's money, which is 0 where it ran out,
    and `chance`, the share of first years from which it lasted.

    >>> past = replay(universe, solution, amount=500_000, years=30, yearly_saving=-40_000)
    >>> bool(past.ends[1929] == 0 < past.ends[1982])
    True
    """
    plan = given.plan_of(years, flows, yearly_saving=yearly_saving, fee=fee)
    return replay_of(universe.by_name, given.weights_of(universe.by_name, solution), amount, plan)


def replay_of(universe: Universe, x: Floats, amount: float, plan: Plan) -> Replay:
    amount, past = given.starting_sum(amount), bundled.asset_classes()
    history, inflation = past.history, bundled.inflation_of(past)
    assert history is not None and inflation is not None
    if plan.years > len(history):
        raise InputError(
            f"The history since 1928 has {len(history)} years, too few for a plan of {plan.years}."
        )
    if universe.classes.fault:
        raise InputError(universe.classes.fault)
    stocks, bonds = x @ universe.classes.mix[["stocks", "bonds"]].to_numpy()
    mix = {"Stocks": stocks, "Treasuries": bonds, "Bills": 1 - stocks - bonds}
    growth = np.maximum(1 + history[list(mix)].to_numpy() @ list(mix.values()), 0.0)
    rises = 1 + inflation.to_numpy()
    real, prices = (sliding_window_view(each, plan.years) for each in (growth / rises, rises))
    paths = followed(amount, plan, real.T, plan.net_flows(0.0, prices.cumprod(axis=1)).T)[0]
    starts = pd.Index(pd.DatetimeIndex(history.index).year[: len(real)], int, name="first year")
    return Replay(pd.Series(np.maximum(paths.ends, 0), starts, name="end"), paths.lasting, paths)
