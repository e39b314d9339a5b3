"""Variance and volatility."""

import numpy as np
from pydantic import Field

from fuzzyport_core._record import Flag
from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.base import PERCENT_A_YEAR, Criterion, Question, squared
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.shapes import Factor, Quadratic, quantile
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast import estimates, risk
from fuzzyport_core.market.universe import Universe


class OfCovariance(Criterion):
    """A criterion built on the yearly covariance: the given one, else the history's."""

    shrinkage: Flag = Field(
        False,
        title="Steady the covariance (Ledoit-Wolf shrinkage)",
        description="Helps when the history is short for the number of assets.",
        json_schema_extra={"advanced": True},
    )

    def factor(self, universe: Universe) -> Factor:
        ahead = self.tense == "ahead" and risk.knows_bonds(universe)
        key = ("covariance", self.shrinkage, ahead)
        return universe.memo.get(key, lambda: self._factor(universe, ahead))

    def delivered(self, fitted: Universe, later: Universe, x: Floats) -> float:
        return self.changed(shrinkage=False).formula(later).value(x)

    def _factor(self, universe: Universe, ahead: bool) -> Factor:
        if universe.covariance is not None and self.shrinkage:
            raise InputError(
                "Shrinkage applies to a covariance from history, but a table was given. "
                "Turn shrinkage off, or remove the table."
            )
        shared = (risk.root_ahead if ahead else risk.root)(universe, self.label)
        if not self.shrinkage:
            return Factor(shared)
        deviations = estimates.deviations(universe, self.label)
        # A constant asset stays free of risk, so it takes no part in the shrinkage.
        risky = deviations.any(axis=0)
        if risky.sum() < 2:
            return Factor(shared)
        from sklearn.covariance import ledoit_wolf_shrinkage  # noqa: PLC0415 (a second to import)

        share = float(ledoit_wolf_shrinkage(deviations[:, risky], assume_centered=True))
        average = np.sum(shared**2) / risky.sum()
        return Factor(np.sqrt(1 - share) * shared, np.sqrt(share * average) * risky)


class Variance(OfCovariance):
    name = "variance"
    label = "Variance"
    question = Question.SWINGS
    description = "The square of volatility, as in Markowitz's model."
    unit = squared("volatility")
    sense = "min"
    of_returns_alone = True

    def build(self, universe: Universe) -> Formula:
        return Quadratic(self.factor(universe))


class Volatility(OfCovariance):
    name = "volatility"
    label = "Volatility"
    question = Question.SWINGS
    everyday = True
    description = "How far a year's return typically strays from its average."
    unit = PERCENT_A_YEAR
    sense = "min"
    of_returns_alone = True

    def build(self, universe: Universe) -> Formula:
        return quantile(np.zeros(len(universe.names)), 1.0, self.factor(universe))
