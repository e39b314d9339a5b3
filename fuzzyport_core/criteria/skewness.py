"""The third moment, exactly and as Jana, Roy and Mazumder approximate it."""

from itertools import pairwise

import numpy as np
from pydantic import Field, field_validator

from fuzzyport_core._record import Number
from fuzzyport_core._types import Floats
from fuzzyport_core.criteria import notation
from fuzzyport_core.criteria.base import Criterion, Question, Unit
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.notation import Statement, Symbol, figure
from fuzzyport_core.criteria.series import OfSeries, Shortfall
from fuzzyport_core.criteria.shapes import Linear
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.universe import Universe

#: Third moments are tiny fractions, but readable in cubed percent.
CUBED = 1e6


def _leaning(moment: float) -> str:
    return f"surprises lean to {'gains' if moment > 0 else 'losses' if moment < 0 else 'no side'}"


class Skewness(Criterion):
    name = "skewness"
    label = "Skewness"
    question = Question.LOSS
    description = "The third moment: higher when the large surprises are gains and not losses."
    unit = Unit(CUBED, scale="above 0 leans to gains", meaning=_leaning)
    sense = "max"
    of_returns_alone = True
    suits_scipy = True

    def build(self, universe: Universe) -> Formula:
        deviations = estimates.deviations(universe, self.label)
        return OfSeries(
            deviations,
            "neither",
            value=lambda d: float((d * d) @ d) / len(d),
            slopes=lambda d: 3 * d * d / len(d),
            smooth=True,
        )

    def statement(self, universe: Universe) -> Statement:
        return Statement(r"\frac{1}{T} \sum_{t=1}^{T} d_t^3", notation.deviations(universe))

    def details(self, universe: Universe, x: Floats) -> dict[str, float]:
        d = estimates.deviations(universe, self.label) @ x
        variance = np.mean(d**2)
        standardised = d / np.sqrt(variance) if variance else d
        return {"Standardised skewness": float(np.mean(standardised**3))}


class SkewnessApproximation(Criterion):
    name = "skewness_approx"
    label = "Downside skewness"
    question = Question.LOSS
    description = "The losing side of the third moment, in straight pieces. Nearer zero is better."
    unit = Unit(CUBED, scale="nearer 0 is milder", meaning=lambda _: "nearer 0, falls are milder")
    sense = "max"

    knots: tuple[Number, ...] | None = Field(
        None,
        title="Knots",
        description="Deviations at which the pieces meet: ascending, and ending at 0. "
        "Leave it empty for five equal steps from the lowest deviation.",
        json_schema_extra={"percent": True},
    )

    @field_validator("knots")
    @classmethod
    def _ascend_to_zero(cls, knots: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if knots is not None and (
            len(knots) < 3 or knots[-1] != 0 or any(a >= b for a, b in pairwise(knots))
        ):
            raise ValueError("Give at least three knots, ascending and ending at 0.")
        return knots

    def build(self, universe: Universe) -> Formula:
        deviations = estimates.deviations(universe, self.label)
        if not deviations.any():
            return Linear(np.zeros(deviations.shape[1]))
        knots = self._knots_on(universe)
        chords = np.diff(knots**3) / np.diff(knots)
        rates = np.diff(chords) / (len(deviations) - 1)
        # The cubes of tiny moves are zero in floating point.
        if not rates.any():
            return Linear(np.zeros(deviations.shape[1]))
        return Shortfall(deviations, knots[1:-1], rates)

    def statement(self, universe: Universe) -> Statement:
        knots = self._knots_on(universe)
        if not knots.any():
            return Statement("0")
        chord = r"L_q = \frac{\kappa_q^3 - \kappa_{q-1}^3}{\kappa_q - \kappa_{q-1}}"
        pieces = rf"\sum_{{q=2}}^{{{len(knots) - 1}}} (L_q - L_{{q+1}}) \min(d_t - \kappa_q, 0)"
        return Statement(
            rf"\frac{{1}}{{T-1}} \sum_{{t=1}}^{{T}} {pieces}",
            [
                *notation.deviations(universe),
                Symbol(rf"\kappa = ({', '.join(map(figure, knots))})", "the knots, counted from 1"),
                Symbol(chord, "the slope of the cube's chord between two knots"),
            ],
        )

    def delivered(self, fitted: Universe, later: Universe, x: Floats) -> float:
        return self.changed(knots=self._knots_on(fitted).tolist()).formula(later).value(x)

    def _knots_on(self, universe: Universe) -> Floats:
        lowest = estimates.deviations(universe, self.label).min()
        return np.array(self.knots) if self.knots else np.linspace(lowest, 0, 6)
