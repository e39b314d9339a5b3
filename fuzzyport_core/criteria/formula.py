"""A criterion applied to one universe: a function of the weights that the engines can work on."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Literal, Protocol

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats, Indices, Mask
from fuzzyport_core.notes import Note

Curvature = Literal["linear", "convex", "concave", "neither"]


class Portfolio(Protocol):
    """The weights as CVXPY sees them. The solver may be working on only some of the assets.

    Reach data through `times`, `rotated` and `scaled`: they record what is needed to tell whether
    an asset that was left out would help. A form that reads `weights` directly must not improve
    with an asset that it leaves out of `Formula.essential`.
    """

    assets: Indices
    weights: cp.Expression
    #: In an integer program, 1 for each asset that is held.
    held: cp.Expression | None
    #: In an integer program, the portfolios tried so far.
    visited: list[Floats]

    def times(self, matrix: Floats) -> cp.Expression:
        """`matrix @ weights`."""

    def rotated(self, factor: Floats) -> cp.Expression:
        """A short vector with the same length as `factor @ weights`."""

    def scaled(self, figures: Floats) -> cp.Expression:
        """A short vector with the same length as `figures * weights`."""


#: Figures this small are zeros with a rounding error.
NEGLIGIBLE = 1e-50


class Formula(ABC):
    curvature: Curvature = "neither"
    #: Differentiable, but for isolated points.
    smooth: bool = True
    #: Whether the automatic choice of engine should try SciPy first.
    suits_scipy: bool = False
    #: No portfolio's value is lower, so a search that gets there is proven.
    lowest: float = -math.inf
    #: What the investor should know about the figures behind it.
    facts: tuple[Note, ...] = ()

    def __init__(self, size: int) -> None:
        self.size = size

    @abstractmethod
    def value(self, x: Floats) -> float: ...

    @abstractmethod
    def gradient(self, x: Floats) -> Floats:
        """The gradient, or a subgradient at a kink."""

    def form(self, portfolio: Portfolio) -> cp.Expression:
        """The same function in CVXPY. Only a convex or concave formula needs one."""
        raise NotImplementedError

    @property
    def addends(self) -> tuple[tuple[float, "Formula"], ...]:
        """As a sum of multiples of formulas. Sums with one in common share its cones."""
        return ((1.0, self),)

    @cached_property
    def essential(self) -> Mask:
        """The assets that must stay in the working set for `form` to be right."""
        return np.zeros(self.size, dtype=bool)

    @cached_property
    def alone(self) -> Floats:
        """The value of holding each asset by itself."""
        return np.array([self.value(np.eye(1, self.size, i)[0]) for i in range(self.size)])

    @cached_property
    def scale(self) -> float:
        """A typical spread of values, by which the formula is divided before a solver sees it."""
        values = np.append(self.alone, self.value(np.full(self.size, 1 / self.size)))
        size, spread = float(np.abs(values).max()), float(np.ptp(values))
        if spread <= 1e-12 * size or size <= NEGLIGIBLE:
            return size if size > NEGLIGIBLE else 1.0
        # One wild asset must not shrink everything else below the solvers' tolerances.
        usual = float(
            np.ptp(np.quantile(values, [0.0, 0.75] if self.curvature == "convex" else [0.1, 0.9]))
        )
        return max(usual, 1e-3 * spread) if usual > 1e-9 * spread else spread

    @cached_property
    def reach(self) -> float:
        """No portfolio's value comes near this size."""
        return 1e6 * max(float(np.abs(self.alone).max()), self.scale)


class Quasiconvex(Formula):
    """Neither convex nor concave, but its level sets may be convex, which allows a proof."""

    @abstractmethod
    def level_set(self, level: float, x: Floats) -> tuple[Formula, float, float]:
        """A formula, slope and offset with the sign of `value - level`, and its size near x."""


def product(matrix: Floats, x: Floats) -> Floats:
    """`matrix @ x`, skipping the assets that are not held when those are most."""
    if len(x) > 64:
        held = (x != 0).nonzero()[0]
        if 4 * len(held) < len(x):
            return np.asarray(matrix[:, held] @ x[held])
    return matrix @ x
