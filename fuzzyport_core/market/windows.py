"""A universe as it was known over part of its history, or on a reshuffled one."""

from dataclasses import replace

import pandas as pd

from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.universe import Universe


def returns_of(universe: Universe, purpose: str) -> pd.DataFrame:
    if universe._returns is None:
        raise InputError(f"{purpose} needs a history. Add prices or returns to the data.")
    return universe._returns


def window(universe: Universe, start: int, stop: int) -> Universe:
    """These rows of returns, with nothing that happened after the last of them."""
    whole = returns_of(universe, "A window")
    returns = whole.iloc[start:stop]
    prices, closes, dividends = universe._prices, universe._closes, universe._dividends
    if prices is not None:
        # The first return starts from the price at the end of the row before it.
        span = slice(whole.index[start - 1] if start else None, returns.index[-1])
        prices = prices.loc[span]
        closes = None if closes is None else closes.loc[span]
        dividends = None if dividends is None else dividends.loc[: returns.index[-1]]
    return replace(
        universe,
        _returns=returns,
        _market=None if universe._market is None else universe._market.iloc[start:stop],
        _prices=prices,
        _closes=closes,
        _dividends=dividends,
        facts=(),
    )


def history_alone(universe: Universe) -> Universe:
    """Without the figures that the investor gave in place of estimates, or a forecast."""
    table = universe._table
    given = [name for name in ("expected_return", "dividend_yield", "beta") if name in table]
    return replace(
        universe,
        _table=table.drop(columns=given) if given else table,
        _covariance=None,
        forecast=None,
    )


def without_history(universe: Universe) -> Universe:
    """With its tables alone."""
    return replace(
        universe, _returns=None, _market=None, _prices=None, _closes=None, _dividends=None
    )


def holding(universe: Universe, weights: Floats) -> Universe:
    """With these as the current weights."""
    return replace(universe, _table=universe._table.assign(current_weight=weights))


def reshuffled(universe: Universe, rows: Indices) -> Universe:
    """The same dates, with the returns of these rows."""
    returns, market = returns_of(universe, "Resampling"), universe._market
    return replace(
        universe,
        _returns=returns.iloc[rows].set_axis(returns.index),
        _market=None if market is None else market.iloc[rows].set_axis(market.index),
        facts=(),
    )
