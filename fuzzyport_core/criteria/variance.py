"""Variance and volatility."""

import numpy as np
from pydantic import Field

from fuzzyport_core._record import Flag
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.criteria import notation
from fuzzyport_core.criteria.base import PERCENT_A_YEAR, Criterion, Question, squared
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.notation import Statement, Symbol, figure
from fuzzyport_core.criteria.shapes import Factor, Quadratic, quantile
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast import estimates, risk
from fuzzyport_core.market.universe import Universe

#: What `risk.root_ahead` does, by whether the covariance is the history's.
_AHEAD = {
    False: "the yearly covariance, after bonds that moved against stocks are made to ignore them",
    True: (
        "the yearly covariance to come. The returns, over runs of up to a month, are regressed on "
        "stocks and ten-year bonds. Those two get the volatilities of a century "
        f"({risk.STOCK_VOLATILITY:.1%} and {risk.BOND_VOLATILITY:.1%}), or more if they swung more "
        "and the stocks are not known to be the whole market, and a correlation from 0 to "
        f"{risk.MOST_CORRELATION:g}. No bond is a hedge, and the variance that is left over is "
        "widened by 1 + 1 / years of history"
    ),
}


class OfCovariance(Criterion):
    """A criterion built on the yearly covariance: the given one, else the history's."""

    shrinkage: Flag = Field(
        False,
        title="Steady the covariance (Ledoit-Wolf shrinkage)",
        description="Helps when the history is short for the number of assets.",
        json_schema_extra={"advanced": True},
    )

    def factor(self, universe: Universe) -> Factor:
        key = ("covariance", self.shrinkage, self._ahead(universe))
        return universe.memo.get(key, lambda: self._factor(universe))

    def covariance_statement(self, universe: Universe) -> Statement:
        """The covariance that `factor` stands for."""
        name, symbols = r"\sigma_{ij}", [Symbol(r"\sigma_{ij}", "the given yearly covariance")]
        if universe.covariance is None:
            products = r"\sum_{t=1}^{T} (R_{ti} - \bar{R}_i)(R_{tj} - \bar{R}_j)"
            sample = Symbol(rf"{name} = \frac{{P}}{{T-1}} {products}", "the yearly covariance")
            symbols = [*notation.means(universe), notation.per_year(universe), sample]
        if self._ahead(universe):
            name = r"\tilde{\sigma}_{ij}"
            symbols.append(Symbol(name, _AHEAD[universe.covariance is None]))
        if shrunk := self._shrinkage(universe):
            share, average, _ = shrunk
            blend = rf"{figure(1 - share)}\,{name} + {figure(share * average)}\,I_{{ij}}"
            name = r"\hat{\sigma}_{ij}"
            symbols += [
                Symbol(
                    "I_{ij}", "1 if i and j are the same asset and it has risk, and otherwise 0"
                ),
                Symbol(f"{name} = {blend}", "the covariance after Ledoit-Wolf shrinkage"),
            ]
        return Statement(name, symbols)

    def variance_statement(self, universe: Universe) -> Statement:
        covariance = self.covariance_statement(universe)
        return Statement(rf"\sum_i \sum_j {covariance.latex} x_i x_j", covariance.symbols)

    def variance_symbols(self, universe: Universe) -> list[Symbol]:
        """For a statement in terms of the variance `V`."""
        variance = self.variance_statement(universe)
        return [*variance.symbols, Symbol(f"V = {variance.latex}", "the portfolio's variance")]

    def delivered(self, fitted: Universe, later: Universe, x: Floats) -> float:
        return self.changed(shrinkage=False).formula(later).value(x)

    def _ahead(self, universe: Universe) -> bool:
        return self.tense == "ahead" and risk.under_rates(universe)

    def _root(self, universe: Universe) -> Floats:
        return (risk.root_ahead if self._ahead(universe) else risk.root)(universe, self.label)

    def _factor(self, universe: Universe) -> Factor:
        if (shrunk := self._shrinkage(universe)) is None:
            return Factor(self._root(universe))
        share, average, risky = shrunk
        return Factor(np.sqrt(1 - share) * self._root(universe), np.sqrt(share * average) * risky)

    def _shrinkage(self, universe: Universe) -> tuple[float, float, Mask] | None:
        """The target's share, the variance that it gives each asset, and the assets with risk."""
        if not self.shrinkage:
            return None
        if universe.covariance is not None:
            raise InputError(
                "Shrinkage applies to a covariance from history, but a table was given. "
                "Turn shrinkage off, or remove the table."
            )
        shared, deviations = self._root(universe), estimates.deviations(universe, self.label)
        # A constant asset stays free of risk, so it takes no part in the shrinkage.
        risky = np.asarray(deviations.any(axis=0))
        if risky.sum() < 2:
            return None
        from sklearn.covariance import ledoit_wolf_shrinkage  # noqa: PLC0415 (a second to import)

        share = float(ledoit_wolf_shrinkage(deviations[:, risky], assume_centered=True))
        return share, np.sum(shared**2) / risky.sum(), risky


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

    def statement(self, universe: Universe) -> Statement:
        return self.variance_statement(universe)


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

    def statement(self, universe: Universe) -> Statement:
        variance = self.variance_statement(universe)
        return Statement(rf"\sqrt{{{variance.latex}}}", variance.symbols)
