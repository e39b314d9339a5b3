"""Per-asset figures: the asset table's own where it has them, else estimated from history."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fuzzyport_core._text import listed, unknown
from fuzzyport_core._types import Floats
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast import rates, risk, tempered
from fuzzyport_core.forecast.choice import HISTORY, RATE_FIELDS
from fuzzyport_core.forecast.past import averages
from fuzzyport_core.forecast.past import deviations as deviations
from fuzzyport_core.forecast.past import history as history
from fuzzyport_core.forecast.views import equilibrium_returns, with_views
from fuzzyport_core.market.asset_table import CASH, TRIANGLE_PARTS, numeric_column
from fuzzyport_core.market.today import risky
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import Note, measures, refusals


def column(universe: Universe, name: str) -> Floats:
    """A column of the asset table, which must be filled for every asset."""
    if name not in universe.assets:
        raise InputError(unknown("column", name, universe.assets.columns))
    return _filled(universe, name, None, f"Fill in its {name} in the asset table.")


def expected_returns(universe: Universe) -> Floats:
    """Yearly, under the universe's forecast. Typed figures and the rate on cash stand."""
    prior = prior_returns(universe)
    if not (universe.forecast and (views := universe.forecast.views)):
        return prior
    typed = numeric_column(universe.assets, "expected_return").notna().to_numpy()
    fixed = typed | ~risky(universe)
    return universe.memo.get("posterior", lambda: with_views(universe, prior, views, fixed))


def prior_returns(universe: Universe) -> Floats:
    """The expected returns before any view."""
    forecast = universe.forecast or HISTORY
    estimate = {
        "history": lambda: averages(universe),
        "tempered": lambda: tempered.tempered_returns(universe),
        "rates": lambda: rates.rates_returns(universe),
        "equilibrium": lambda: equilibrium_returns(universe, forecast.risk_aversion),
    }[forecast.name]
    source = "prices or returns"
    known = universe.returns is not None or forecast.name in ("equilibrium", "rates")
    return _filled(universe, "expected_return", estimate, source, known)


def forecast_notes(universe: Universe) -> list[Note]:
    forecast, notes = universe.forecast or HISTORY, []
    if forecast.name == "equilibrium" and universe.risk_free_rate is None:
        notes.append(measures.returns_above_cash())
    if forecast.name != "equilibrium" and forecast.risk_aversion != HISTORY.risk_aversion:
        notes.append(measures.idle_risk_aversion())
    if forecast.name == "rates":
        notes += filter(None, [rates.rates_of(universe).note])
    elif any(getattr(forecast, name) is not None for name in RATE_FIELDS):
        notes.append(measures.idle_rates())
    return notes + [
        measures.view_weights(str(view), total)
        for view in forecast.views
        if min(abs(total := sum(weight for _, weight in view.weights)), abs(total - 1)) > 0.01
    ]


def doubts(universe: Universe) -> tuple[float, float]:
    """As `tempered.doubts`. Those of `rates` are in its covariance, and the others have none."""
    if (universe.forecast or HISTORY).name != "tempered" or universe.returns is None:
        return 1.0, 0.0
    return tempered.doubts(universe)


def compoundings(universe: Universe) -> float:
    """How often a year the expected returns compound. A past average is a sum of rows."""
    return 1.0 if risk.under_rates(universe) else universe.periods_per_year


def idle_gain(universe: Universe, x: Floats) -> float:
    """What an account's cash adds in a year. It is what the weights lack of 1."""
    rate = rates.rates_of(universe).cash_rate if risk.under_rates(universe) else 0.0
    return rate * round(1 - float(x.sum()), 12)


def spread_over(universe: Universe, years: float) -> float:
    """The standard deviation of a return over this time, per unit of yearly volatility."""
    widening, error = doubts(universe)
    return math.hypot(widening * math.sqrt(years), error * years)


def dividend_yields(universe: Universe) -> Floats:
    def last_twelve_months() -> Floats:
        paid, prices = _dividends_and_prices(universe)
        end = prices.index[-1]
        recent = paid[paid.index > end - pd.DateOffset(years=1)]
        return _for_all(universe, recent.sum() / prices.ffill().iloc[-1])

    source = "a dividends file beside the prices"
    known = universe.dividends is not None
    return _filled(universe, "dividend_yield", last_twelve_months, source, known)


def yields_paid(universe: Universe) -> Floats:
    """The dividends paid over the whole history, a year, as a share of its opening prices."""
    if universe.dividends is None:
        raise InputError("The dividends that were paid are not known. Add a dividends file.")
    paid, prices = _dividends_and_prices(universe)
    years = len(history(universe, "Dividends", fewest=1)) / universe.periods_per_year
    return _for_all(
        universe, paid[paid.index > prices.index[0]].sum() / prices.bfill().iloc[0] / years
    )


def betas(universe: Universe) -> Floats:
    source = "a market series"
    known = universe.market is not None
    return _filled(universe, "beta", lambda: _regression(universe)[0], source, known)


def beta_error_factor(universe: Universe) -> Floats:
    """F such that F'F is the sampling covariance of the betas."""
    if universe.market is None:
        raise InputError("The uncertainty of beta comes from a market series. Add one to the data.")
    periods = len(history(universe, "The uncertainty of beta", fewest=3))

    def compute() -> Floats:
        slopes, market = _regression(universe)
        residuals = deviations(universe, "Beta") - np.outer(market, slopes)
        return np.asfortranarray(residuals / np.sqrt((periods - 2) * (market @ market)))

    return universe.memo.get("beta errors", compute)


@dataclass(frozen=True)
class Triangles:
    """Per asset, a triangle from `low` to `high` whose peak is normal(`mean`, `variance`)."""

    low: Floats
    mean: Floats
    variance: Floats
    high: Floats


def triangles(universe: Universe, subject: str) -> Triangles:
    """The fuzzy random 'return' or 'dividend' of each asset."""
    return universe.memo.get(("triangles", subject), lambda: _triangles(universe, subject))


def _triangles(universe: Universe, subject: str) -> Triangles:
    from_returns = subject == "return"
    estimate = _return_triangles if from_returns else _dividend_triangles
    known = (universe.returns if from_returns else universe.dividends) is not None
    source = "prices or returns" if from_returns else "a dividends file beside the prices"
    names = [f"{subject}_{part}" for part in TRIANGLE_PARTS]

    def part(index: int) -> Floats:
        def from_history() -> Floats:
            return universe.memo.get(("estimated", subject), lambda: estimate(universe))[index]

        return _filled(universe, names[index], from_history, source, known)

    low, mean, variance, high = (part(index) for index in range(4))
    # An estimated end gives way to a mean that the investor typed.
    typed_low, typed_high = (numeric_column(universe.assets, names[i]).notna() for i in (0, 3))
    low = np.where(typed_low, low, np.minimum(low, mean))
    high = np.where(typed_high, high, np.maximum(high, mean))
    for wrong, rule in (
        ((low > mean) | (mean > high), "run from low through mean to high"),
        (variance < 0, "have a variance of zero or more"),
    ):
        if wrong.any():
            raise InputError(
                f"The {subject} triangle of {listed(universe.names[wrong])} must {rule}. "
                "Correct it in the asset table."
            )
    return Triangles(low, mean, variance, high)


def _return_triangles(universe: Universe) -> tuple[Floats, ...]:
    per_year = universe.periods_per_year
    year = max(round(per_year), 1)
    returns = history(universe, "A return triangle, made from one-year returns,", fewest=year + 1)
    mean = per_year * returns.mean(axis=0)
    squared_error = per_year**2 * (deviations(universe, "Return") ** 2).sum(axis=0)
    squared_error /= len(returns) * (len(returns) - 1)
    growth = pd.DataFrame(np.log(np.maximum(1 + returns, 1e-12))).rolling(year).sum()
    low, high = np.quantile(np.expm1(growth.to_numpy()[year - 1 :]), [0.1, 0.9], axis=0)
    low, high = np.minimum(low, mean), np.maximum(high, mean)
    shift = expected_returns(universe) - mean if universe.forecast else 0.0
    return np.maximum(low + shift, np.minimum(low, -1)), mean + shift, squared_error, high + shift


def _dividend_triangles(universe: Universe) -> tuple[Floats, ...]:
    paid, prices = _dividends_and_prices(universe)
    dates = pd.DatetimeIndex(prices.index)
    # A part year would pass for a dividend cut.
    first = dates[0].year + (dates[0].month > 1)
    last = dates[-1].year - ((dates[-1].month, dates[-1].day) < (12, 24))
    years = range(first, last + 1)
    if not years:
        raise InputError(
            "A dividend triangle needs a whole calendar year of history. Add history, or type "
            "the triangles into the asset table."
        )
    totals = paid.groupby(pd.DatetimeIndex(paid.index).year).sum().reindex(years, fill_value=0.0)
    yields = totals / prices.groupby(dates.year).max().reindex(years)
    low, high = yields.min(), yields.max()
    parts = (low, yields.mean().clip(low, high), yields.var().fillna(0.0), high)
    return tuple(_for_all(universe, part) for part in parts)


def dividend_notes(universe: Universe, name: str) -> tuple[Note, ...]:
    """Caveats on yields that come from dividends, where the column `name` is not filled."""
    if universe.dividends is None or numeric_column(universe.assets, name).notna().all():
        return ()
    paid, prices = _dividends_and_prices(universe)
    notes = []
    if name != "dividend_yield" and universe.closes is None:
        notes.append(measures.yields_from_adjusted_prices())
    year_ago = prices.index[-1] - pd.DateOffset(years=1)
    recent = paid[paid.index > year_ago].sum()
    lapsed = paid.columns[(paid.sum() > 0) & (recent == 0)]
    if len(lapsed):
        notes.append(measures.dividends_lapsed(lapsed))
    if prices.index[0] > year_ago + pd.DateOffset(months=1):
        notes.append(measures.yields_from_part_year())
    return tuple(notes)


def _dividends_and_prices(universe: Universe) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Both up to the history's last date, with unadjusted prices wherever they are known."""
    paid, prices, returns = universe.dividends, universe.prices, universe.returns
    assert paid is not None and prices is not None and returns is not None
    if universe.closes is not None:
        unadjusted = universe.closes.columns.intersection(prices.columns)
        prices = prices.copy()
        prices[unadjusted] = universe.closes[unadjusted].reindex(prices.index)
    end = returns.index[-1]
    return paid.loc[:end], prices.loc[:end]


def _regression(universe: Universe) -> tuple[Floats, Floats]:
    """Each asset's slope on the market, and the market's deviations."""
    assert universe.market is not None
    market = universe.market.to_numpy()
    if np.ptp(market) < 1e-12:
        raise InputError("The market series is constant, so it gives no beta. Use another.")
    market = market - market.mean()
    return market @ deviations(universe, "Beta") / (market @ market), market


def _for_all(universe: Universe, figures: pd.Series) -> Floats:
    """In the universe's order, with zero for the risk-free asset."""
    return figures.reindex(universe.names, fill_value=0.0).to_numpy(dtype=float)


def _filled(
    universe: Universe,
    name: str,
    estimate: Callable[[], Floats] | None,
    source: str,
    can_estimate: bool = False,
) -> Floats:
    def compute() -> Floats:
        figures = numeric_column(universe.assets, name).to_numpy()
        blank = np.isnan(figures)
        if estimate and can_estimate and blank.any():
            figures = np.where(blank, estimate(), figures)
            blank = np.isnan(figures)
        if blank.any():
            lacking = "any asset" if blank.all() else listed(universe.names[blank])
            if universe.names[blank].tolist() == [CASH]:
                lacking += ", which needs a row of its own"
            raise InputError(refusals.no_figure(name, lacking, source))
        return figures

    return universe.memo.get(("column", name, can_estimate), compute)
