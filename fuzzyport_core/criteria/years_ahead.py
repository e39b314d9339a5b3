"""What the coming years may bring: a bad one, and the growth over many."""

import numpy as np
from pydantic import Field
from scipy.special import ndtri

from fuzzyport_core._record import Number
from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats
from fuzzyport_core.criteria import notation
from fuzzyport_core.criteria.base import PERCENT, PERCENT_A_YEAR, Question, probability_option
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.notation import Statement, Symbol
from fuzzyport_core.criteria.shapes import Quadratic, Sum, quantile
from fuzzyport_core.criteria.variance import OfCovariance
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.universe import Universe


class OnExpectedReturns(OfCovariance):
    """A quantile of a normal return around the forecast."""

    suits_scipy = True
    tense = "ahead"

    def fixed_columns(self) -> tuple[str, ...]:
        return ("expected_return",)

    def quantile_symbols(
        self, universe: Universe, probability: float, years: float
    ) -> list[Symbol]:
        return [
            *notation.expected_returns(universe),
            *self.variance_symbols(universe),
            notation.normal_quantile(probability),
            *notation.spread(universe, years),
        ]


def bought_and_held(universe: Universe, x: Floats) -> Floats:
    """What 1 is worth at the start, and after each period."""
    growth = np.cumprod(1 + estimates.history(universe, "A check", fewest=1), axis=0)
    return np.append(1.0, 1 + (growth - 1) @ x)


class BadYear(OnExpectedReturns):
    name = "bad_year"
    spans_a_year = True
    label = "Loss in a bad year"
    question = Question.LOSS
    everyday = True
    description = "The loss over a year that is not exceeded with the stated probability."
    unit = PERCENT
    sense = "min"

    probability: Number = probability_option(
        0.95, "Probability", "At 95%, one year in twenty should be worse."
    )

    @property
    def title(self) -> str:
        return f"Loss in a bad year ({percent(self.probability)} sure)"

    def phrase(self, figure: str, expected: bool) -> str:
        change = (
            f"a gain of {figure[1:]} even" if figure[0] == "-" else f"a loss of at most {figure}"
        )
        basis = "" if expected else ", going by the past"
        return f"{change} in a bad year ({percent(self.probability)} sure{basis})"

    def build(self, universe: Universe) -> Formula:
        multiple = float(ndtri(self.probability)) * estimates.spread_over(universe, 1)
        return quantile(-estimates.expected_returns(universe), multiple, self.factor(universe))

    def with_idle_cash(self, universe: Universe, x: Floats) -> float:
        return super().with_idle_cash(universe, x) - estimates.idle_gain(universe, x)

    def statement(self, universe: Universe) -> Statement:
        symbols = self.quantile_symbols(universe, self.probability, 1)
        return Statement(r"z s \sqrt{V} - \sum_i r_i x_i", symbols)

    def delivered(self, fitted: Universe, later: Universe, x: Floats) -> float:
        """The worst year's loss, or in less than a year, the loss so far."""
        worth = bought_and_held(later, x)
        year = min(max(round(later.periods_per_year), 1), len(worth) - 1)
        return float(1 - np.min(worth[year:] / np.maximum(worth[:-year], 1e-300)))


class Growth(OnExpectedReturns):
    name = "growth"
    label = "Long-run growth"
    question = Question.GAIN
    everyday = True
    description = "The compound yearly rate that is reached over the years, with the probability."
    unit = PERCENT_A_YEAR
    sense = "max"

    years: Number = Field(
        10.0, ge=0.01, le=200, title="Years", json_schema_extra={"advanced": True}
    )
    probability: Number = probability_option(
        0.5, "Probability", "How sure you want to be of growing at least this fast."
    )

    @property
    def title(self) -> str:
        span = "1 year" if self.years == 1 else f"{self.years:g} years"
        return f"Growth over {span} ({percent(self.probability)} sure)"

    def build(self, universe: Universe) -> Formula:
        factor, spread = self.factor(universe), estimates.spread_over(universe, self.years)
        multiple = -float(ndtri(self.probability)) * spread / self.years
        gain = quantile(estimates.expected_returns(universe), multiple, factor)
        return Sum([(1.0, gain), (-0.5, Quadratic(factor))]) if factor.variances.any() else gain

    def with_idle_cash(self, universe: Universe, x: Floats) -> float:
        return super().with_idle_cash(universe, x) + estimates.idle_gain(universe, x)

    def statement(self, universe: Universe) -> Statement:
        symbols = self.quantile_symbols(universe, self.probability, self.years)
        return Statement(r"\sum_i r_i x_i - \frac{V}{2} - \frac{z s}{h} \sqrt{V}", symbols)

    def delivered(self, fitted: Universe, later: Universe, x: Floats) -> float:
        earned = estimates.history(later, self.label, fewest=1) @ x
        return float(later.periods_per_year * np.log(np.maximum(1 + earned, 1e-12)).mean())
