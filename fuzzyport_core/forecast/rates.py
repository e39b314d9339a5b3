"""Expected returns built up from today's yields, class by class. No past average enters."""

from dataclasses import dataclass

import numpy as np

from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast import past, risk
from fuzzyport_core.forecast.choice import Forecast
from fuzzyport_core.market.asset_table import numeric_column
from fuzzyport_core.market.classes.names import EQUITIES
from fuzzyport_core.market.today import risky
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import Note, measures

#: About a century's averages: the rate on cash, and what ten-year bonds paid on top.
USUAL_CASH_RATE, USUAL_SLOPE = 0.03, 0.01
#: What stocks have compounded at above bonds, across the world's markets.
USUAL_PREMIUM = 0.035
#: A stock market's usual volatility, and the years of history that count as much as it does.
USUAL_VOLATILITY, VOLATILITY_YEARS = 0.17, 20
#: A bond that swings this much a year is taken to run for ten years. Past the second, swings earn
#: nothing more.
TEN_YEAR_VOLATILITY, PAID_BOND_VOLATILITY = 0.06, 0.1
#: The share of a beta's distance from its class's usual one that lasts.
LASTING_BETA = 0.5
#: Even the weakest bonds are at most this much like stocks.
MOST_BOND_BETA = 0.5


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
    if universe.classes.fault:
        raise InputError(universe.classes.fault)
    rates, among, per_year = rates_of(universe), universe.classes.among, universe.periods_per_year
    volatility, beta, market_variance = _risks(universe)

    def average(compound: Floats | float, variance: Floats | float) -> Floats:
        """The yearly sum of the rows' mean returns, at which this variance compounds so."""
        return np.asarray(per_year * np.expm1((np.log1p(compound) + variance / 2) / per_year))

    market = average(rates.bond_yield + rates.equity_premium, market_variance)
    stocks = rates.bond_yield + (1 + LASTING_BETA * (beta - 1)) * (market - rates.bond_yield)
    length = np.minimum(volatility / TEN_YEAR_VOLATILITY, 1)
    compound = rates.cash_rate + length * (rates.bond_yield - rates.cash_rate)
    compound += LASTING_BETA * np.clip(beta, 0, MOST_BOND_BETA) * rates.equity_premium
    bonds = average(compound, np.minimum(volatility, PAID_BOND_VOLATILITY) ** 2)
    share = stock_shares(universe)
    mixed = share * market + (1 - share) * rates.bond_yield
    return np.select(
        [~risky(universe), among(*EQUITIES), among("bond"), among("mixed_fund")],
        [universe.risk_free_rate or 0.0, stocks, bonds, mixed],
        rates.cash_rate,
    )


def stock_shares(universe: Universe) -> Floats:
    """How much of each asset is stocks. The rest of a mixed fund is bonds."""
    among = universe.classes.among
    if not among("mixed_fund").any():
        return among(*EQUITIES).astype(float)
    return np.where(among("mixed_fund"), np.clip(_risks(universe)[1], 0, 1), among(*EQUITIES))


def _risks(universe: Universe) -> tuple[Floats, Floats, float]:
    """Each asset's volatility and beta, and the market's variance. Usual ones fill gaps."""
    among, variance = universe.classes.among, USUAL_VOLATILITY**2
    volatility = np.full(len(universe.names), TEN_YEAR_VOLATILITY)
    beta = among(*EQUITIES) + 0.5 * among("mixed_fund")
    rows = 0 if universe.returns is None else len(universe.returns)
    if rows > 1 or universe.covariance is not None:
        moves = risk.root(universe, "A forecast")
        of_history = universe.covariance is None
        market = risk.market_moves(universe, moves, of_history)
        volatility = np.linalg.norm(moves, axis=0)
        if (seen := float(market @ market)) > 1e-12:
            beta = market @ moves / seen
            # A few companies swing for their own reasons, and that is not paid for.
            single = risk.market_mix(universe) @ among("stock") > 0
            if of_history and (universe.market is not None or not single):
                years = past.years_of(universe)
                variance += (seen - variance) * years / (years + VOLATILITY_YEARS)
        else:
            beta = np.where(among("mixed_fund"), volatility / USUAL_VOLATILITY, beta)
    typed = numeric_column(universe.assets, "beta").to_numpy()
    return volatility, np.where(np.isnan(typed), beta, typed), variance


def as_known_then(forecast: Forecast, window: Universe) -> Forecast:
    """A past date's yields are not known, so cash pays what the window's own bills last did."""
    if forecast.name != "rates":
        return forecast
    bills, rate = window.classes.among("cash") & risky(window), None
    if bills.any():
        quarter = max(round(window.periods_per_year / 4), 1)
        latest = past.history(window, "A forecast", fewest=1)[-quarter:, bills]
        rate = float(np.clip(window.periods_per_year * np.median(latest.mean(axis=0)), -0.05, 0.9))
    return forecast.changed(cash_rate=rate, bond_yield=None)
