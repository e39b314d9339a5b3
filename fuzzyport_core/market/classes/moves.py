"""A history's swings, and the arithmetic on them that tells stocks from bonds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fuzzyport_core._types import Floats, Mask

#: Yearly volatilities. Bills stay under the first, and no company stays under the second.
BILLS, CALM = 0.006, 0.08
#: Over a few years, no company stays under the first, and no long bond passes the second.
CALM_FOR_YEARS, LONG_BONDS = 0.115, 0.25
#: Correlations with the stocks: a fund passes the first, and no bond passes the second.
FUND_LIKE, CREDIT_LIKE = 0.88, 0.82


@dataclass(frozen=True, eq=False)
class Moves:
    #: Periods by assets, less each asset's mean, and scaled so that R'R is the yearly covariance.
    rows: Floats
    #: Each asset's mean return, a year.
    averages: Floats
    years: float

    @classmethod
    def of(cls, returns: Floats, per_year: float) -> "Moves":
        means = returns.mean(axis=0)
        rows = (returns - means) * np.sqrt(per_year / (len(returns) - 1))
        return cls(rows, per_year * means, len(returns) / per_year)

    @classmethod
    def of_covariance(cls, covariance: Floats) -> "Moves":
        return cls(root_of(covariance), np.zeros(len(covariance)), 0.0)

    @cached_property
    def volatility(self) -> Floats:
        return np.asarray(np.linalg.norm(self.rows, axis=0))

    @cached_property
    def bill_like(self) -> Mask:
        """From one row to the next, so that a rate that drifts over the years is still calm."""
        if not self.years:
            return self.volatility < BILLS
        return np.asarray(np.linalg.norm(np.diff(self.rows, axis=0), axis=0) / 2**0.5 < BILLS)

    @property
    def error(self) -> float:
        """A few rows show anything by chance, so a figure must pass by more than this."""
        return float(len(self.rows) ** -0.5)

    @property
    def calm(self) -> Mask:
        most = CALM_FOR_YEARS if self.years >= 3 else CALM
        return np.asarray(self.volatility * (1 + 2 * self.error) < most)

    def correlation(self, series: Floats) -> Floats:
        """Each asset's with a series, or with its own column of a table."""
        other = series.reshape(len(series), -1)
        sizes = self.volatility * np.linalg.norm(other, axis=0)
        return np.asarray((self.rows * other).sum(axis=0) / np.where(sizes > 1e-12, sizes, np.inf))

    def with_the_others(self, weights: Floats) -> Floats:
        """A member is left out of its own average, or in a short list it would resemble it."""
        return self.correlation((self.rows @ weights)[:, None] - self.rows * weights)


def regressed(moves: Floats, factors: Floats) -> tuple[Floats, Floats]:
    """The slopes, as factors by assets, and what is left over. A factor may be all zeros."""
    slopes = np.linalg.pinv(factors, rcond=1e-7) @ moves
    return slopes, moves - factors @ slopes


def root_of(covariance: Floats) -> Floats:
    """R such that R'R is the covariance."""
    variances, mixes = np.linalg.eigh(covariance)
    found = np.sqrt(np.maximum(variances, 0))[:, None] * mixes.T
    return np.asfortranarray(found * (np.diag(covariance) > 0))
