"""Mehrotra's interior-point method, for thousands of bounded segments under a few rows.

Nearly all segments end up empty or full. Their bounds then resist a move far more than the
covariance does, so a Newton step leaves the covariance out for all but a few assets.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotrs

from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.criteria.shapes import Quadratic, Quantile
from fuzzyport_core.solving.formulation.context import Context

MOST_STEPS = 80
#: It stops at this gap, which leaves no weight further than dust from its knot.
GAP = 3e-8
#: An asset's covariances count in a step if they are this share of what its bounds resist.
SOFT = 0.01


class Point(NamedTuple):
    """Also a step from one."""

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

    The rows are `linear @ segments + on_risks @ risks(weights) - owners @ terms + constants`.
    """

    lower: Floats
    #: Each segment's asset, in rising order, and its length.
    assets: Indices
    lengths: Floats
    linear: Floats
    risks: list[Quadratic | Quantile]
    on_risks: Floats
    owners: Floats
    constants: Floats
    aims: Floats

    @cached_property
    def starts(self) -> Indices:
        """The first segment of each asset that has any."""
        return np.flatnonzero(np.diff(self.assets, prepend=-1))

    def weights(self, point: Point) -> Floats:
        x = self.lower.copy()
        x[self.assets[self.starts]] += np.add.reduceat(
            point.slacks[: len(self.assets)], self.starts
        )
        return x

    def start(self) -> Point:
        budget, owners = 1 - self.lower.sum(), self.owners
        filled = np.minimum(self.lengths / 2, budget / len(self.lengths))
        filled *= min(budget / filled.sum(), 1.8)
        # A term's last row takes what is left of its aim. For a penalty, that is its cap.
        multipliers = np.minimum(owners @ (self.aims / owners.sum(axis=0)), 1.0)
        multipliers[owners.cumsum(axis=0).argmax(axis=0)] += self.aims - multipliers @ owners
        parts = np.append(filled, self.lengths - filled)
        slacks = np.append(parts, 1 / np.maximum(multipliers, 1))
        duals = np.append(3 * filled.mean() / parts, multipliers)
        return Point(slacks, duals, np.zeros(len(self.aims)), 0.0, len(owners))


def central_path(model: Model, context: Context) -> Point | None:
    """Its end, or None where it is lost."""
    point = model.start()
    for _ in range(MOST_STEPS):
        with np.errstate(all="ignore"):
            newton = _Newton(model, point)
            if newton.gap + newton.errors < GAP:
                return point
            if not np.isfinite(newton.gap + newton.errors) or not context.seconds_to_cutoff:
                return None
            try:
                point = newton.next_point()
            except np.linalg.LinAlgError:
                return None
    return None


class _Newton:
    """The conditions of an optimum, linearised at one point."""

    def __init__(self, model: Model, point: Point) -> None:
        self.model, self.point, self.size = model, point, len(model.assets)
        x, y, filled = model.weights(point), point.multipliers, point.slacks[: self.size]
        self.levels = model.linear @ filled + model.constants - model.owners @ point.terms
        # The last row is the budget's.
        slopes, self.hessians = np.zeros((point.rows + 1, len(x))), []
        slopes[-1] = -1
        for factors, risk in zip(model.on_risks.T, model.risks, strict=True):
            value, gradient, hessian = risk.second_order(x)
            self.levels += factors * value
            slopes[:-1] += factors[:, None] * gradient
            self.hessians.append((-factors @ y, hessian))
        self.jacobian = slopes.take(model.assets, axis=1)
        self.jacobian[:-1] += model.linear
        self.rates = np.append(y, point.budget_price) @ self.jacobian
        self.gap, self.missing = float(point.slacks @ point.duals), 1 - x.sum()
        unbalanced = np.abs(self.rates + self._net(point.duals))
        off = np.abs(self.levels - point.slacks[-point.rows :])
        self.errors = float(unbalanced @ filled + off @ y + abs(self.missing))

    def next_point(self) -> Point:
        point, self.inverse = self.point, 1 / self.point.slacks
        self._factor()
        trial = self._step(np.zeros(len(point.slacks)))
        primal, dual = self._reach(trial)
        second = primal * dual * trial.slacks * trial.duals
        linear = primal * trial.slacks @ point.duals + dual * (trial.duals @ point.slacks)
        centring = ((self.gap + linear + second.sum()) / self.gap) ** 3
        target = max(centring * self.gap, 0.02 * self.errors, 0.1 * GAP) / len(second)
        step = self._step((target - second) * self.inverse)
        primal, dual = (0.995 * each for each in self._reach(step))
        return Point(
            point.slacks + primal * step.slacks,
            point.duals + dual * step.duals,
            point.terms + primal * step.terms,
            point.budget_price + dual * step.budget_price,
            point.rows,
        )

    def _net(self, on_slacks: Floats) -> Floats:
        """By segment, the push from below less that from above."""
        return on_slacks[: self.size] - on_slacks[self.size : 2 * self.size]

    def _factor(self) -> None:
        model, size, rows = self.model, self.size, self.point.rows
        self.stiffness = self.point.duals * self.inverse
        self.give = 1 / (self.stiffness[:size] + self.stiffness[size:-rows])
        total, movable = np.add.reduceat(self.give, model.starts), model.assets[model.starts]
        own = sum(rate * each.diagonal[movable] for rate, each in self.hessians)
        # One asset at least, so that no case is left without.
        soft = np.flatnonzero((total * own > SOFT) | (total == total.max()))
        block = np.diag(1 / total[soft])
        for rate, each in self.hessians:
            block += rate * each.among(movable[soft])
        self.root = dpotrf(block)[0]
        counts = np.append(model.starts[1:], size)[soft] - model.starts[soft]
        self.firsts, self.groups = np.cumsum(counts) - counts, np.repeat(range(len(soft)), counts)
        self.inside = (model.starts[soft] - self.firsts)[self.groups] + np.arange(counts.sum())
        self.shares = self.give[self.inside] / total[soft][self.groups]
        self.responses = self._moved(self.jacobian)
        self.system = np.zeros((rows + 1 + len(model.aims),) * 2)
        self.system[: rows + 1, : rows + 1] = self.responses @ self.jacobian.T
        self.system[range(rows), range(rows)] += 1 / self.stiffness[-rows:]
        self.system[:rows, rows + 1 :], self.system[rows + 1 :, :rows] = (
            -model.owners,
            -model.owners.T,
        )

    def _moved(self, forces: Floats) -> Floats:
        """How far each row of forces moves the segments. A soft asset moves by its mean force."""
        moves, part = self.give * forces, forces[:, self.inside]
        mean = np.add.reduceat(self.shares * part, self.firsts, axis=1)
        shifts = dpotrs(self.root, mean.T)[0].T
        among = self.give[self.inside] * (part - mean[:, self.groups])
        moves[:, self.inside] = among + self.shares * shifts[:, self.groups]
        return moves

    def _step(self, pull: Floats) -> Point:
        """`pull` is the wanted product of each slack and its dual, over the slack."""
        model, rows, y = self.model, self.point.rows, self.point.multipliers
        free = self._moved((self.rates + self._net(pull))[None])[0]
        wanted = np.append(pull[-rows:] / self.stiffness[-rows:] - self.levels, -self.missing)
        right = np.append(wanted - self.jacobian @ free, y @ model.owners - model.aims)
        solved = np.linalg.solve(self.system, right).astype(float)
        move = free + solved[: rows + 1] @ self.responses
        of_rows = (pull[-rows:] - y - solved[:rows]) / self.stiffness[-rows:]
        slacks = np.concatenate([move, -move, of_rows])
        duals = pull - self.point.duals - self.stiffness * slacks
        return Point(slacks, duals, solved[rows + 1 :], solved[rows], rows)

    def _reach(self, step: Point) -> tuple[float, float]:
        """How much of it the slacks can take, and the duals."""
        falls = (step.slacks * self.inverse).min(), (step.duals / self.point.duals).min()
        return 1 / max(1, -falls[0]), 1 / max(1, -falls[1])
