"""The one kind of optimisation that every method, level and check comes down to.

    maximise    sum over terms of  weight * min(cap, each of the term's rows)
    subject to  every floor's row >= 0,  lower <= x <= upper,  sum x = 1

A row is a formula scaled so that 1 is a large change, which makes the tolerances below meaningful.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from fuzzyport_core._types import Floats, Indices, Mask
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.hinges import Hinges
from fuzzyport_core.criteria.shapes import Linear

#: A floor may be missed by this much.
FEAS_TOL = 1e-7
#: A gap this small ends the search for a better portfolio.
GAP_TOL = 1e-6
#: A multiplier or a reduced cost beyond this is no solver noise.
DUAL_TOL = 1e-5
#: The price of missing a floor, where a point that misses one must be ranked.
PENALTY = 1e3


@dataclass(frozen=True)
class Row:
    """`slope * formula(x) + offset`, of which more is better."""

    formula: Formula
    slope: float
    offset: float = 0.0

    @classmethod
    def beyond(cls, formula: Formula, sign: int, level: float) -> Self:
        """How far the formula is above `level`, or below it for a negative sign."""
        # A level out of all reach decides the same wherever it lies, and there it would overflow.
        slope, level = sign / formula.scale, min(max(level, -formula.reach), formula.reach)
        return cls(formula, slope, -slope * level)

    def at(self, x: Floats) -> float:
        return self.slope * self.formula.value(x) + self.offset

    def times(self, factor: float) -> Self:
        return replace(self, slope=self.slope * factor, offset=self.offset * factor)

    def plus(self, amount: float) -> Self:
        return replace(self, offset=self.offset + amount)

    @property
    def convex(self) -> bool:
        """Whether maximising it is a convex problem."""
        return self.formula.curvature in ("linear", "concave" if self.slope > 0 else "convex")

    def tangent(self, x: Floats) -> "Row":
        gradient = self.formula.gradient(x)
        return Row(Linear(gradient), self.slope, self.at(x) - self.slope * float(gradient @ x))


@dataclass(frozen=True)
class Term:
    rows: tuple[Row, ...]
    weight: float = 1.0
    cap: float = math.inf

    def at(self, x: Floats) -> float:
        return min(self.cap, *(row.at(x) for row in self.rows))


@dataclass(frozen=True, eq=False)
class Program:
    terms: tuple[Term, ...]
    floors: tuple[Row, ...]
    lower: Floats
    upper: Floats
    #: Equalities `matrix @ x == values` that keep a second phase among the first one's optima.
    equalities: tuple[Floats, Floats] | None = None

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        return (*(row for term in self.terms for row in term.rows), *self.floors)

    @cached_property
    def formulas(self) -> tuple[Formula, ...]:
        return tuple(dict.fromkeys(row.formula for row in self.rows))

    @cached_property
    def addends(self) -> tuple[Formula, ...]:
        return tuple(dict.fromkeys(each for f in self.formulas for _, each in f.addends))

    @cached_property
    def hinged(self) -> Mask:
        """The assets that it costs something to sell."""
        mask = np.zeros(len(self.lower), dtype=bool)
        for each in self.addends:
            if isinstance(each, Hinges):
                mask[each.assets] = True
        return mask

    @cached_property
    def membership(self) -> Floats:
        """Rows by terms: 1 where the row belongs to the term."""
        owners = [j for j, term in enumerate(self.terms) for _ in term.rows]
        matrix = np.zeros((len(self.rows), len(self.terms)))
        matrix[np.arange(len(owners)), owners] = 1
        return matrix

    @cached_property
    def weights(self) -> Floats:
        return np.array([term.weight for term in self.terms])

    @cached_property
    def caps(self) -> Floats:
        return np.array([term.cap for term in self.terms], dtype=float)

    @property
    def balances(self) -> tuple[Floats, Floats]:
        """The budget and then the `equalities`, as `matrix @ x == values`."""
        matrix, values = self.equalities or (np.zeros((0, len(self.lower))), np.zeros(0))
        return np.vstack([np.ones(len(self.lower)), matrix]), np.append(1.0, values)

    @cached_property
    def _layout(self) -> tuple[Indices, Floats, Floats]:
        return (
            np.array([self.formulas.index(row.formula) for row in self.rows], dtype=np.intp),
            np.array([row.slope for row in self.rows]),
            np.array([row.offset for row in self.rows]),
        )

    @property
    def convex(self) -> bool:
        return all(row.convex for row in self.rows)

    @property
    def smooth(self) -> bool:
        return all(formula.smooth for formula in self.formulas)

    @property
    def has_room(self) -> bool:
        """Whether the weight bounds alone allow a portfolio."""
        ordered = (self.lower <= self.upper + 1e-12).all()
        return bool(ordered and self.lower.sum() <= 1 + 1e-10 and self.upper.sum() >= 1 - 1e-10)

    @property
    def only_portfolio(self) -> Floats | None:
        """The one portfolio that the weight bounds allow, if they leave no choice."""
        return next((x for x in (self.lower, self.upper) if abs(x.sum() - 1) <= 1e-10), None)

    @cached_property
    def essential(self) -> Mask:
        """The assets that no solve may leave out."""
        masks = [self.lower > 0, *(formula.essential for formula in self.formulas)]
        return np.asarray(np.logical_or.reduce(masks) & (self.upper > 0))

    def levels(self, x: Floats) -> Floats:
        """The value of every row."""
        which, slopes, offsets = self._layout
        values: Floats = np.array([formula.value(x) for formula in self.formulas])
        return values[which] * slopes + offsets

    def jacobian(self, x: Floats) -> Floats:
        which, slopes, _ = self._layout
        return np.array([formula.gradient(x) for formula in self.formulas])[which] * slopes[:, None]

    def term_values(self, levels: Floats) -> Floats:
        lowest = np.where(self.membership > 0, levels[:, None], np.inf).min(axis=0)
        return np.asarray(np.minimum(lowest, self.caps))

    def objective(self, x: Floats) -> float:
        return float(self.weights @ self.term_values(self.levels(x)))

    def violation(self, x: Floats) -> float:
        missed = [-row.at(x) for row in self.floors]
        if self.equalities is not None:
            missed.append(float(np.abs(self.equalities[0] @ x - self.equalities[1]).max()))
        return max([0.0, *missed])

    def allows(self, x: Floats) -> bool:
        inside = (self.lower - 1e-12 <= x).all() and (x <= self.upper + 1e-12).all()
        return bool(inside and self.violation(x) <= 3 * FEAS_TOL)

    def merit(self, x: Floats) -> float:
        return self.objective(x) - PENALTY * max(self.violation(x) - FEAS_TOL, 0)

    def aiming(self, terms: Iterable[Term], floors: Iterable[Row] = ()) -> Self:
        """The same region with another objective, and perhaps more floors."""
        return replace(self, terms=tuple(terms), floors=(*self.floors, *floors))

    def fixing(self, assets: Mask, weights: Floats) -> Self:
        lower, upper = (np.where(assets, weights, end) for end in (self.lower, self.upper))
        return replace(self, lower=lower, upper=upper)

    def elastic(self) -> Self:
        """Come as close as possible to meeting the floors. Always solvable."""
        return replace(self, terms=(Term(self.floors, cap=1e-4),), floors=())

    def penalised(self) -> Self:
        """The floors as a steep penalty. Always solvable."""
        if not self.floors:
            return self
        return replace(self, terms=(*self.terms, Term(self.floors, PENALTY, 0.0)), floors=())

    def loosened(self, slack: float) -> Self:
        return replace(self, floors=tuple(row.plus(slack) for row in self.floors))

    def rewritten(self, change: Callable[[Row], Row]) -> Self:
        terms = tuple(replace(term, rows=tuple(map(change, term.rows))) for term in self.terms)
        return replace(self, terms=terms, floors=tuple(map(change, self.floors)))

    def convexified(self, x: Floats) -> Self:
        """With each row that is not convex replaced by its tangent at `x`."""
        return self.rewritten(lambda row: row if row.convex else row.tangent(x))


@dataclass(frozen=True, eq=False)
class Outcome:
    """A feasible portfolio, and what is known about how good it is."""

    x: Floats
    objective: float
    engine: str
    #: No portfolio has a higher objective than this.
    bound: float = math.inf
    timed_out: bool = False
    #: Per row, the objective's gain from a unit more of it.
    multipliers: Floats | None = None
    #: Per asset, the objective's gain from a unit more of it at the others' expense.
    reduced: Floats | None = None
    #: The least and greatest weights among which ties are looked for, where that is known.
    within: tuple[Floats, Floats] | None = None

    @property
    def gap(self) -> float:
        return max(self.bound - self.objective, 0.0)
