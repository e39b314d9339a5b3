"""A program in CVXPY's terms: the weights as formulas see them, and the rows as matrices."""

from collections.abc import Callable
from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.solving.formulation.program import Program


@dataclass(frozen=True)
class WorkingSet:
    """The assets that a solve may move. The others are not held, unless they are fixed."""

    assets: Indices
    #: Every asset's fixed weight, with zero for those that may move.
    fixed: Floats | None = None


@dataclass(frozen=True)
class Link:
    """The matrix through which a formula reads the working set's weights."""

    matrix: Floats
    #: From the dual values of its rows, what a unit of any asset is worth.
    price: Callable[[Floats], Floats]
    #: What the fixed weights add to the product.
    offset: Floats

    @classmethod
    def of(cls, whole: Floats, working: WorkingSet, rotates: bool = False) -> "Link":
        """Where only the length of the product counts, it `rotates` into fewer rows."""
        count, columns, basis = len(working.assets), whole[:, working.assets], None
        if working.fixed is not None:
            columns = np.column_stack([columns, whole @ working.fixed])
        if rotates and len(columns) > columns.shape[1]:
            basis, columns = np.linalg.qr(columns)
        return cls(
            columns[:, :count],
            lambda dual: (dual if basis is None else basis @ dual) @ whole,
            columns[:, count:].sum(axis=1),
        )

    def above(self, other: "Link") -> "Link":
        split = len(self.matrix)
        return Link(
            np.vstack([self.matrix, other.matrix]),
            lambda dual: self.price(dual[:split]) + other.price(dual[split:]),
            np.append(self.offset, other.offset),
        )

    def over(self, usual: float) -> "Link":
        return Link(self.matrix / usual, lambda dual: self.price(dual) / usual, self.offset / usual)


class ConicPortfolio:
    """The working set's weights, and a variable for each product with the data."""

    def __init__(self, working: WorkingSet) -> None:
        self.working, self.assets = working, working.assets
        self.weights: cp.Expression = cp.Variable(len(self.assets))
        self.held: cp.Expression | None = None
        self.visited: list[Floats] = []
        self.images: list[tuple[cp.Variable, Link]] = []
        self._products: dict[int, cp.Expression] = {}

    @property
    def links(self) -> list[cp.Constraint]:
        return [image == link.matrix @ self.weights + link.offset for image, link in self.images]

    def times(self, matrix: Floats) -> cp.Expression:
        # Several criteria read the same deviations, and one dense copy is enough.
        if id(matrix) not in self._products:
            self._products[id(matrix)] = self._image(Link.of(matrix, self.working))
        return self._products[id(matrix)]

    def rotated(self, factor: Floats) -> cp.Expression:
        return self._image(Link.of(factor, self.working, rotates=True))

    def scaled(self, figures: Floats) -> cp.Expression:
        if self.working.fixed is None:
            return cp.multiply(figures[self.assets], self.weights)
        return self.rotated(np.diag(figures))

    def _image(self, link: Link) -> cp.Expression:
        usual = float(np.sqrt(np.mean(link.matrix**2))) or 1.0
        image = cp.Variable(len(link.matrix))
        self.images.append((image, link.over(usual)))
        return usual * image


def curved(program: Program) -> tuple[Formula, ...]:
    return tuple(each for each in program.addends if each.curvature != "linear")


def unit(formula: Formula) -> float:
    """Dividing by this makes the formula concave and of the order of 1."""
    return formula.scale if formula.curvature == "concave" else -formula.scale


@dataclass(frozen=True)
class Inequalities:
    """A program's rows and caps as `on_weights @ x + on_others @ others + constants >= 0`.

    The others are the curved formulas, each over its `unit`, and then the terms.
    """

    on_weights: Floats
    on_others: Floats
    constants: Floats

    @classmethod
    def of(cls, program: Program) -> "Inequalities":
        formulas = curved(program)
        capped = np.flatnonzero(np.isfinite(program.caps))
        count = len(program.rows) + len(capped)
        on_weights = np.zeros((count, len(program.lower)))
        on_formulas = np.zeros((count, len(formulas)))
        constants = np.append([row.offset for row in program.rows], program.caps[capped])
        for i, row in enumerate(program.rows):
            for share, addend in row.formula.addends:
                slope = row.slope * share
                if addend.curvature == "linear":
                    # Weights sum to 1, so the average can move to the constant and cost no digits.
                    average = addend.alone.sum() / addend.size
                    on_weights[i] += slope * (addend.alone - average)
                    constants[i] += slope * average
                else:
                    on_formulas[i, formulas.index(addend)] += slope * unit(addend)
        on_terms = np.vstack([program.membership, np.eye(len(program.terms))[capped]])
        return cls(on_weights, np.hstack([on_formulas, -on_terms]), constants)

    def over(self, assets: Indices) -> Floats:
        return np.hstack([self.on_weights[:, assets], self.on_others])
