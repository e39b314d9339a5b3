"""Expected returns built up from today's yields, linear in exposure. No past average enters."""

from dataclasses import dataclass

import numpy as np

from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast import exposures, past, risk
from fuzzyport_core.forecast.choice import Forecast
from fuzzyport_core.market.classes.names import NARROW
from fuzzyport_core.market.inside.contents import contents_of
from fuzzyport_core.market.today import risky
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import Note, measures

#: About a century's averages: the rate on cash, and what ten-year bonds paid on top.
USUAL_CASH_RATE, USUAL_SLOPE = 0.03, 0.01
#: What stocks have compounded at above bonds, across the world's markets.
USUAL_PREMIUM = 0.035
#: The years of history that count as much as a century does, for what a market's swings earn.
VOLATILITY_YEARS = 20


@dataclass(frozen=True)
class Rates:
    cash_rate: float
    bond_yield: float
    equity_premium: float
    #: The fields that were not given, and took a typical figure.
    typical: tuple[str, ...]

    @classmethod
    def of(cls, forecast: Forecast, risk_free_rate: float | None) -> "Rates":
        cash = risk_free_rate if forecast.cash_rate is None else forecast.cash_rate
        bond, premium = forecast.bond_yield, forecast.equity_premium
        typical = tuple(k for k, v in (("cash_rate", cash), ("bond_yield", bond)) if v is None)
        if cash is None:
            cash = USUAL_CASH_RATE if bond is None else round(bond - USUAL_SLOPE, 12)
        bond = round(cash + USUAL_SLOPE, 12) if bond is None else bond
        return cls(cash, bond, USUAL_PREMIUM if premium is None else premium, typical)

    @property
    def note(self) -> Note | None:
        typical = {name: getattr(self, name) for name in self.typical}
        return measures.typical_rates(**typical) if typical else None

    def __str__(self) -> str:
        return (
            f"cash pays {percent(self.cash_rate)}, ten-year bonds {percent(self.bond_yield)}, and "
            f"stocks compound at {percent(self.bond_yield + self.equity_premium)}"
        )


def rates_of(universe: Universe) -> Rates:
    return Rates.of(universe.forecast or Forecast(), universe.risk_free_rate)


def rates_returns(universe: Universe) -> Floats:
    """What each asset adds to 1 in a year, on average."""
    if universe.classes.fault:
        raise InputError(universe.classes.fault)
    rates = rates_of(universe)
    compound = np.array([rates.bond_yield + rates.equity_premium, rates.bond_yield])
    premiums = _average(compound, _paid_variances(universe)) - rates.cash_rate
    earned = rates.cash_rate + premiums @ exposures.exposures(universe)
    if universe.funds or "expense_ratio" in universe.assets:
        earned -= np.nan_to_num(contents_of(universe).expense_ratios)
    return np.where(risky(universe), earned, universe.risk_free_rate or 0.0)


def _average(compound: Floats, variance: Floats) -> Floats:
    """The mean of a lognormal yearly return that has this variance, and compounds at this rate."""
    square = (1 + compound) ** 2
    return np.asarray(np.sqrt((square + np.sqrt(square**2 + 4 * square * variance)) / 2) - 1)


def _paid_variances(universe: Universe) -> Floats:
    """Of stocks and bonds. A rougher market than the century's earns more as its history grows."""
    paid = np.array([risk.STOCK_VOLATILITY, risk.BOND_VOLATILITY]) ** 2
    classes = universe.classes
    # A few companies swing for their own reasons, and that is not paid for.
    narrow = classes.factors[classes.table["breadth"].to_numpy() == NARROW, 0].any()
    of_history = exposures.fit_of(universe) and universe.covariance is None
    if of_history and (universe.market is not None or not narrow):
        years, ahead = past.years_of(universe), risk.factor_volatilities(universe)[0] ** 2
        paid[0] += (ahead - paid[0]) * years / (years + VOLATILITY_YEARS)
    return np.asarray(paid)


def as_known_then(forecast: Forecast, window: Universe) -> Forecast:
    """A past date's yields are not known, so cash pays what the window's own bills last did."""
    if forecast.name != "rates":
        return forecast
    bills, rate = window.classes.among("cash") & risky(window), None
    if bills.any():
        quarter = max(round(window.periods_per_year / 4), 1)
        latest = past.history(window, "A forecast", fewest=1)[-quarter:, bills]
        growth = (1 + np.median(latest.mean(axis=0))) ** window.periods_per_year
        rate = float(np.clip(growth - 1, -0.05, 0.9))
    return forecast.changed(cash_rate=rate, bond_yield=None)
