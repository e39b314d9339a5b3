"""Returns that follow stocks, bonds and cash by given exposures, with a given risk of their own."""

import numpy as np
import pandas as pd
import scipy.linalg

from fuzzyport_core._types import Floats
from fuzzyport_core.market.classes.names import BROAD, EQUITIES
from fuzzyport_core.market.universe import Universe

#: The usual yearly swing that owes nothing to stocks or bonds. A broad fund has none.
OWN_RISK = {"stock": 0.25, "stock_fund": 0.12, "commodity": 0.18, "crypto": 0.65}
#: A stock market's usual yearly swing, where the data has no market to measure.
MARKET_VOLATILITY = 0.16
#: Fewer rows tell no exposure, and fewer companies make no market.
FEWEST_ROWS, FEWEST_COMPANIES = 12, 8
#: No row loses more, since a price cannot fall below nothing.
WORST_ROW = -0.95


def market_fund(known: Universe) -> str | None:
    table = known.classes.table.sort_index()
    broad = table[(table["class"] == "stock_fund") & (table["breadth"] == BROAD)]
    return str(broad["market"].idxmax()) if len(broad) else None


def by_their_mix(
    guessed: Universe, parts: pd.DataFrame, per_year: float, apart_from: pd.DataFrame | None = None
) -> pd.DataFrame:
    """For assets of which only the class and the mix are known."""
    guessed = guessed.by_name
    risks = np.diag(_usual_risks(guessed)) / np.sqrt(per_year)
    return _following(parts, _usual_exposures(guessed), risks, apart_from)


def by_their_history(known: Universe, names: list[str], parts: pd.DataFrame) -> pd.DataFrame:
    """Yearly rows, with the exposures and the own risks that another history shows."""
    names = sorted(names)
    exposures, classes = known.classes.mix.loc[names].copy(), known.classes.table["class"][names]
    if known.returns is None or len(known.returns) < FEWEST_ROWS or not names:
        usual = pd.Series(_usual_risks(known), known.names)[names]
        return _following(parts, _usual_exposures(known).loc[names], np.diag(usual))
    scale = np.sqrt(known.periods_per_year / (len(known.returns) - 1))
    moves = (known.returns[names] - known.returns[names].mean()) * scale
    swings, equities = np.sqrt((moves**2).sum()), classes.isin(EQUITIES)
    exposures.loc[classes == "bond", "bonds"] *= swings / parts["bonds"].std()
    # The mix explains all that a bond, a mixed fund or cash does.
    own = moves * classes.isin(list(OWN_RISK))
    if (market := _market(known)) is not None:
        market = (market - market.mean()) * scale
        betas = (market @ moves / (market @ market)).where(equities, 0.0)
        exposures.loc[equities, "stocks"] = betas
        own -= np.outer(market, betas)
    else:
        # Its own share of the variance keeps what the assets share beyond the market, too.
        left = 1 - (MARKET_VOLATILITY / swings.where(swings > 0)) ** 2
        own *= np.sqrt(left.clip(lower=0)).where(equities, 1.0).fillna(0.0)
    return _following(parts, exposures, np.linalg.qr(own.to_numpy()).R)


def _market(known: Universe) -> pd.Series | None:
    assert known.returns is not None
    companies = known.returns.loc[:, known.classes.among("stock")]
    found = known.market
    if found is None and (fund := market_fund(known)):
        found = known.returns[fund]
    if found is None and companies.shape[1] >= FEWEST_COMPANIES:
        found = companies.mean(axis=1)
    return found if found is not None and found.std() > 0 else None


def _usual_exposures(universe: Universe) -> pd.DataFrame:
    mix = universe.classes.mix
    return mix.assign(bonds=mix["bonds"] * universe.classes.table["length"])


def _usual_risks(universe: Universe) -> Floats:
    table = universe.classes.table
    risks = table["class"].map(OWN_RISK).fillna(0.0).where(table["breadth"] != BROAD, 0.0)
    return np.asarray(risks, dtype=np.float64)


def _following(
    parts: pd.DataFrame,
    exposures: pd.DataFrame,
    own: Floats,
    apart_from: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The own risks have the covariance `own.T @ own` per row. What is in neither part is cash."""
    invested = exposures[["stocks", "bonds"]]
    returns = parts[["stocks", "bonds"]] @ invested.T
    if "cash" in parts:
        returns += np.outer(parts["cash"], 1 - invested.sum(axis=1))
    own = own[own.any(axis=1)]
    known = np.column_stack(
        [np.ones(len(parts)), parts, *([] if apart_from is None else [apart_from])]
    )
    return (returns + _noise(known, len(own)) @ own).clip(lower=WORST_ROW)


def _noise(known: Floats, count: int) -> Floats:
    """Columns of variance 1 that are uncorrelated with `known`, and with each other.

    Chance would make some a hedge for others, which the optimiser would buy. Where there are more
    columns than rows allow, each further set of them is so within itself.
    """
    # Other known columns get other draws, since they may be made of the first ones.
    rows, random = len(known), np.random.default_rng(known.shape[1])
    known = known[:, : rows // 2]
    basis = scipy.linalg.orth(known, 1e-10)
    sets = [np.zeros((rows, 0))]
    for first in range(0, count, room := rows - basis.shape[1]):
        # Even draws have no long tail, in which a row would lose more than everything.
        draws = random.uniform(-1, 1, (min(room, count - first), rows)).T
        columns, upper = np.linalg.qr(draws - basis @ (basis.T @ draws))
        sets.append(columns * np.sign(np.diag(upper)) * np.sqrt(rows - 1))
    return np.hstack(sets)
