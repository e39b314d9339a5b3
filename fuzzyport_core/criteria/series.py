"""Formulas made of the portfolio's history."""

from collections.abc import Callable, Hashable
from functools import cached_property

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.criteria.formula import Curvature, Formula, Portfolio, Shape, product
from fuzzyport_core.criteria.shapes import Linear, Sum

#: From this many entries, it pays to skip the periods that do not count.
LARGE = 100_000


class OfSeries(Formula):
    """A function of the portfolio's series `matrix @ x`, with one entry per period.

    With a `name`, which must tell its form from all others, the form must scale with the series.
    """

    def __init__(
        self,
        matrix: Floats,
        curvature: Curvature,
        value: Callable[[Floats], float],
        slopes: Callable[[Floats], Floats],
        form: Callable[[cp.Expression], cp.Expression] | None = None,
        smooth: bool = False,
        name: Hashable = None,
    ) -> None:
        super().__init__(matrix.shape[1])
        self.matrix, self.curvature, self.smooth = matrix, curvature, smooth
        self.of_series, self.slopes_of, self._form = value, slopes, form
        self._name = name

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
        return super().form(portfolio) if self.shape else self.form_of(portfolio.times(self.matrix))

    @cached_property
    def shape(self) -> Shape | None:
        if self._name is None:
            return None
        return Shape(self._name, self.form_of, self.matrix, self.usual_move, self.usual_move)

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


class Shortfall(OfSeries):
    """`sum_j rates_j * sum_t max(marks_j - series_t, 0)`, with rates of one sign."""

    def __init__(self, matrix: Floats, marks: Floats, rates: Floats) -> None:
        self.marks, self.rates, self.kinks = marks, rates, len(marks) * len(matrix)

        def form(series: cp.Expression) -> cp.Expression:
            usual = self.usual_move
            return cp.sum(
                [
                    rate * usual * cp.sum(cp.pos((mark - series) / usual))
                    for mark, rate in zip(marks, rates, strict=True)
                ]
            )

        super().__init__(
            matrix,
            "convex" if rates[0] > 0 else "concave",
            value=lambda series: float(rates @ np.maximum(marks[:, None] - series, 0).sum(axis=1)),
            slopes=lambda series: -rates @ (series < marks[:, None]),
            form=form,
        )

    @cached_property
    def shape(self) -> Shape | None:
        if self.marks.any():
            return None
        size = float(self.rates.sum()) * self.usual_move
        return Shape("shortfall", lambda y: cp.sum(cp.neg(y)), self.matrix, self.usual_move, size)

    def pinned(self, x: Floats, assets: Indices) -> Floats:
        distances = np.abs(self.marks[:, None] - product(self.matrix, x)).min(axis=0)
        return np.asarray(self.matrix[np.ix_(distances < self.on_kink, assets)])

    def near(self, x: Floats, kinks: int) -> Formula:
        short = self.marks[:, None] - product(self.matrix, x)
        kept = np.argpartition(np.abs(short / self.row_spreads), kinks, axis=None)[:kinks]
        mark, period = np.unravel_index(kept, short.shape)
        # The far kinks stay on the side that they are on, which makes them linear.
        rates = (short > 0) * self.rates[:, None]
        rates[mark, period] = 0
        far = rates.sum(axis=1) @ self.marks - rates.sum(axis=0) @ self.matrix
        rows = (self.matrix[period] - self.marks[mark, None]) * (
            self.rates[mark, None] / self.rates[0]
        )
        return stand_in(self, Shortfall(np.asfortranarray(rows), np.zeros(1), self.rates[:1]), far)


def stand_in(whole: Formula, kinked: Formula, figures: Floats, share: float = 1.0) -> Formula:
    """`share * kinked + figures'x`, in the place of a formula with many more kinks."""
    kinked.scale = whole.scale / share
    return Sum([(share, kinked), (1.0, Linear(figures))], whole.scale)
