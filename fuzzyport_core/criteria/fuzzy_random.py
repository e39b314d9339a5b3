"""Aryanezhad, Malekly and Karimi-Nasab's goals on triangles whose peaks are random."""

from typing import ClassVar, Literal

import numpy as np
from pydantic import Field
from scipy.special import ndtri

from fuzzyport_core._record import Flag, Number
from fuzzyport_core._types import Floats
from fuzzyport_core.criteria import notation
from fuzzyport_core.criteria.averages import DividendYield, Return
from fuzzyport_core.criteria.base import PERCENT_A_YEAR, Criterion, Question, probability_option
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.notation import Statement, Symbol, constant
from fuzzyport_core.criteria.shapes import Factor, quantile
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.asset_table import TRIANGLE_PARTS
from fuzzyport_core.market.universe import Universe


class FuzzyRandom(Criterion):
    """The level whose possibility (or necessity) is at least delta, with probability rho."""

    subject: ClassVar[str]
    unit = PERCENT_A_YEAR
    sense = "max"
    suits_scipy = True

    delta: Number = Field(
        0.8,
        ge=0,
        le=1,
        title="Possibility δ",
        description="How plausible the level must be. Higher is more cautious.",
        json_schema_extra={"percent": True},
    )
    rho: Number = probability_option(
        0.9, "Confidence ρ", "The probability with which that must hold. Higher is more cautious."
    )
    measure: Literal["possibility", "necessity"] = Field(
        "possibility",
        title="Reading",
        description="Possibility reads each triangle's hopeful side, and necessity the other.",
        json_schema_extra={"advanced": True},
    )
    correlated: Flag = Field(
        False,
        title="Correlated peaks",
        description="Let the peaks move together as the assets' returns did.",
        json_schema_extra={"advanced": True},
    )

    @property
    def title(self) -> str:
        return self.label if self.measure == "possibility" else f"Necessary {self.subject}"

    def phrase(self, figure: str, expected: bool) -> str:
        hopeful = self.measure == "possibility" and self.delta < 1
        phrase = super().phrase(figure, expected)
        return f"{phrase} (not the likely one)" if hopeful else phrase

    def build(self, universe: Universe) -> Formula:
        triangles = estimates.triangles(universe, self.subject)
        if self.measure == "possibility":
            peak_share, end = self.delta, triangles.high
        else:
            peak_share, end = 1 - self.delta, triangles.low
        peaks = universe.memo.get(
            ("peaks", self.subject, self.correlated), lambda: self._peaks(universe)
        )
        formula = quantile(
            peak_share * triangles.mean + (1 - peak_share) * end,
            -peak_share * float(ndtri(self.rho)),
            peaks,
        )
        if self.subject == "dividend":
            formula.facts = universe.memo.get(
                "dividend notes", lambda: estimates.dividend_notes(universe, "dividend_mean")
            )
        return formula

    def statement(self, universe: Universe) -> Statement:
        low, mean, variance, high = notation.triangles(universe, self.subject)
        spread, symbols = rf"\sum_i {variance.latex} x_i^2", [mean, variance]
        if self.correlated:
            both = f"{variance.latex} {variance.latex.replace('_i', '_j')}"
            spread = rf"\sum_i \sum_j C_{{ij}} \sqrt{{{both}}}\,x_i x_j"
            symbols.append(Symbol("C_{ij}", "the correlation of the two assets' past returns"))
        peak = rf"\left(\sum_i {mean.latex} x_i - z \sqrt{{{spread}}}\right)"
        symbols += [
            constant(r"\delta", self.delta, f"the degree of {self.measure}"),
            notation.normal_quantile(self.rho, "the confidence ρ"),
        ]
        end, shares = high, (r"(1 - \delta)", r"\delta")
        if self.measure == "necessity":
            end, shares = low, shares[::-1]
        return Statement(
            rf"{shares[0]} \sum_i {end.latex} x_i + {shares[1]} {peak}", [end, *symbols]
        )

    def _peaks(self, universe: Universe) -> Factor:
        spreads = np.sqrt(estimates.triangles(universe, self.subject).variance)
        if not self.correlated:
            return Factor(own=spreads)
        deviations = estimates.deviations(universe, "Correlating the peaks")
        lengths = np.linalg.norm(deviations, axis=0)
        # A constant asset has no correlations, so its peak stays independent.
        moving = lengths > 0
        shared = deviations * spreads / np.where(moving, lengths, 1)
        return Factor(shared, None if moving.all() else spreads * ~moving)

    def delivered(self, fitted: Universe, later: Universe, x: Floats) -> float:
        actual = Return() if self.subject == "return" else DividendYield()
        return actual.delivered(fitted, later, x)

    def fixed_columns(self) -> tuple[str, ...]:
        return tuple(f"{self.subject}_{part}" for part in TRIANGLE_PARTS)


class PossibleReturn(FuzzyRandom):
    name = "possible_return"
    label = "Possible return"
    question = Question.GAIN
    description = "A yearly return that is possible, not likely: to degree δ, with confidence ρ."
    subject = "return"


class PossibleDividend(FuzzyRandom):
    name = "possible_dividend"
    label = "Possible dividend"
    question = Question.GAIN
    description = "The dividend yield that is still plausible, to degree δ, with confidence ρ."
    subject = "dividend"
