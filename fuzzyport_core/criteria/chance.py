"""Kazemi, Shakourloo and Alinezhad's goals that hold with a stated probability."""

from typing import Literal

from pydantic import Field
from scipy.special import ndtri

from fuzzyport_core._record import Number
from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats
from fuzzyport_core.criteria import notation
from fuzzyport_core.criteria.averages import Beta, Return
from fuzzyport_core.criteria.base import Criterion, Question, Unit, probability_option
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.notation import Statement, Symbol
from fuzzyport_core.criteria.shapes import Factor, quantile
from fuzzyport_core.criteria.years_ahead import OnExpectedReturns, bought_and_held
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.universe import Universe

_HORIZON_YEARS = {"day": 1 / 252, "week": 1 / 52, "month": 1 / 12, "year": 1.0}


class ReturnAtProbability(OnExpectedReturns):
    name = "return_at_probability"
    label = "Return at a probability"
    question = Question.GAIN
    description = "The return that is reached with the stated probability."
    sense = "max"

    probability: Number = probability_option(
        0.7, "Probability", "How sure you want to be of reaching this return."
    )
    horizon: Literal["day", "week", "month", "year"] = Field(
        "year",
        title="Over one",
        description="The shorter the time, the more the risk counts against the return.",
        json_schema_extra={"advanced": True},
        exclude_if=lambda horizon: horizon == "year",
    )

    @property
    def unit(self) -> Unit:  # type: ignore[override]
        return Unit(100, "%", self.horizon)

    @property
    def title(self) -> str:
        over = "" if self.horizon == "year" else f" in a {self.horizon}"
        return f"Return{over} ({percent(self.probability)} sure)"

    def _years(self, universe: Universe) -> float:
        one_row = universe.period == self.horizon != "year"
        return 1 / universe.periods_per_year if one_row else _HORIZON_YEARS[self.horizon]

    def build(self, universe: Universe) -> Formula:
        years = self._years(universe)
        multiple = -float(ndtri(self.probability)) * estimates.spread_over(universe, years)
        expected = years * estimates.expected_returns(universe)
        return quantile(expected, multiple, self.factor(universe))

    def with_idle_cash(self, universe: Universe, x: Floats) -> float:
        return super().with_idle_cash(universe, x) + self._years(universe) * estimates.idle_gain(
            universe, x
        )

    def statement(self, universe: Universe) -> Statement:
        symbols = self.quantile_symbols(universe, self.probability, self._years(universe))
        return Statement(r"h \sum_i r_i x_i - z s \sqrt{V}", symbols)

    def delivered(self, fitted: Universe, later: Universe, x: Floats) -> float:
        if self.horizon == "year":
            return Return().delivered(fitted, later, x)
        return super().delivered(fitted, later, x)

    def realised(self, fitted: Universe, later: Universe, x: Floats) -> float:
        if self.horizon == "year":
            return float(bought_and_held(later, x)[-1] - 1)
        return super().realised(fitted, later, x)


class BetaAtProbability(Criterion):
    name = "beta_at_probability"
    label = "Beta at a probability"
    question = Question.SWINGS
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

    def statement(self, universe: Universe) -> Statement:
        beta = Beta().statement(universe)
        errors = r"\frac{\sum_{t=1}^{T} e_{ti} e_{tj}}{(T-2) \sum_{t=1}^{T} M_t^2}"
        return Statement(
            rf"{beta.latex} + z \sqrt{{\sum_i \sum_j \omega_{{ij}} x_i x_j}}",
            [
                *beta.symbols,
                notation.normal_quantile(self.probability),
                notation.history(universe)[1],
                notation.MARKET,
                Symbol("e_{ti}", "the residual of the asset's regression on the market"),
                Symbol(rf"\omega_{{ij}} = {errors}", "the sampling covariance of the betas"),
            ],
        )

    def fixed_columns(self) -> tuple[str, ...]:
        return ("beta",)

    def delivered(self, fitted: Universe, later: Universe, x: Floats) -> float:
        return Beta().delivered(fitted, later, x)
