"""What 2008 and 2022 would have made of a portfolio that was bought at their start and held."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.forecast.exposures import exposures
from fuzzyport_core.market.class_history import BILLS, BONDS, STOCKS, class_returns
from fuzzyport_core.market.estimated import estimated_assets
from fuzzyport_core.market.today import risky
from fuzzyport_core.market.universe import Universe

#: Stocks fell in both. Treasuries cushioned the first, and fell as far in the second.
CRASH_YEARS = (2008, 2022)
#: A history covers a year if it has a close within this many days of each end.
NEAR = pd.Timedelta(days=7)
_CORPORATE_BONDS = "Baa bonds"


@dataclass(frozen=True)
class CrashYear:
    year: int
    #: A loss is negative.
    change: float
    #: Whether some holding has no history of that year, and followed the asset classes.
    estimated: bool


def crash_years(universe: Universe, x: Floats) -> list[CrashYear]:
    """What the weights lack of 1 is cash, which stays as it is."""
    found = []
    for year in CRASH_YEARS:
        changes, estimated = universe.memo.get(("year", year), partial(_year, universe, year))
        found.append(CrashYear(year, float(changes @ x), bool(x[estimated].any())))
    return found


def year_by_year(universe: Universe) -> Floats:
    """For a universe on the classes: each row's real changes, or else those of the mix."""
    assert universe.returns is not None
    years = pd.DatetimeIndex(universe.returns.index).year
    return universe.memo.get("years", lambda: np.array([_year(universe, y)[0] for y in years]))


def _year(universe: Universe, year: int) -> tuple[Floats, Mask]:
    """Each asset's change, and whether it is an estimate."""
    real = universe.real or universe
    found = pd.Series(_from_returns(real, year), real.names)
    if real.prices is not None and found.isna().all():
        # One young asset cuts the shared history short, but not the others' prices.
        found = _from_prices(real.prices, year)
    own = np.asarray(found.reindex(universe.names), dtype=np.float64)
    made_up = universe.names.isin(estimated_assets(universe))
    if not (lacking := np.isnan(own) | made_up).any():
        return own, lacking
    return np.where(lacking, _through_the_mix(universe, year), own), lacking & risky(universe)


def _from_returns(universe: Universe, year: int) -> Floats:
    returns, per_year = universe.returns, universe.periods_per_year
    if returns is not None and isinstance(dates := returns.index, pd.DatetimeIndex):
        days = dates[dates.year == year].tz_localize(None)
        # A row may be dated by its period's start, so the rows are counted too.
        row = pd.Timedelta(days=366 / per_year) + NEAR
        first, last = pd.Timestamp(year, 1, 1), pd.Timestamp(year, 12, 31)
        if (
            len(days) >= max(0.93 * per_year, 1)
            and first + row >= days[0]
            and last - row <= days[-1]
        ):
            return np.asarray((1 + returns.to_numpy()[dates.year == year]).prod(axis=0) - 1)
    return np.full(len(universe.names), np.nan)


def _from_prices(prices: pd.DataFrame, year: int) -> pd.Series:
    if not isinstance(prices.index, pd.DatetimeIndex):
        return pd.Series(dtype=float)
    days = prices.index.tz_localize(None).normalize()

    def close(of: int) -> pd.Series:
        end = pd.Timestamp(of, 12, 31)
        return prices[(days > end - NEAR) & (days <= end)].ffill().tail(1).max()

    return close(year) / close(year - 1) - 1


def _through_the_mix(universe: Universe, year: int) -> Floats:
    """Bonds are half Treasuries and half corporate, as a broad fund's roughly are.

    Gold, commodities and coins have no class to follow, and to be safe they count as stocks.
    """
    history = class_returns()
    then = history[pd.DatetimeIndex(history.index).year == year].iloc[0]
    stocks, bonds = exposures(universe)
    mix = universe.classes.mix
    # In a crash, calm and foreign stocks fall with the rest.
    stocks = np.where(mix["stocks"] > 0, np.maximum(stocks, mix["stocks"]), stocks)
    stocks = stocks + mix["other"].to_numpy()
    bills, all_bonds = then[BILLS], (then[BONDS] + then[_CORPORATE_BONDS]) / 2
    changes = bills + stocks * (then[STOCKS] - bills) + bonds * (all_bonds - bills)
    return np.asarray(np.maximum(changes, -1.0))
