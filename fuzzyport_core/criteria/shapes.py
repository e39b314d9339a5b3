"""Formulas made of per-asset figures and a covariance."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.criteria.formula import Curvature, Formula, Portfolio, Shape, product


class Linear(Formula):
    """A weighted average of one figure per asset."""

    curvature = "linear"

    def __init__(self, figures: Floats) -> None:
        super().__init__(len(figures))
        self.figures, self._row = figures, figures[None, :]

    def value(self, x: Floats) -> float:
        return float(self.figures @ x)

    def gradient(self, x: Floats) -> Floats:
        return self.figures

    def form(self, portfolio: Portfolio) -> cp.Expression:
        return portfolio.times(self._row)[0]

    @property
    def split(self) -> tuple[Floats, float, None]:
        return self.figures, 0.0, None

    @cached_property
    def alone(self) -> Floats:
        return self.figures


class Blend(Formula):
    """`figures'x + multiple * curved(x)`, for a convex or concave formula."""

    def __init__(self, figures: Floats, multiple: float, curved: Formula) -> None:
        super().__init__(len(figures))
        self.linear, self.multiple, self.curved = Linear(figures), multiple, curved
        self.curvature = "convex" if (curved.curvature == "convex") == (multiple > 0) else "concave"
        self.smooth = curved.smooth

    def value(self, x: Floats) -> float:
        return self.multiple * self.curved.value(x) + self.linear.value(x)

    def gradient(self, x: Floats) -> Floats:
        return self.multiple * self.curved.gradient(x) + self.linear.figures

    def form(self, portfolio: Portfolio) -> cp.Expression:
        return self.multiple * self.curved.form(portfolio) + self.linear.form(portfolio)

    @property
    def split(self) -> tuple[Floats, float, Formula]:
        return self.linear.figures, self.multiple, self.curved

    @cached_property
    def alone(self) -> Floats:
        return self.multiple * self.curved.alone + self.linear.figures


class Sum(Formula):
    """Multiples of other formulas, added up."""

    def __init__(self, parts: Iterable[tuple[float, Formula]], scale: float = 1.0) -> None:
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
        self.smooth, self.scale = all(each.smooth for each in formulas), scale
        self.kinks = max(each.kinks for each in formulas)
        self.essential = np.logical_or.reduce([each.essential for each in formulas])

    @property
    def addends(self) -> tuple[tuple[float, Formula], ...]:
        return self._addends

    def value(self, x: Floats) -> float:
        return sum(multiple * each.value(x) for multiple, each in self._addends)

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
        total = 0.0 if self.own is None else (self.own * x) @ (self.own * x)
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

    def shape(self, name: str, form: Callable[..., Any], usual: float, size: float) -> Shape | None:
        if self.shared is None or self.own is not None:
            return None
        return Shape(name, form, self.shared, usual, size, rotates=True)

    @cached_property
    def deviation(self) -> "Quantile":
        return Quantile(np.zeros(len(self.variances)), 1.0, self)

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
    def shape(self) -> Shape | None:
        return self.factor.shape("square", cp.sum_squares, np.sqrt(self.scale), self.scale)

    def pinned(self, x: Floats, assets: Indices) -> Floats:
        return self.factor.columns(assets)

    @cached_property
    def alone(self) -> Floats:
        return self.factor.variances


class Quantile(Formula):
    """`mean'x + multiple * standard deviation`: a quantile of a normal variable."""

    def __init__(self, mean: Floats, multiple: float, factor: Factor) -> None:
        super().__init__(len(mean))
        self.mean, self.multiple, self.factor = mean, multiple, factor
        self.curvature = "convex" if multiple > 0 else "concave"

    def value(self, x: Floats) -> float:
        return float(self.mean @ x + self.multiple * np.sqrt(self.factor.variance(x)))

    def gradient(self, x: Floats) -> Floats:
        covariances = self.factor.times(x)
        variance = covariances @ x
        if variance <= 1e-300:
            return self.mean
        return self.mean + self.multiple * covariances / np.sqrt(variance)

    def form(self, portfolio: Portfolio) -> cp.Expression:
        usual = float(np.sqrt(self.factor.variances.mean()))
        spread = self.multiple * usual * cp.norm(self.factor.exposure(portfolio) / usual)
        return spread + Linear(self.mean).form(portfolio) if self.mean.any() else spread

    @cached_property
    def shape(self) -> Shape | None:
        usual = float(np.sqrt(self.factor.variances.mean()))
        plain = not self.mean.any()
        return self.factor.shape("length", cp.norm, usual, self.multiple * usual) if plain else None

    @property
    def split(self) -> tuple[Floats, float, Formula]:
        return self.mean, self.multiple, self.factor.deviation

    def pinned(self, x: Floats, assets: Indices) -> Floats:
        return self.factor.columns(assets)

    @cached_property
    def alone(self) -> Floats:
        return np.asarray(self.mean + self.multiple * np.sqrt(self.factor.variances))


def quantile(mean: Floats, multiple: float, factor: Factor) -> Formula:
    """A `Quantile`, or just its mean where there is no spread."""
    if multiple == 0 or not factor.variances.any():
        return Linear(mean)
    return Quantile(mean, multiple, factor)


class LessVariance(Formula):
    """`gain - ratio * variance`."""

    def __init__(self, gain: Formula, variance: Formula, ratio: float) -> None:
        super().__init__(gain.size)
        self.gain, self.variance, self.ratio = gain, variance, ratio
        self.curvature = "neither" if gain.curvature == "convex" else "concave"
        self.smooth = variance.smooth

    def value(self, x: Floats) -> float:
        return self.gain.value(x) - self.ratio * self.variance.value(x)

    def gradient(self, x: Floats) -> Floats:
        return self.gain.gradient(x) - self.ratio * self.variance.gradient(x)

    def form(self, portfolio: Portfolio) -> cp.Expression:
        return self.gain.form(portfolio) - self.ratio * self.variance.form(portfolio)

    @property
    def addends(self) -> tuple[tuple[float, Formula], ...]:
        return (1.0, self.gain), (-self.ratio, self.variance)

    def pinned(self, x: Floats, assets: Indices) -> Floats | None:
        return self.variance.pinned(x, assets) if self.ratio else None
