"""Curved formulas as cones. CVXPY compiles each template once, whatever the data in it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import clarabel
import cvxpy as cp
import numpy as np

from fuzzyport_core._memo import Memo
from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.hinges import Hinges
from fuzzyport_core.solving.engines.conic.cvxpy_adapter import Compiled
from fuzzyport_core.solving.engines.conic.forms import ConicPortfolio, InView, Link, unit
from fuzzyport_core.solving.engines.conic.peaks import Falls
from fuzzyport_core.solving.engines.conic.templates import template_of

_TEMPLATES = Memo(256)


@dataclass(frozen=True)
class Entries:
    """A sparse matrix. SciPy's own would take longer to join than the solve does."""

    rows: Indices
    columns: Indices
    values: Floats

    @classmethod
    def of(cls, dense: Floats, top: int = 0) -> Self:
        rows, columns = dense.nonzero()
        return cls(rows + top, columns, dense[rows, columns])

    @classmethod
    def joined(cls, parts: Sequence["Entries"]) -> Self:
        nothing = np.zeros(0, dtype=np.intp)
        return cls(
            np.concatenate([nothing, *(part.rows for part in parts)]),
            np.concatenate([nothing, *(part.columns for part in parts)]),
            np.concatenate([np.zeros(0), *(part.values for part in parts)]),
        )


@dataclass(frozen=True)
class _Block:
    """`level <= form`, as `constants - entries @ unknowns` in the cones."""

    entries: Entries
    constants: Floats
    cones: list[Any]
    width: int
    #: The columns of the level, and of each variable that the form was given.
    level: int
    given: tuple[Indices, ...]

    @classmethod
    def of(cls, concave: cp.Expression, given: Sequence[cp.Expression]) -> Self:
        level = cp.Variable()
        # The objective is never used. It gives every variable its columns.
        anything = level + sum(cp.sum(variable) for variable in given)
        problem = cp.Problem(cp.Minimize(anything), [level <= concave])
        compiled = Compiled(problem, cp.CLARABEL)
        matrix = compiled.matrix
        return cls(
            Entries(matrix.row.astype(np.intp), matrix.col.astype(np.intp), matrix.data),
            compiled.constants,
            compiled.clarabel_cones,
            matrix.shape[1],
            int(compiled.columns_of(level)[0]),
            tuple(map(compiled.columns_of, given)),
        )

    @classmethod
    def of_hinges(cls, hinges: Hinges, view: InView) -> Self:
        """Each asset in view has a cost, which lies above its lines. The first row sums them."""
        count, scale = len(view.assets), hinges.scale
        place = np.full(hinges.size, -1)
        place[view.assets] = np.arange(count)
        seen = place[hinges.assets] >= 0
        weights = place[hinges.assets[seen]]
        taxed, own = np.unique(weights, return_inverse=True)
        costs = 1 + count + np.arange(len(taxed))
        outside = hinges.by_asset(np.zeros(hinges.size) if view.parked is None else view.parked)
        signs, lines = 1 + np.arange(len(taxed)), 1 + len(taxed) + np.arange(len(weights))
        parts = [
            Entries(
                np.zeros(1 + len(taxed), np.intp), np.append(0, costs), np.ones(1 + len(taxed))
            ),
            Entries(signs, costs, -np.ones(len(taxed))),
            Entries(lines, costs[own], -np.ones(len(lines))),
            Entries(lines, 1 + weights, -hinges.slopes[seen] / scale),
        ]
        fixed = hinges.constant + outside[place < 0].sum()
        constants = -np.concatenate([[fixed], np.zeros(len(taxed)), hinges.heights[seen]]) / scale
        cones = [clarabel.NonnegativeConeT(len(constants))]
        width = 1 + count + len(taxed)
        return cls(Entries.joined(parts), constants, cones, width, 0, (1 + np.arange(count),))


@dataclass(frozen=True)
class Cones:
    """What ties some formulas to the weights in view.

    The unknowns are those weights, a level per formula, `spare` ones, and then the cones' own.
    """

    entries: Entries
    constants: Floats
    cones: list[Any]
    width: int
    #: Each with the first of its rows.
    links: list[tuple[int, Link]]
    hinges: list[tuple[slice, Hinges]]

    @classmethod
    def of(cls, formulas: Sequence[Formula], view: InView, spare: int, memo: Memo) -> Self:
        assets, hinges = view.assets, []
        parts, constants, cones, placed = list[Entries](), [np.zeros(0)], [], []
        height, width = 0, len(assets) + len(formulas) + spare
        for k, formula in enumerate(formulas):
            block, links, weights, stretch = _compiled(formula, view, memo)
            own = np.ones(block.width, dtype=bool)
            own[block.level] = own[weights] = False
            places = width - 1 + np.cumsum(own)
            places[block.level], places[weights] = len(assets) + k, np.arange(len(weights))
            width += int(own.sum())
            for link, image in zip(links, block.given, strict=False):
                rows = height + np.arange(len(image))
                parts += [
                    Entries.of(-link.matrix, height),
                    Entries(rows, places[image], np.ones(len(rows))),
                ]
                constants.append(link.offset)
                cones.append(clarabel.ZeroConeT(len(rows)))
                placed.append((height, link))
                height += len(rows)
            if (template := template_of(formula)) and template.falls:
                rivals = Link.of(-template.falls.rivals, view).over(template.usual)
                count = len(rivals.matrix)
                parts += [Entries.of(-rivals.matrix, height), _peaks(template.falls, height, width)]
                constants += [rivals.offset, np.zeros(count - 1)]
                cones.append(clarabel.NonnegativeConeT(2 * count - 1))
                placed.append((height, rivals))
                height, width = height + 2 * count - 1, width + count
            if isinstance(formula, Hinges):
                hinges.append((slice(height, height + len(block.constants)), formula))
            inner = block.entries
            values = np.where(inner.columns == block.level, stretch * inner.values, inner.values)
            parts.append(Entries(inner.rows + height, places[inner.columns], values))
            constants.append(block.constants)
            cones += block.cones
            height += len(block.constants)
        return cls(Entries.joined(parts), np.concatenate(constants), cones, width, placed, hinges)

    def prices(self, duals: Floats) -> Floats | float:
        """What a unit of each asset, in view or not, adds to the objective through the links."""
        return sum(
            (link.price(duals[top : top + len(link.matrix)]) for top, link in self.links), 0.0
        )

    def savings(self, duals: Floats, count: int) -> Floats:
        """What a unit of each of the `count` assets in view adds through the hinges."""
        own, entries = np.zeros(len(duals)), self.entries
        for rows, _ in self.hinges:
            own[rows] = duals[rows]
        sums = np.bincount(entries.columns, entries.values * own[entries.rows], count)
        return -sums[:count].astype(float)


def _peaks(falls: Falls, top: int, left: int) -> Entries:
    """An unknown per rival, which adds to the falls in the rows above `top`.

    The rows from there on hold each above its rival, and then above the one before.
    """
    each = np.eye(len(falls.rivals))
    entries = Entries.of(
        -np.vstack([falls.on_peaks, each, np.diff(each, axis=0)]), top - len(falls.rows)
    )
    return replace(entries, columns=entries.columns + left)


_Parts = tuple[_Block, list[Link], Indices, float]


def _compiled(formula: Formula, view: InView, memo: Memo) -> _Parts:
    """Its block, its links, the block's columns for weights, and the factor on its level."""
    if isinstance(formula, Hinges):
        block = _Block.of_hinges(formula, view)
        return block, [], block.given[0], 1.0
    if (template := template_of(formula)) is None:
        key = (formula, view.assets.tobytes(), view.parked is None or view.parked.tobytes())
        return memo.get(key, lambda: _from_form(formula, view))
    link = Link.of(template.matrix, view, template.rotates).over(template.usual)
    if template.falls:
        link = link.above(Link.of(template.falls.rows, view).over(template.usual))

    def compile_form() -> _Block:
        image = cp.Variable(len(link.matrix))
        return _Block.of(-template.form(image), [image])

    block = _TEMPLATES.get((template.name, len(link.matrix)), compile_form)
    return block, [link], np.zeros(0, dtype=np.intp), formula.scale / abs(template.size)


def _from_form(formula: Formula, view: InView) -> _Parts:
    portfolio = ConicPortfolio(view)
    concave = formula.form(portfolio) / unit(formula)
    block = _Block.of(concave, [*(image for image, _ in portfolio.images), portfolio.weights])
    return block, [link for _, link in portfolio.images], block.given[-1], 1.0
