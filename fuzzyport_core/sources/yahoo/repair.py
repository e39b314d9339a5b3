"""Mending Yahoo's figures from the rows themselves.

yfinance's own `repair` makes further requests, which can fail. This needs none: on an ex-date, the
payment, the adjustment and the fall in price each check the other two.
"""

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats, Indices, Mask
from fuzzyport_core.market.slips import without_slips

#: Yahoo may book an adjustment this many rows from its dividend.
NEARBY = 2


def repaired(days: pd.DataFrame, converted: pd.Index) -> tuple[pd.DataFrame, list[str]]:
    """`adjusted`, `close` and `dividend` (without capital gains), and what was mended.

    The dividends at the `converted` dates were in another currency when Yahoo adjusted for them.
    """
    days = _priced_rows(days)
    prices, slips = without_slips(days[["adjusted", "close"]], "prices")
    found = ["prices in the wrong unit, 100-fold"] if slips else []
    close, adjusted = prices["close"].to_numpy(), prices["adjusted"].to_numpy()
    factor = adjusted / close
    # The share of the price that the adjustment takes to have been paid out, day by day.
    booked = np.nan_to_num(np.append(0, 1 - factor[:-1] / factor[1:]))
    at = np.flatnonzero((days["dividend"] + days["gain"]).to_numpy()[1:] > 0) + 1
    income, gains = (days[name].to_numpy()[at] / close[at - 1] for name in ("dividend", "gain"))
    falls = 1 - close[at] / close[at - 1]
    around = _around(booked, at)

    scale = _scale(income, falls, around)
    income = income * scale
    twice = _counted_twice(income, gains, falls)
    income = np.where(twice, np.maximum(income - gains, 0), income)
    paid = income + gains
    off = np.abs(around - paid) > 0.1 * paid + 1e-5
    # An adjustment that is merely larger may be for a spin-off, which is no dividend.
    doubted = (scale != 1) | days.index[at].isin(converted)
    absurd = (around > 30 * paid) & (falls < around / 3)
    wrong = (twice & (np.abs(around - paid) > gains / 2)) | (
        off & (doubted | absurd | (around < paid / 2))
    )
    wrong &= paid < 1
    for count, what in (
        (np.sum(scale != 1), "dividend{} in the wrong unit, 100-fold"),
        (np.sum(twice), "capital gain{} counted twice"),
        (np.sum(wrong & ~twice), "missing or wrong dividend adjustment{}"),
    ):
        if count:
            found.append(f"{count} {what.format('s' if count > 1 else '')}")
    if wrong.any() or np.isnan(adjusted).any():
        for row in at[wrong]:
            near = np.arange(max(row - NEARBY, 0), min(row + NEARBY + 1, len(booked)))
            booked[near[~np.isin(near, at)]] = 0
        booked[at[wrong]] = paid[wrong]
        adjusted = close * np.append(np.cumprod(1 - booked[:0:-1])[::-1], 1)
    dividends = np.zeros(len(close))
    dividends[at] = income * close[at - 1]
    if days["gain"].iloc[0] == 0:
        dividends[0] = days["dividend"].iloc[0]
    return pd.DataFrame(
        {"adjusted": adjusted, "close": close, "dividend": dividends}, days.index
    ), found


def _priced_rows(days: pd.DataFrame) -> pd.DataFrame:
    """A payment on a day without a price moves to the next day that has one."""
    priced = days["close"].notna()
    paid = days[["dividend", "gain"]].groupby(days.index.to_series().where(priced).bfill()).sum()
    return days[priced].assign(dividend=paid["dividend"], gain=paid["gain"])


def _around(booked: Floats, at: Indices) -> Floats:
    """Each payment's adjustment, with those of nearby days that have no payment of their own."""
    spare = booked.copy()
    spare[at] = 0
    nearby = [spare[max(row - NEARBY, 0) : row + NEARBY + 1].sum() for row in at]
    return np.asarray(booked[at] + np.array(nearby))


def _scale(income: Floats, falls: Floats, booked: Floats) -> Floats:
    """0.01 for a dividend that the price never paid, and 100 for one that its fellows dwarf."""
    scale = np.ones(len(income))
    for k in np.flatnonzero(income > 0):
        others = np.delete(income, k)[np.delete(income, k) > 0]
        usual = float(np.median(others)) if len(others) > 1 else np.nan
        unpaid = falls[k] < income[k] / 4 or income[k] >= 1
        regular = len(others) > 2 and others.max() < 2.5 * others.min() and usual < 0.2
        booked_more = 70 < booked[k] / income[k] < 140 and booked[k] < min(3 * falls[k], 0.1)
        dwarfed = regular and 0.5 < 100 * income[k] / usual < 2 and falls[k] > 30 * income[k]
        if unpaid and (income[k] > 0.2 or (income[k] > 0.05 and income[k] > 30 * usual)):
            scale[k] = 0.01
        elif booked_more or dwarfed:
            scale[k] = 100
    return scale


def _counted_twice(income: Floats, gains: Floats, falls: Floats) -> Mask:
    """Whether the dividends already include the gains. A fund is served one way throughout."""
    within = (gains > 0) & (income >= 0.999 * gains)
    # The fall beyond the dividend is about the gain if that is separate, and about zero if not.
    beyond = (falls - income)[within] @ gains[within]
    return within & (beyond < gains[within] @ gains[within] / 2)
