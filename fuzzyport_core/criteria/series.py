"""Formulas made of the portfolio's history."""

from collections.abc import Callable
from functools import cached_property

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.formula import Curvature, Formula, Portfolio, product

#: From this many entries, it pays to skip the periods that do not count.
LARGE = 100_000


class OfSeries(Formula):
    """A function of the portfolio's series `matrix @ x`, with one entry per period."""

    def __init__(
        self,
        matrix: Floats,
        curvature: Curvature,
        value: Callable[[Floats], float],
        slopes: Callable[[Floats], Floats],
        form: Callable[[cp.Expression], cp.Expression] | None = None,
        smooth: bool = False,
    ) -> None:
        super().__init__(matrix.shape[1])
        self.matrix, self.curvature, self.smooth = matrix, curvature, smooth
        self.of_series, self.slopes_of, self._form = value, slopes, form

    def value(self, x: Floats) -> float:
        return float(self.of_series(product(self.matrix, x)))

    def gradient(self, x: Floats) -> Floats:
        slopes = self.slopes_of(product(self.matrix, x))
        if self.matrix.size > LARGE:
            # Only the worst periods have a slope in a tail loss or a drawdown.
            periods = (slopes != 0).nonzero()[0]
            if 8 * len(periods) < len(slopes):
                return np.asarray(slopes[periods] @ self.by_period[periods])
        return slopes @ self.matrix

    @cached_property
    def by_period(self) -> Floats:
        return np.ascontiguousarray(self.matrix)

    def form(self, portfolio: Portfolio) -> cp.Expression:
        return self.form_of(portfolio.times(self.matrix))

    def form_of(self, series: cp.Expression) -> cp.Expression:
        if self._form is None:
            raise NotImplementedError
        return self._form(series)

    @cached_property
    def alone(self) -> Floats:
        return np.array([self.of_series(series) for series in self.matrix.T])

    @property
    def on_kink(self) -> float:
        """Nearer to a kink than this is on it, but for the solver's tolerance."""
        return 1e-7 * self.usual_move

    @cached_property
    def row_spreads(self) -> Floats:
        """How far a change of weights can move each period's figure."""
        return np.asarray(self.matrix.std(axis=1) + 1e-9 * self.usual_move)

    @cached_property
    def usual_move(self) -> float:
        """A typical entry, for forms to bring the series to the order of 1."""
        return (
            float(np.sqrt(np.einsum("ti,ti", self.matrix, self.matrix) / self.matrix.size)) or 1.0
        )


class Homogeneous(OfSeries):
    """It scales with the series, so a solver can see that at the order of 1."""

    def form(self, portfolio: Portfolio) -> cp.Expression:
        return self.usual_move * self.form_of(portfolio.times(self.matrix) / self.usual_move)


class Shortfall(OfSeries):
    """`sum_j rates_j * sum_t max(marks_j - series_t, 0)`, with rates of one sign."""

    def __init__(self, matrix: Floats, marks: Floats, rates: Floats) -> None:
        self.marks, self.rates = marks, rates

        def form(series: cp.Expression) -> cp.Expression:
            usual, pairs = self.usual_move, zip(marks, rates, strict=True)
            return usual * cp.sum([r * cp.sum(cp.pos((m - series) / usual)) for m, r in pairs])

        super().__init__(
            matrix,
            "convex" if rates[0] > 0 else "concave",
            value=lambda series: float(rates @ np.maximum(marks[:, None] - series, 0).sum(axis=1)),
            slopes=lambda series: -rates @ (series < marks[:, None]),
            form=form,
        )
