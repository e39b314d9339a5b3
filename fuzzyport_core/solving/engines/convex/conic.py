"""The CVXPY engine: a convex program on a chosen set of assets, solved by Clarabel."""

from collections.abc import Callable
from dataclasses import dataclass
from threading import Lock
from typing import Any

import cvxpy as cp
import numpy as np

from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.solving.basis.context import Context
from fuzzyport_core.solving.basis.program import FEASIBLE, Outcome, Program
from fuzzyport_core.solving.basis.simplex import best_corner, rebalanced

_PRECISE = {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10, "max_threads": 1}
# Tried in turn. At a degenerate optimum, such as a goal met exactly in full, the last digits undo
# the feasibility already reached. Shorter steps and no rescaling get past other stalls.
_ATTEMPTS: tuple[dict[str, Any], ...] = (
    {},
    {"tol_gap_abs": 1e-8, "tol_gap_rel": 1e-8, "tol_feas": 1e-8},
    {"max_step_fraction": 0.8},
    {"max_step_fraction": 0.9, "equilibrate_enable": False},
)


class Portfolio:
    """The weights of the assets in view, and the links through which formulas reach the data."""

    def __init__(self, assets: Indices) -> None:
        self.assets = assets
        self.weights: cp.Expression = cp.Variable(len(assets))
        self.held: cp.Expression | None = None
        self.visited: list[Floats] = []
        self.links: list[cp.Constraint] = []
        self._images: dict[int, cp.Expression] = {}
        self._pricers: list[Callable[[Floats], Floats]] = []

    def times(self, matrix: Floats) -> cp.Expression:
        # Several criteria read the same deviations, and one dense copy is enough.
        if id(matrix) not in self._images:
            self._images[id(matrix)] = self._link(
                matrix[:, self.assets], lambda dual: dual @ matrix
            )
        return self._images[id(matrix)]

    def rotated(self, factor: Floats) -> cp.Expression:
        if len(factor) <= len(self.assets):
            return self.times(factor)
        basis, triangle = np.linalg.qr(factor[:, self.assets])
        return self._link(triangle, lambda dual: (basis @ dual) @ factor)

    def prices(self) -> Floats | float:
        """What a unit of each asset, in view or not, adds to the objective through the formulas."""
        pairs = zip(self._pricers, self.links, strict=True)
        return sum((price(np.asarray(link.dual_value)) for price, link in pairs), 0.0)

    def _link(self, matrix: Floats, price: Callable[[Floats], Floats]) -> cp.Expression:
        usual = float(np.sqrt(np.mean(matrix**2))) or 1.0
        image = cp.Variable(len(matrix))
        self.links.append(image == (matrix / usual) @ self.weights)
        self._pricers.append(lambda dual: price(dual) / usual)
        return usual * image


def curved(program: Program) -> tuple[Formula, ...]:
    return tuple(dict.fromkeys(part for formula in program.formulas if (part := formula.split[2])))


def _unit(formula: Formula) -> float:
    """Dividing by this makes the formula concave and of the order of 1."""
    return formula.scale if formula.curvature == "concave" else -formula.scale


def formulate(
    portfolio: Portfolio, formulas: tuple[Formula, ...], terms: int
) -> tuple[cp.Expression, cp.Expression, list[cp.Constraint]]:
    """The unknowns (weights, curved formulas, terms), the terms alone, and what ties them."""
    others = cp.Variable(len(formulas) + terms)
    ties = [others[k] <= each.form(portfolio) / _unit(each) for k, each in enumerate(formulas)]
    unknowns = cp.hstack([portfolio.weights, others])
    return unknowns, others[len(formulas) :], [*ties, *portfolio.links]


@dataclass(frozen=True)
class Inequalities:
    """A program's rows and caps as `on_weights @ x + on_others @ others + constants >= 0`."""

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
            figures, multiple, part = row.formula.split
            if figures is not None:
                # Weights sum to 1, so the average can move to the constant and cost no digits.
                average = figures.mean()
                on_weights[i] = row.slope * (figures - average)
                constants[i] += row.slope * average
            if part:
                on_formulas[i, formulas.index(part)] = row.slope * multiple * _unit(part)
        on_terms = np.vstack([program.membership, np.eye(len(program.terms))[capped]])
        return cls(on_weights, np.hstack([on_formulas, -on_terms]), constants)

    def over(self, assets: Indices) -> Floats:
        return np.hstack([self.on_weights[:, assets], self.on_others])


class _Compiled:
    """One CVXPY problem whose numbers are parameters, so that a what-if compiles nothing."""

    def __init__(
        self, formulas: tuple[Formula, ...], assets: Indices, rows: int, terms: int, equalities: int
    ) -> None:
        self.lock = Lock()
        self.single_use = any(formula.transient for formula in formulas)
        self.portfolio = Portfolio(assets)
        x = self.portfolio.weights
        unknowns, term_values, ties = formulate(self.portfolio, formulas, terms)
        self.rows = cp.Parameter((rows, unknowns.size + 1))
        self.equalities = cp.Parameter((equalities, x.size + 1))
        self.bounds = cp.Parameter((2, x.size))
        self.weights = cp.Parameter(terms)
        self.met = self.rows[:, :-1] @ unknowns + self.rows[:, -1] >= 0
        self.balanced = self.equalities[:, :-1] @ x == self.equalities[:, -1]
        self.above, self.below = x >= self.bounds[0], x <= self.bounds[1]
        self.problem = cp.Problem(
            cp.Minimize(-self.weights @ term_values),
            [self.met, self.balanced, self.above, self.below, *ties],
        )

    def run(self, context: Context) -> float | None:
        """Solve, and return how far the objective may be from its bound."""
        data, chain, inverse = self.problem.get_problem_data(
            cp.CLARABEL, ignore_dpp=self.single_use, solver_opts={}
        )
        best = None
        for attempt in _ATTEMPTS:
            options = _PRECISE | attempt | {"time_limit": max(context.seconds_to_cutoff, 1e-3)}
            raw = chain.solver.solve_via_data(data, False, False, options)
            status = str(raw.status)
            if status in ("PrimalInfeasible", "AlmostPrimalInfeasible", "MaxTime"):
                break
            # The bound rests on the dual alone, and the caller checks the weights for itself.
            if status == "Solved" or (status == "AlmostSolved" and raw.r_dual < FEASIBLE):
                best = raw if best is None or raw.r_prim < best.r_prim else best
                if status == "Solved" or raw.r_prim < FEASIBLE:
                    break
        if best is None:
            return None
        self.problem.unpack(chain.invert(best, inverse))
        return float(abs(best.obj_val - best.obj_val_dual) + best.r_dual)


def solve_conic(program: Program, assets: Indices, context: Context) -> Outcome | None:
    """The best portfolio of `assets`, with a bound that holds over all assets."""
    if not context.seconds_to_cutoff:
        return None
    rows, formulas = Inequalities.of(program), curved(program)
    equalities = np.ones((1, len(assets) + 1))
    if program.pins is not None:
        pins = np.column_stack([program.pins[0][:, assets], program.pins[1]])
        equalities = np.vstack([equalities, pins])
    shape = (len(rows.constants), len(program.terms), len(equalities))
    if any(formula.transient for formula in formulas):
        compiled = _Compiled(formulas, assets, *shape)
    else:
        compiled = context.compiled.get(
            (formulas, assets.tobytes(), shape), lambda: _Compiled(formulas, assets, *shape)
        )
    with compiled.lock:
        compiled.rows.save_value(np.column_stack([rows.over(assets), rows.constants]))
        compiled.equalities.save_value(equalities)
        compiled.bounds.save_value(np.array([program.lower[assets], program.upper[assets]]))
        compiled.weights.save_value(program.weights)
        error = compiled.run(context)
        if error is None:
            return None
        multipliers = np.asarray(compiled.met.dual_value)
        budget = np.asarray(compiled.balanced.dual_value)[0]
        reduced = multipliers @ rows.on_weights + compiled.portfolio.prices() - budget
        reduced[assets] = np.subtract(compiled.below.dual_value, compiled.above.dual_value)
        found = np.asarray(compiled.portfolio.weights.value)
        bound = error - float(compiled.problem.value)
    x = np.zeros(len(program.lower))
    x[assets] = rebalanced(found, program.lower[assets], program.upper[assets])
    gains = np.maximum(reduced, 0)
    gains[assets] = 0
    bound += float(gains @ best_corner(gains, np.zeros_like(x), program.upper))
    return Outcome(
        x,
        program.objective(x),
        "cvxpy",
        bound,
        multipliers=multipliers[: len(program.rows)],
        reduced=reduced,
    )
