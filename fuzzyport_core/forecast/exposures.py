"""How much of the stock market and of ten-year bonds each asset is, for the forecast `rates`.

Every step is linear in an asset's returns, so a fixed mix of assets gets the mix of their figures.
"""

from dataclasses import dataclass

import numpy as np

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.forecast import past
from fuzzyport_core.market.asset_table import numeric_column
from fuzzyport_core.market.classes.clue import NAME, NO_CLUE, RETURNS, TYPED
from fuzzyport_core.market.classes.factors import TEN_YEARS_FROM
from fuzzyport_core.market.classes.guess import FEWEST_ROWS
from fuzzyport_core.market.classes.moves import regressed, root_of
from fuzzyport_core.market.universe import Universe

#: By class, how far the exposures of its assets truly lie from the usual ones, which are its mix.
#: A fund of stocks has none, since its returns tell its exposure.
SPREADS = {"stock": (0.3, 0.3), "bond": (0.04, np.inf), "commodity": (0.05, 0.1)}
SPREADS["crypto"] = SPREADS["commodity"]
#: An exposure drifts by about this many times the asset's own volatility, however long the history.
DRIFT = 1.1
#: The share of a company's typed beta, above or below 1, that lasts.
LASTING_BETA = 0.5
#: A history that is further than this from a typed share in stocks was of another mix.
OTHER_MIX = 0.2
#: Cash with less volatility than this has no exposure, though its rate drifts with that of bonds.
CALM_CASH = 0.05
#: But a slope past these, on stocks and on bonds, stands if it also passes so many standard errors.
CASH_SLOPES, SURE = np.array([[0.02], [0.15]]), 3
#: A slope that is further than this from its class's usual one casts doubt on the class.
ODD = 0.8
#: An asset is a mix of others if they leave less than this share of its own risk unexplained.
REPLICATED = 0.2
#: More rows than this tell no more of how the assets' own risks overlap.
MOST_ROWS = 600


@dataclass(frozen=True, eq=False)
class Fit:
    """The assets' moves, regressed on stocks and bonds. Slopes are those two by assets."""

    #: Rows by the two. A column is zero if nothing in the list shows that factor.
    factors: Floats
    slopes: Floats
    #: Rows by assets: what the factors leave unexplained.
    own: Floats
    #: The slopes to count on: no bond is a hedge, and a typed share in stocks stands.
    ahead: Floats
    #: The assets that are mixes of others, so that their class is no evidence of its own.
    copies: Mask


def fit_of(universe: Universe) -> Fit | None:
    """None where there is too little to go by."""
    rows = 0 if universe.returns is None else len(universe.returns)
    if universe.covariance is None and rows < FEWEST_ROWS:
        return None
    return universe.memo.get("fit", lambda: _fit(universe))


def exposures(universe: Universe) -> Floats:
    """Stocks and bonds by assets, each drawn toward its usual value as far as it is uncertain."""
    return universe.memo.get("exposures", lambda: _exposures(universe))


def factor_moves(universe: Universe, moves: Floats, market: Floats | None) -> Floats:
    factors = moves @ universe.classes.factors
    if market is not None:
        factors[:, 0] = market
    return np.asarray(factors)


def given_market(universe: Universe) -> Floats | None:
    """The market series less its mean, where it can be set beside the assets' moves."""
    if universe.market is None or universe.covariance is not None:
        return None
    series = universe.market.to_numpy()
    return np.asarray(series - series.mean()) if np.ptp(series) > 1e-12 else None


def _fit(universe: Universe) -> Fit:
    classes, market = universe.classes, given_market(universe)
    if universe.covariance is not None:
        moves = root_of(universe.covariance.to_numpy())
    else:
        moves = _by_month(universe, past.deviations(universe, "A forecast"))
        market = None if market is None else _by_month(universe, market)
    factors = factor_moves(universe, moves, market)
    slopes, own = regressed(moves, factors)
    ahead, share = slopes.copy(), classes.mix["stocks"].to_numpy()
    hedges = classes.among("bond") & ~classes.leveraged & (slopes[0] < 0)
    hedges &= ~(copies := _copies(universe, slopes[0], own))
    ahead[0] = _drawn(slopes[0], np.zeros(len(share)), np.where(hedges, 1e-3, np.inf), own)
    if factors[:, 0].any():
        typed = classes.among("mixed_fund") & (classes.mix_source == TYPED).to_numpy()
        typed &= numeric_column(universe.assets, "stock_share").notna().to_numpy()
        changed = typed & (np.abs(slopes[0] - share) > OTHER_MIX)
        ahead[:, changed] = _usual(universe)[:, changed]
    return Fit(factors, slopes, own, ahead, copies)


def _copies(universe: Universe, slopes: Floats, own: Floats) -> Mask:
    """Or else a fund under a false name would draw its parts toward what that name promises."""
    classes, copies = universe.classes, np.zeros(len(slopes), dtype=bool)
    own = _thinned(own)
    sizes, gaps = np.linalg.norm(own, axis=0), np.abs(slopes - classes.mix["stocks"].to_numpy())
    if np.count_nonzero(sizes > 1e-8) >= len(own) - 3:
        return copies
    # Of several that replicate each other, the best known and least odd are the originals.
    guessed = classes.table["source"].isin([NAME, RETURNS, NO_CLUE]).to_numpy()
    odd = gaps > np.where(classes.among("stock"), np.where(guessed, ODD, np.inf), ODD / 2)
    rank = np.where(classes.among(*SPREADS), np.where(odd, 3, guessed), 2)
    order = np.lexsort((gaps.round(9), rank))
    order = order[sizes[order] > 1e-8]
    left = np.abs(np.diag(np.linalg.qr(own[:, order], mode="r"))) / sizes[order]
    copies[order] = left < REPLICATED * np.sqrt(1 - np.arange(len(order)) / len(own))
    return copies


def _thinned(moves: Floats) -> Floats:
    step = -(-len(moves) // MOST_ROWS)
    return np.asarray(moves[::step] * np.sqrt(step))


def _by_month(universe: Universe, deviations: Floats) -> Floats:
    """R such that R'R is the yearly covariance of the returns over every month's run of rows.

    Days overstate a year's risk where prices bounce back, and understate how markets in different
    time zones move together. Many assets on a short history need every row, and get shorter runs.
    """
    rows, per_year = len(deviations), universe.periods_per_year
    run = max(min(round(per_year / 12), rows // max(len(universe.names), 24)), 1)
    if run > 1:
        # The history is a ring, so that every row counts alike.
        running = np.cumsum(np.concatenate([deviations, deviations[:run]]), axis=0)
        deviations = running[run:] - running[:-run]
    return np.asarray(deviations * np.sqrt(per_year / (run * (rows - run))))


def _usual(universe: Universe) -> Floats:
    mix, table = universe.classes.mix, universe.classes.table
    return np.array([mix["stocks"], mix["bonds"] * table["length"]])


def _exposures(universe: Universe) -> Floats:
    classes, found = universe.classes, _usual(universe)
    if fit := fit_of(universe):
        sizes, own = np.linalg.norm(fit.factors, axis=0), np.linalg.norm(fit.own, axis=0)
        spreads = np.array([SPREADS.get(kind, (np.inf, np.inf)) for kind in classes.table["class"]])
        spreads[classes.leveraged | fit.copies] = np.inf
        years = np.inf if universe.covariance is not None else past.years_of(universe)
        readings = years * min(universe.periods_per_year, 12)
        for k in np.flatnonzero(sizes):
            doubt = np.sqrt(DRIFT**2 + 1 / (readings * sizes[k] ** 2))
            found[k] = _drawn(fit.ahead[k], found[k], spreads[:, k], doubt * fit.own)
        if not sizes[1]:
            # No asset stands for bonds, so own risk tells the length, if bonds can account for it.
            length = own / TEN_YEARS_FROM
            most = 1.5 * np.maximum(np.abs(found[1]), classes.mix["bonds"].abs().to_numpy())
            found[1] = np.sign(found[1]) * length * (length < most)
        swings = np.hypot(own, np.linalg.norm(fit.factors @ fit.slopes, axis=0))
        sure = np.abs(fit.slopes) * sizes[:, None] > SURE * own / np.sqrt(readings)
        shown = sure & (np.abs(fit.slopes) > CASH_SLOPES)
        found[classes.among("cash") & (swings < CALM_CASH) & ~shown] = 0.0
    beta = numeric_column(universe.assets, "beta").to_numpy()
    beta = np.where(classes.among("stock"), 1 + LASTING_BETA * (beta - 1), beta)
    found[0] = np.where(np.isnan(beta), found[0], beta)
    return found


def _drawn(slopes: Floats, usual: Floats, spreads: Floats, errors: Floats) -> Floats:
    """The posterior mean, with priors for some assets. `errors` is a root of their covariance.

    A fund's error is the mix of its parts' errors, so it is drawn exactly as far as they are.
    """
    if not (known := np.isfinite(spreads)).any():
        return slopes
    errors = _thinned(errors)
    scaled, gaps = errors[:, known] / spreads[known], (slopes - usual)[known] / spreads[known]
    rows, count = scaled.shape
    if count <= rows:
        pull = scaled @ np.linalg.solve(scaled.T @ scaled + np.eye(count), gaps)
    else:
        pull = np.linalg.solve(scaled @ scaled.T + np.eye(rows), scaled @ gaps)
    return np.asarray(slopes - pull @ errors)
