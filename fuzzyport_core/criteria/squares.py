"""Thousands of squared shortfalls as one plain sum of squares, which rotates into a few rows."""

from collections.abc import Callable
from functools import cached_property

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.formula import Formula, Shape, product
from fuzzyport_core.criteria.peaks import Falls


class Squares(Formula):
    """The length of `rows @ x` and `falls` together, or its square.

    It stands for the periods that fall short now. One that ceases to would still count here, so it
    is a fair stand-in only where `still_short` says that none has.
    """

    curvature = "convex"
    local = True

    def __init__(
        self,
        rows: Floats,
        falls: Falls | None,
        still_short: Callable[[Floats], bool],
        squared: bool,
    ) -> None:
        super().__init__(rows.shape[1])
        self.rows, self.falls, self.squared, self.still_short = rows, falls, squared, still_short
        self.smooth = falls is None

    def fair_at(self, x: Floats) -> bool:
        return self.still_short(x)

    def value(self, x: Floats) -> float:
        flat, fallen = self._parts(x)
        total = float(flat @ flat + fallen @ fallen)
        return total if self.squared else float(np.sqrt(total))

    def gradient(self, x: Floats) -> Floats:
        flat, fallen = self._parts(x)
        half = flat @ self.rows + (self.falls.gradient(x, fallen) if self.falls else 0)
        return 2 * half if self.squared else half / (self.value(x) or 1)

    def _parts(self, x: Floats) -> tuple[Floats, Floats]:
        return product(self.rows, x), np.maximum(self.falls.at(x), 0) if self.falls else x[:0]

    @cached_property
    def shape(self) -> Shape:
        if self.squared:
            usual = np.sqrt(self.scale)
            return Shape("square", cp.sum_squares, self.rows, usual, self.scale, True, self.falls)
        return Shape("length", cp.norm, self.rows, self.scale, self.scale, True, self.falls)
