"""Kazemi, Shakourloo and Alinezhad's goals that hold with a stated probability."""

from scipy.special import ndtri

from fuzzyport_core._record import Number
from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.averages import Beta, Return
from fuzzyport_core.criteria.base import PERCENT_A_YEAR, Criterion, probability_option
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.shapes import Factor, quantile
from fuzzyport_core.criteria.variance import OfCovariance
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.universe import Universe


class ReturnAtProbability(OfCovariance):
    name = "return_at_probability"
    label = "Return at a probability"
    description = "The one-year return that is reached with the stated probability."
    unit = PERCENT_A_YEAR
    sense = "max"
    suits_scipy = True

    probability: Number = probability_option(
        0.7, "Probability", "How sure you want to be of reaching this return."
    )

    @property
    def title(self) -> str:
        return f"Return ({percent(self.probability)} sure)"

    def build(self, universe: Universe) -> Formula:
        multiple = -float(ndtri(self.probability))
        return quantile(estimates.expected_returns(universe), multiple, self.factor(universe))

    def fixed_columns(self) -> tuple[str, ...]:
        return ("expected_return",)

    def delivered(self, fitted: Universe, later: Universe, x: Floats) -> float:
        return Return().delivered(fitted, later, x)


class BetaAtProbability(Criterion):
    name = "beta_at_probability"
    label = "Beta at a probability"
    description = "The sensitivity to the market that is not exceeded with the stated probability."
    sense = "min"
    suits_scipy = True

    probability: Number = probability_option(
        0.6, "Probability", "How sure you want to be of staying within this beta."
    )

    @property
    def title(self) -> str:
        return f"Beta ({percent(self.probability)} sure)"

    def build(self, universe: Universe) -> Formula:
        errors = universe.memo.get(
            "beta factor", lambda: Factor(estimates.beta_error_factor(universe))
        )
        return quantile(estimates.betas(universe), float(ndtri(self.probability)), errors)

    def fixed_columns(self) -> tuple[str, ...]:
        return ("beta",)

    def delivered(self, fitted: Universe, later: Universe, x: Floats) -> float:
        return Beta().delivered(fitted, later, x)
