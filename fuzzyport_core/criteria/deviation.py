"""Risk as the size of deviations from the mean."""

import cvxpy as cp
import numpy as np
from pydantic import Field

from fuzzyport_core._record import Flag
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.criteria import notation
from fuzzyport_core.criteria.base import PERCENT_A_PERIOD, Criterion, Question, Windowed, squared
from fuzzyport_core.criteria.formula import Formula, product
from fuzzyport_core.criteria.notation import Statement
from fuzzyport_core.criteria.series import OfSeries, Shortfall
from fuzzyport_core.criteria.shapes import Linear
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.universe import Universe


class MeanAbsoluteDeviation(Criterion):
    name = "mad"
    label = "Mean absolute deviation"
    question = Question.SWINGS
    description = "How far one period's return strays from its average, up or down."
    unit = PERCENT_A_PERIOD
    sense = "min"
    of_returns_alone = True

    def build(self, universe: Universe) -> Formula:
        deviations = estimates.deviations(universe, self.label)
        # Deviations sum to zero, so those below the mean are half of the total.
        return Shortfall(deviations, np.zeros(1), np.array([2 / len(deviations)]))

    def statement(self, universe: Universe) -> Statement:
        return Statement(r"\frac{1}{T} \sum_{t=1}^{T} |d_t|", notation.deviations(universe))


class SemiDeviation(Windowed):
    name = "semi_deviation"
    label = "Downside deviation"
    question = Question.SWINGS
    description = "The average shortfall below the mean return (semi-absolute deviation)."
    unit = PERCENT_A_PERIOD
    sense = "min"

    assetwise: Flag = Field(
        False,
        title="Asset by asset",
        description="Average each asset's own figure, which ignores diversification.",
        json_schema_extra={"advanced": True},
    )

    def build(self, universe: Universe) -> Formula:
        estimates.history(universe, self.title, fewest=self.window or 2)
        recent, notes = self.recent(estimates.deviations(universe, self.title), universe)
        formula: Formula = Shortfall(
            np.asfortranarray(recent), np.zeros(1), np.array([1 / len(recent)])
        )
        if self.assetwise:
            formula = Linear(formula.alone)
        formula.facts = notes
        return formula

    def statement(self, universe: Universe) -> Statement:
        if self.assetwise:
            own = self.average(universe, r"\max(\bar{R}_i - R_{ti}, 0)")
            return Statement(rf"\sum_i x_i \cdot {own}", notation.means(universe))
        return Statement(self.average(universe, r"\max(-d_t, 0)"), notation.deviations(universe))


class SemiVariance(Criterion):
    name = "semi_variance"
    label = "Downside variance"
    question = Question.SWINGS
    description = "Variance that counts only the periods below the mean (semi-variance)."
    unit = squared("downside swings")
    sense = "min"
    of_returns_alone = True

    def build(self, universe: Universe) -> Formula:
        deviations = estimates.deviations(universe, self.label)
        return SquaredShortfall(deviations, universe.periods_per_year / (len(deviations) - 1))

    def statement(self, universe: Universe) -> Statement:
        symbols = [*notation.deviations(universe), notation.per_year(universe)]
        return Statement(r"\frac{P}{T-1} \sum_{t=1}^{T} \min(d_t, 0)^2", symbols)


class SquaredShortfall(OfSeries):
    """`rate * sum_t min(series_t, 0)^2`."""

    def __init__(self, deviations: Floats, rate: float) -> None:
        self.rate = rate

        def form(series: cp.Expression) -> cp.Expression:
            # The cone compares the square with 1, so the square must be of that order.
            short = cp.neg(series / self.usual_move) * (
                self.usual_move * np.sqrt(rate / self.scale)
            )
            return self.scale * cp.sum_squares(short)

        super().__init__(
            deviations,
            "convex",
            value=lambda d: rate * float(np.minimum(d, 0) @ d),
            slopes=lambda d: 2 * rate * np.minimum(d, 0),
            form=form,
            smooth=True,
        )

    def below(self, x: Floats) -> Mask:
        """The periods that clearly fall short."""
        return product(self.matrix, x) < -1e-4 * self.usual_move
