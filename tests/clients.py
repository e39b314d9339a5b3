"""A household's files, made here: prices for all that it holds, and its lists of any later day."""

import datetime

import numpy as np
import pandas as pd

from fuzzyport_core.session.edits.data import choices_of, choosing, living
from fuzzyport_core.session.edits.goals import wishing
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources.read import File
from tests.households import LISTS
from tests.setups import LIFE, uploading

#: Each asset's beta and own monthly risk.
_ASSETS = {
    **dict.fromkeys(("AAPL", "MSFT", "NVDA", "AMZN"), (1.2, 0.05)),
    **dict.fromkeys(("KO", "UNH", "PFE"), (0.6, 0.04)),
    "SPY": (1, 0.002),
    "EFA": (1, 0.015),
    "IWM": (1.1, 0.02),
    "AGG": (0, 0.012),
    "TLT": (0, 0.03),
}


def _prices():
    random, (betas, own) = np.random.default_rng(4), np.array(list(_ASSETS.values())).T
    returns = np.outer(random.normal(0, 0.04, 72), betas) + random.normal(0, own, (72, 12)) + 0.006
    days = pd.date_range(end="2026-05-31", periods=72, freq="ME", name="Date")
    return pd.DataFrame(100 * np.cumprod(1 + returns, axis=0), days, list(_ASSETS)).round(2)


PRICE_TABLE = _prices()


def joint_after(months):
    """The household's lots, as listed that many months from today."""
    day = datetime.date.today() + datetime.timedelta(round(365.25 * months / 12))
    listed = File.at(LISTS[0])
    return File(listed.name, listed.content.replace(b"05/29/2026", f"{day:%m/%d/%Y}".encode(), 1))


PRICES = File("prices.csv", PRICE_TABLE.to_csv().encode())
JOINT, RETIREMENT = joint_after(0), File.at(LISTS[1])


def with_files():
    return uploading(Setup.starting(), PRICES, JOINT, RETIREMENT)


def with_reserve(setup, reserve):
    return choosing(setup, choices_of(setup).changed(reserve=reserve))


def told():
    """With the answers of the meeting in the docs."""
    setup = living(with_reserve(with_files(), 25_000.0), **LIFE)
    return wishing(setup.saying(tax_rate=0.15, short_rate=0.24), "bad_year", limit=0.15)
