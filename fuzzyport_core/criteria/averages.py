"""Criteria that are weighted averages of a figure per asset."""

from typing import Any

from pydantic import Field

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria import notation
from fuzzyport_core.criteria.base import PERCENT_A_YEAR, Criterion, Question, Windowed
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.notation import Statement, Symbol
from fuzzyport_core.criteria.shapes import Linear
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.asset_table import column_label
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import measures


class Return(Windowed):
    name = "return"
    label = "Return"
    question = Question.GAIN
    everyday = True
    description = "The yearly return that the forecast expects. Over a window, the past's average."
    unit = PERCENT_A_YEAR
    sense = "max"
    of_returns_alone = True

    def build(self, universe: Universe) -> Formula:
        if not (self.window or self.months):
            return Linear(estimates.expected_returns(universe))
        returns = estimates.history(universe, self.title, fewest=self.window or 1)
        recent, notes = self.recent(returns, universe)
        formula = Linear(universe.periods_per_year * recent.mean(axis=0))
        formula.facts = notes
        return formula

    def with_idle_cash(self, universe: Universe, x: Floats) -> float:
        idle = 0.0 if self.window or self.months else estimates.idle_gain(universe, x)
        return super().with_idle_cash(universe, x) + idle

    def statement(self, universe: Universe) -> Statement:
        if not (self.window or self.months):
            return Statement(r"\sum_i r_i x_i", notation.expected_returns(universe))
        mean = self.average(universe, r"\sum_i R_{ti} x_i")
        return Statement(
            rf"P \cdot {mean}", [*notation.history(universe), notation.per_year(universe)]
        )

    def phrase(self, figure: str, expected: bool) -> str:
        if self.window or self.months:
            return super().phrase(figure, expected)
        return f"expected return {figure}" if expected else f"return {figure} in the past"

    def caption(self, row: str, expected: bool, currency: str | None = None) -> str:
        ahead = expected and not (self.window or self.months)
        return f"{self.unit.caption(row)}, {'expected' if ahead else 'in the past'}"

    def delivered(self, fitted: Universe, later: Universe, x: Floats) -> float:
        """One row is enough, which is all that a year of yearly returns has."""
        earned = estimates.history(later, self.label, fewest=1) @ x
        return float(later.periods_per_year * earned.mean())

    def fixed_columns(self) -> tuple[str, ...]:
        return () if self.window or self.months else ("expected_return",)


class DividendYield(Criterion):
    name = "dividend_yield"
    label = "Dividend yield"
    question = Question.GAIN
    everyday = True
    description = "A year's dividends as a share of the price."
    unit = PERCENT_A_YEAR
    sense = "max"

    def build(self, universe: Universe) -> Formula:
        formula = Linear(estimates.dividend_yields(universe))
        formula.facts = estimates.dividend_notes(universe, "dividend_yield")
        if formula.figures.max() > 0.5:
            formula.facts += (
                measures.huge_yield(
                    universe.names[int(formula.figures.argmax())], formula.figures.max()
                ),
            )
        return formula

    def statement(self, universe: Universe) -> Statement:
        source = notation.origin(
            universe, self.name, "twelve months' dividends over the last price"
        )
        column = (self.label, estimates.dividend_yields(universe))
        return Statement(r"\sum_i g_i x_i", [Symbol("g_i", f"the asset's yield: {source}", column)])

    def fixed_columns(self) -> tuple[str, ...]:
        return ("dividend_yield",)

    def delivered(self, fitted: Universe, later: Universe, x: Floats) -> float:
        return float(estimates.yields_paid(later) @ x)


class Beta(Criterion):
    name = "beta"
    label = "Beta"
    question = Question.SWINGS
    description = "How strongly the portfolio follows the market: at 1 it moves as far."
    sense = "min"

    def build(self, universe: Universe) -> Formula:
        return Linear(estimates.betas(universe))

    def statement(self, universe: Universe) -> Statement:
        source = notation.origin(universe, self.name, "the slope of its returns on the market's")
        beta = Symbol(
            r"\beta_i", f"the asset's beta: {source}", ("Beta", estimates.betas(universe))
        )
        return Statement(r"\sum_i \beta_i x_i", [beta])

    def fixed_columns(self) -> tuple[str, ...]:
        return ("beta",)


class Column(Criterion):
    name = "column"
    label = "A column of the asset table"
    description = "The weighted average of a figure of yours, such as an ESG score or a fee."
    sense = None

    column: str = Field(title="Column", json_schema_extra={"column": True})

    @classmethod
    def first_options(cls, universe: Universe) -> dict[str, Any]:
        columns = universe.assets.select_dtypes("number").columns
        if columns.empty:
            raise InputError("The asset table has no numbers. Add a column on the Data page.")
        return {"column": columns[0]}

    @property
    def title(self) -> str:
        return column_label(self.column)

    def build(self, universe: Universe) -> Formula:
        return Linear(estimates.column(universe, self.column))

    def statement(self, universe: Universe) -> Statement:
        column = (f"Column {self.column}", estimates.column(universe, self.column))
        meaning = f"the asset's figure in the column {self.column}"
        return Statement(r"\sum_i c_i x_i", [Symbol("c_i", meaning, column)])

    def fixed_columns(self) -> tuple[str, ...]:
        return (self.column,)
