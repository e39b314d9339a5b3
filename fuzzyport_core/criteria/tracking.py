"""How far the portfolio strays from the market, or from today's."""

from typing import Any, Literal

import numpy as np
from pydantic import Field

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria import notation
from fuzzyport_core.criteria.base import PERCENT_A_YEAR, Criterion, Question
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.notation import Statement
from fuzzyport_core.criteria.shapes import Factor, quantile
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.today import has_today, todays_weights
from fuzzyport_core.market.universe import Universe


class TrackingError(Criterion):
    name = "tracking_error"
    label = "Tracking error"
    description = "How far a year's return typically strays from the market's, or from today's."
    unit = PERCENT_A_YEAR
    sense = "min"
    question = Question.LIKENESS

    against: Literal["market", "today"] = Field(
        "market", title="Against", description="The market series, or the portfolio as it is held."
    )

    @classmethod
    def first_options(cls, universe: Universe) -> dict[str, Any]:
        return {"against": "today"} if universe.market is None and has_today(universe) else {}

    @property
    def title(self) -> str:
        other = "the market" if self.against == "market" else "today's portfolio"
        return f"Tracking error against {other}"

    def build(self, universe: Universe) -> Formula:
        moves, other = self._moves(universe)
        # The weights add up to 1, so the other's return can be taken off each asset's.
        factor = Factor(np.asfortranarray(moves - other[:, None]))
        return quantile(np.zeros(len(universe.names)), 1.0, factor)

    def statement(self, universe: Universe) -> Statement:
        other, symbols = "M_t", [notation.MARKET]
        if self.against == "today":
            other = r"\sum_i (R_{ti} - \bar{R}_i) o_i"
            symbols = [notation.held_today(todays_weights(universe, self.title))]
        return Statement(
            rf"\sqrt{{\frac{{P}}{{T-1}} \sum_{{t=1}}^{{T}} \left(d_t - {other}\right)^2}}",
            [*notation.deviations(universe), notation.per_year(universe), *symbols],
        )

    def with_idle_cash(self, universe: Universe, x: Floats) -> float:
        moves, other = self._moves(universe)
        return float(np.linalg.norm(moves @ x - other))

    def _moves(self, universe: Universe) -> tuple[Floats, Floats]:
        """The assets' deviations and the other's, scaled so that a length is a yearly figure."""
        deviations = estimates.deviations(universe, self.label)
        if self.against == "today":
            other = deviations @ todays_weights(universe, self.title)
        elif universe.market is None:
            raise InputError(
                f"{self.title} needs a market series. Add one to the data, or measure against "
                "today."
            )
        else:
            other = universe.market.to_numpy() - universe.market.mean()
        yearly = np.sqrt(universe.periods_per_year / (len(deviations) - 1))
        return yearly * deviations, yearly * other
