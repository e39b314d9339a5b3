"""Mehrotra's interior-point method, for thousands of bounded segments under a few rows.

Nearly all segments end up empty or full. Their bounds then resist a move far more than the
covariance does, so a Newton step leaves the covariance out for all but a few assets.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.criteria.shapes import Quadratic, Quantile
from fuzzyport_core.solving.formulation.context import Context

MOST_STEPS = 80
#: It stops at this gap, which leaves no weight further than dust from its knot.
GAP = 3e-8
#: An asset's covariances count in a step if they are this share of what its bounds resist.
SOFT = 0.01
#: A step stops this far along the way to a bound.
SHORT = 0.995
#: The multiplier with which a floor starts.
FIRST_PRICE = 3.0


class Point(NamedTuple):
    #: What must stay positive: each segment's filled part, its empty part, and each row's slack.
    slacks: Floats
    duals: Floats
    terms: Floats
    budget_price: float
    rows: int

    @property
    def multipliers(self) -> Floats:
        return self.duals[-self.rows :]


@dataclass(frozen=True, eq=False)
class Model:
    """Maximise `aims @ terms`, for weights that add up to 1, with no row below zero.

    The rows are `on_weights @ weights + on_hinges @ slopes @ segments + on_risks @ risks(weights)
    - owners @ terms + constants`.
    """

    lower: Floats
    #: Each segment's asset, in rising order, its length, and its slope in each of the hinges.
    assets: Indices
    lengths: Floats
    slopes: Floats
    on_weights: Floats
    on_hinges: Floats
    risks: list[Quadratic | Quantile]
    on_risks: Floats
    owners: Floats
    constants: Floats
    aims: Floats

    @cached_property
    def starts(self) -> Indices:
        """The first segment of each asset that has any."""
        return np.flatnonzero(np.diff(self.assets, prepend=-1))

    @cached_property
    def movable(self) -> Indices:
        return self.assets[self.starts]

    @cached_property
    def counts(self) -> Indices:
        return np.bincount(self.assets, minlength=len(self.lower))

    def by_asset(self, figures: Floats) -> Floats:
        """The sums over each asset's segments."""
        if len(self.starts) == len(self.lower):
            return np.add.reduceat(figures, self.starts, axis=-1)
        sums = np.zeros((*figures.shape[:-1], len(self.lower)))
        sums[..., self.movable] = np.add.reduceat(figures, self.starts, axis=-1)
        return sums

    def weights(self, point: Point) -> Floats:
        return self.lower + self.by_asset(point.slacks[: len(self.assets)])

    def start(self) -> Point:
        budget, owners = 1 - self.lower.sum(), self.owners
        filled = np.minimum(self.lengths / 2, budget / len(self.lengths))
        filled *= min(budget / filled.sum(), 1.8)
        # A term's last row takes what is left of its aim. For a penalty, that is its cap.
        multipliers = np.minimum(owners @ (self.aims / owners.sum(axis=0)), FIRST_PRICE)
        multipliers[owners.cumsum(axis=0).argmax(axis=0)] += self.aims - multipliers @ owners
        parts = np.append(filled, self.lengths - filled)
        slacks = np.append(parts, 1 / np.maximum(multipliers / FIRST_PRICE, 1))
        duals = np.append(3 * filled.mean() / parts, multipliers)
        return Point(slacks, duals, np.zeros(len(self.aims)), 0.0, len(owners))


def central_path(model: Model, context: Context) -> Point | None:
    """Its end, or None where it is lost."""
    point = model.start()
    with np.errstate(all="ignore"):
        for _ in range(MOST_STEPS):
            newton = _Newton(model, point)
            if newton.gap + newton.errors < GAP:
                return point
            if not math.isfinite(newton.gap + newton.errors) or not context.seconds_to_cutoff:
                return None
            point = newton.next_point()
    return None


class _Newton:
    """The conditions of an optimum, linearised at one point.

    All but the hinges' slopes are shared by an asset's segments, so most of the work is by asset.
    """

    def __init__(self, model: Model, point: Point) -> None:
        self.model, self.point, self.size = model, point, len(model.assets)
        x, y, filled = model.weights(point), point.multipliers, point.slacks[: self.size]
        self.levels = model.on_weights @ x + model.on_hinges @ (model.slopes @ filled)
        self.levels += model.constants - model.owners @ point.terms
        self.jacobian, self.hessians = model.on_weights, []
        for factors, risk in zip(model.on_risks.T, model.risks, strict=True):
            value, gradient, hessian = risk.second_order(x)
            self.levels += factors * value
            self.jacobian = self.jacobian + factors[:, None] * gradient
            self.hessians.append((-float(factors @ y), hessian))
        self.rates = self._by_segment(y @ self.jacobian - point.budget_price, y)
        self.products = point.slacks * point.duals
        self.gap, self.missing = float(self.products.sum()), 1 - x.sum()
        unbalanced = np.abs(self.rates + self._net(point.duals))
        off = np.abs(self.levels - point.slacks[-point.rows :])
        self.errors = float(unbalanced @ filled + off @ y + abs(self.missing))

    def next_point(self) -> Point:
        point, rows, self.inverse = self.point, self.point.rows, 1 / self.point.slacks
        self._factor()
        # Aiming at no gap at all, a slack and its dual change by shares that add up to -1.
        shares = self._step(self.rates, 0.0)[0] * self.inverse
        primal, dual = 1 / max(1, -shares.min()), 1 / max(1, 1 + shares.max())
        first = self.products * shares
        second = first + first * shares
        gained = dual * self.gap + (dual - primal) * first.sum() + primal * dual * second.sum()
        aim = max((1 - gained / self.gap) ** 3 * self.gap, 0.02 * self.errors, 0.1 * GAP)
        pull = (aim / len(shares) + min(primal, dual) * second) * self.inverse
        slacks, solved = self._step(self.rates + self._net(pull), pull[-rows:])
        duals = pull - point.duals - self.stiffness * slacks
        primal = SHORT / max(1, -(slacks * self.inverse).min())
        dual = SHORT / max(1, -(duals / point.duals).min())
        return Point(
            point.slacks + primal * slacks,
            point.duals + dual * duals,
            point.terms + primal * solved[rows + 1 :],
            point.budget_price + dual * solved[rows],
            rows,
        )

    def _by_segment(self, prices: Floats, multipliers: Floats) -> Floats:
        """Its asset's price, and what it saves in the hinges."""
        model = self.model
        saved: Floats = np.dot(multipliers @ model.on_hinges, model.slopes)
        return prices.repeat(model.counts) + saved

    def _net(self, on_slacks: Floats) -> Floats:
        """By segment, the push from below less that from above."""
        return on_slacks[: self.size] - on_slacks[self.size : 2 * self.size]

    def _factor(self) -> None:
        """The unknowns are the multipliers, the budget's price, the terms, and for each soft asset
        what the covariance takes from its price."""
        model, size, rows, jacobian = self.model, self.size, self.point.rows, self.jacobian
        self.stiffness = self.point.duals * self.inverse
        self.give = 1 / (self.stiffness[:size] + self.stiffness[size:-rows])
        sloped = self.give * model.slopes
        total, moments = model.by_asset(self.give), model.by_asset(sloped)
        own = sum(rate * each.diagonal for rate, each in self.hessians)
        self.soft = soft = (total * own > SOFT).nonzero()[0]
        self.block = np.zeros((len(soft), len(soft)))
        for rate, each in self.hessians:
            self.block += rate * each.among(soft)
        # How far each multiplier moves the weights, and the hinges.
        weights = jacobian * total + model.on_hinges @ moments
        hinges = jacobian @ moments.T + model.on_hinges @ (sloped @ model.slopes.T)
        first = rows + 1 + len(model.aims)
        system = np.zeros((first + len(soft),) * 2, order="F")
        system[:rows, :rows] = weights @ jacobian.T + hinges @ model.on_hinges.T
        system[:rows, rows] = system[rows, :rows] = -weights.sum(axis=1)
        system[rows, rows] = total.sum()
        system[:rows, rows + 1 : first] = -model.owners
        system[rows + 1 : first, :rows] = -model.owners.T
        system[:rows, first:], system[rows, first:] = -weights[:, soft], total[soft]
        system[first:, : rows + 1] = self.block @ system[: rows + 1, first:].T
        system[first:, first:] = self.block * total[soft]
        diagonal = np.einsum("ii->i", system)
        diagonal[:rows] += 1 / self.stiffness[-rows:]
        diagonal[first:] += 1
        # A singular system gives steps that are not finite, which ends the path.
        self.factors = dgetrf(system, overwrite_a=True)[:2]

    def _step(self, forces: Floats, pull: Floats | float) -> tuple[Floats, Floats]:
        """The change in the slacks, and in the multipliers, the budget's price and the terms.

        `pull` is the wanted product of each row's slack and multiplier, over the slack.
        """
        model, rows, y = self.model, self.point.rows, self.point.multipliers
        free, stiffness = self.give * forces, self.stiffness[-rows:]
        shifts = model.by_asset(free)
        reached = (
            self.levels + self.jacobian.dot(shifts) + model.on_hinges.dot(model.slopes.dot(free))
        )
        right = (
            pull / stiffness - reached,
            [shifts.sum() - self.missing],
            y.dot(model.owners) - model.aims,
            self.block.dot(shifts[self.soft]),
        )
        solved, first = dgetrs(*self.factors, np.concatenate(right))[0], rows + 1 + len(model.aims)
        prices = solved[:rows].dot(self.jacobian) - solved[rows]
        prices[self.soft] -= solved[first:]
        move = free + self.give * self._by_segment(prices, solved[:rows])
        return np.concatenate([move, -move, (pull - y - solved[:rows]) / stiffness]), solved[:first]
