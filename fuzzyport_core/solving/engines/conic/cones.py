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
from fuzzyport_core.solving.engines.conic.forms import ConicPortfolio, Link, WorkingSet, unit
from fuzzyport_core.solving.engines.conic.peaks import Drawdowns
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
    def of_hinges(cls, hinges: Hinges, working: WorkingSet) -> Self:
        """Each working asset has a cost, which lies above its lines. The first row sums them."""
        count, scale = len(working.assets), hinges.scale
        place = np.full(hinges.size, -1)
        place[working.assets] = np.arange(count)
        seen = place[hinges.assets] >= 0
        weights = place[hinges.assets[seen]]
        taxed, own = np.unique(weights, return_inverse=True)
        costs = 1 + count + np.arange(len(taxed))
        outside = hinges.by_asset(np.zeros(hinges.size) if working.fixed is None else working.fixed)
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
    """What ties some formulas to the working set's weights.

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
    def of(cls, formulas: Sequence[Formula], working: WorkingSet, spare: int, memo: Memo) -> Self:
        assets, hinges = working.assets, []
        parts, constants, cones, placed = list[Entries](), [np.zeros(0)], [], []
        height, width = 0, len(assets) + len(formulas) + spare
        for k, formula in enumerate(formulas):
            block, links, weights, stretch = _compiled(formula, working, memo)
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
            if (template := template_of(formula)) and template.drawdowns:
                candidates = Link.of(-template.drawdowns.candidates, working).over(template.usual)
                count = len(candidates.matrix)
                parts += [
                    Entries.of(-candidates.matrix, height),
                    _peaks(template.drawdowns, height, width),
                ]
                constants += [candidates.offset, np.zeros(count - 1)]
                cones.append(clarabel.NonnegativeConeT(2 * count - 1))
                placed.append((height, candidates))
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
        """What a unit of any asset adds to the objective through the links."""
        return sum(
            (link.price(duals[top : top + len(link.matrix)]) for top, link in self.links), 0.0
        )

    def savings(self, duals: Floats, count: int) -> Floats:
        """What a unit of each of the `count` working assets adds through the hinges."""
        own, entries = np.zeros(len(duals)), self.entries
        for rows, _ in self.hinges:
            own[rows] = duals[rows]
        sums = np.bincount(entries.columns, entries.values * own[entries.rows], count)
        return -sums[:count].astype(float)


def _peaks(drawdowns: Drawdowns, top: int, left: int) -> Entries:
    """An unknown per candidate peak, which adds to the drawdowns in the rows above `top`.

    The rows from there on hold each above its candidate, and then above the one before.
    """
    each = np.eye(len(drawdowns.candidates))
    entries = Entries.of(
        -np.vstack([drawdowns.on_peaks, each, np.diff(each, axis=0)]), top - len(drawdowns.rows)
    )
    return replace(entries, columns=entries.columns + left)


_Parts = tuple[_Block, list[Link], Indices, float]


def _compiled(formula: Formula, working: WorkingSet, memo: Memo) -> _Parts:
    """Its block, its links, the block's columns for weights, and the factor on its level."""
    if isinstance(formula, Hinges):
        block = _Block.of_hinges(formula, working)
        return block, [], block.given[0], 1.0
    if (template := template_of(formula)) is None:
        key = (formula, working.assets.tobytes(), working.fixed is None or working.fixed.tobytes())
        return memo.get(key, lambda: _from_form(formula, working))
    link = Link.of(template.matrix, working, template.rotates).over(template.usual)
    if template.drawdowns:
        link = link.above(Link.of(template.drawdowns.rows, working).over(template.usual))

    def compile_form() -> _Block:
        image = cp.Variable(len(link.matrix))
        return _Block.of(-template.form(image), [image])

    block = _TEMPLATES.get((template.name, len(link.matrix)), compile_form)
    return block, [link], np.zeros(0, dtype=np.intp), formula.scale / abs(template.size)


def _from_form(formula: Formula, working: WorkingSet) -> _Parts:
    portfolio = ConicPortfolio(working)
    concave = formula.form(portfolio) / unit(formula)
    block = _Block.of(concave, [*(image for image, _ in portfolio.images), portfolio.weights])
    return block, [link for _, link in portfolio.images], block.given[-1], 1.0
