"""Formulas made of per-asset figures and a covariance."""

import math
from collections.abc import Iterable
from functools import cached_property

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.criteria.formula import Curvature, Formula, Portfolio, product


class Linear(Formula):
    """A weighted average of one figure per asset."""

    curvature = "linear"

    def __init__(self, figures: Floats) -> None:
        super().__init__(len(figures))
        self.figures, self._row = figures, figures[None, :]

    def value(self, x: Floats) -> float:
        return float(self.figures.dot(x))

    def gradient(self, x: Floats) -> Floats:
        return self.figures

    def form(self, portfolio: Portfolio) -> cp.Expression:
        return portfolio.times(self._row)[0]

    @cached_property
    def alone(self) -> Floats:
        return self.figures


class Sum(Formula):
    """Multiples of other formulas, added up."""

    def __init__(self, parts: Iterable[tuple[float, Formula]], scale: float | None = None) -> None:
        self._addends = tuple((a * b, each) for a, part in parts for b, each in part.addends if a)
        formulas = [formula for _, formula in self._addends]
        super().__init__(formulas[0].size)
        flipped: dict[Curvature, Curvature] = {"convex": "concave", "concave": "convex"}
        curvatures = {
            each.curvature if multiple > 0 else flipped.get(each.curvature, each.curvature)
            for multiple, each in self._addends
            if each.curvature != "linear"
        }
        self.curvature = "neither" if len(curvatures) > 1 else next(iter(curvatures), "linear")
        self.smooth = all(each.smooth for each in formulas)
        self.essential = np.logical_or.reduce([each.essential for each in formulas])
        if scale is not None:
            self.scale = scale

    @property
    def addends(self) -> tuple[tuple[float, Formula], ...]:
        return self._addends

    def value(self, x: Floats) -> float:
        total = 0.0
        for multiple, each in self._addends:
            total += multiple * each.value(x)
        return total

    def gradient(self, x: Floats) -> Floats:
        return np.asarray(sum(multiple * each.gradient(x) for multiple, each in self._addends))

    def form(self, portfolio: Portfolio) -> cp.Expression:
        return cp.sum([multiple * each.form(portfolio) for multiple, each in self._addends])

    @cached_property
    def alone(self) -> Floats:
        return np.asarray(sum(multiple * each.alone for multiple, each in self._addends))


class Factor:
    """A covariance held as `F'F + diag(own)^2`, which is seldom multiplied out."""

    def __init__(self, shared: Floats | None = None, own: Floats | None = None) -> None:
        self.shared, self.own = shared, own
        variances = 0.0 if own is None else own**2
        if shared is not None:
            variances = variances + np.einsum("ti,ti->i", shared, shared)
            if len(shared) > shared.shape[1] <= 256:
                self.shared = np.asfortranarray(np.linalg.qr(shared, mode="r"))
        self.variances = np.asarray(variances)

    def variance(self, x: Floats) -> float:
        total = 0.0 if self.own is None else (scaled := self.own * x).dot(scaled)
        if self.shared is not None:
            exposure = product(self.shared, x)
            total += exposure @ exposure
        return float(total)

    def times(self, x: Floats) -> Floats:
        """The covariance times the weights."""
        total = np.zeros_like(x) if self.own is None else self.own**2 * x
        return total if self.shared is None else total + product(self.shared, x) @ self.shared

    def exposure(self, portfolio: Portfolio) -> cp.Expression:
        """A vector whose length is the standard deviation."""
        parts = [] if self.shared is None else [portfolio.rotated(self.shared)]
        if self.own is not None:
            parts.append(portfolio.scaled(self.own))
        return cp.hstack(parts) if len(parts) > 1 else parts[0]

    @cached_property
    def deviation(self) -> "Deviation":
        return Deviation(self)

    def columns(self, assets: Indices) -> Floats:
        parts = [] if self.shared is None else [self.shared[:, assets]]
        return np.vstack(parts if self.own is None else [*parts, np.diag(self.own[assets])])


class Quadratic(Formula):
    """The variance under a factored covariance."""

    curvature = "convex"

    def __init__(self, factor: Factor) -> None:
        super().__init__(len(factor.variances))
        self.factor = factor

    def value(self, x: Floats) -> float:
        return self.factor.variance(x)

    def gradient(self, x: Floats) -> Floats:
        return 2 * self.factor.times(x)

    def form(self, portfolio: Portfolio) -> cp.Expression:
        # The cone compares the square with 1, so the square must be of that order.
        exposure = self.factor.exposure(portfolio) / np.sqrt(self.scale)
        return self.scale * cp.sum_squares(exposure)

    @cached_property
    def alone(self) -> Floats:
        return self.factor.variances


class Deviation(Formula):
    """The standard deviation under a factored covariance."""

    curvature = "convex"

    def __init__(self, factor: Factor) -> None:
        super().__init__(len(factor.variances))
        self.factor, self.usual = factor, float(np.sqrt(factor.variances.mean()))

    def value(self, x: Floats) -> float:
        return math.sqrt(self.factor.variance(x))

    def gradient(self, x: Floats) -> Floats:
        covariances = self.factor.times(x)
        variance = covariances @ x
        return np.asarray(covariances / np.sqrt(variance) if variance > 1e-300 else 0 * x)

    def form(self, portfolio: Portfolio) -> cp.Expression:
        return self.usual * cp.norm(self.factor.exposure(portfolio) / self.usual)

    @cached_property
    def alone(self) -> Floats:
        return np.asarray(np.sqrt(self.factor.variances))


def quantile(mean: Floats, multiple: float, factor: Factor) -> Formula:
    """`mean'x + multiple * standard deviation`: a quantile of a normal variable."""
    if multiple == 0 or not factor.variances.any():
        return Linear(mean)
    return Sum([(float(mean.any()), Linear(mean)), (multiple, factor.deviation)])
